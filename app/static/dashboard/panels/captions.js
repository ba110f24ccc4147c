// The words around the plots.

/** @import { Page } from "../page.js" */
import { $, $$, root, setText } from "../../views/dom.js"

/** @param {Page} page */
export function wireCaptions({ connection, appearance }) {
  function draw() {
    const { frame } = connection
    if (!frame) return
    setText($("#least-share"), frame.theory.least_share)
    setText($("#onset"), frame.theory.onset)
    setText($("#topic-note"), frame.theory.topics)
    setText($("#group-note"), frame.group_note)
    setText($("#credit"), frame.society.credit)
    root.classList.toggle(
      "topic-theory-applies",
      appearance.shows("paper") && frame.theory.topic_level !== null,
    )
    const [onNetwork, kind] = [Boolean(frame.society.contacts), frame.settings.network_kind]
    root.classList.toggle("network", onNetwork)
    root.classList.toggle("own-network", onNetwork && kind === "everyone")
    root.classList.toggle("communities", kind === "communities")
    root.classList.toggle("no-levels", !frame.network_levels.length)
    root.classList.toggle("theory-off", Boolean(frame.theory_off))
    setText($("#engine"), frame.engine)
    setText($("#engine-warning"), frame.engine_warning)
    for (const key of $$("#live .key.mean_field")) key.hidden = Boolean(frame.mean_field_off)
    const caveats = [
      appearance.shows("paper") && (frame.theory_off ?? frame.theory.caveat),
      appearance.shows("mean_field") && (frame.mean_field_off ?? frame.mean_field_doubt),
    ]
    setText($("#caveats"), caveats.filter(Boolean).join(" "))
  }

  connection.on("frame", draw)
  appearance.on("change", draw)
}
