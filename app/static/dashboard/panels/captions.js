// The words around the plots.

/** @import { Connection } from "../../protocol/connection.js" */
/** @import { Page } from "../page.js" */
import { $, $$, root, setText } from "../../views/dom.js"

const QUIET_AFTER_ACTION = 1200
const QUIET_OTHERWISE = 15_000

/** @param {Page} page */
export function wireCaptions({ connection, appearance }) {
  function draw() {
    const { frame } = connection
    if (!frame) return
    setText($("#sentence"), frame.sentence)
    setText($("#least-share"), frame.theory.least_share)
    setText($("#onset"), frame.theory.onset)
    setText($("#topic-note"), frame.theory.topics)
    setText($("#group-note"), frame.group_note)
    setText($("#credit"), frame.society.credit)
    root.classList.toggle(
      "topic-theory-applies",
      appearance.shows("paper") && frame.theory.topic_level !== null,
    )
    setText($("#engine"), frame.engine)
    setText($("#engine-warning"), frame.engine_warning)
    for (const key of $$("#live .key.mean_field")) key.hidden = Boolean(frame.mean_field_off)
    const caveats = [
      appearance.shows("paper") && frame.theory.caveat,
      appearance.shows("mean_field") && frame.mean_field_off,
    ]
    setText($("#caveats"), caveats.filter(Boolean).join(" "))
  }

  connection.on("frame", draw)
  appearance.on("change", draw)
  readAloud(connection)
  offerHints(connection)
}

/** @param {Connection} connection */
function offerHints(connection) {
  const button = $("#hint-button")
  connection.on("frame", ({ hint: { text, label, changes, item, part } }) => {
    setText($("#hint"), text)
    setText(button, label ?? "")
    button.hidden = !label
    button.onclick = () =>
      part && item
        ? connection.send("remind", { item, part })
        : connection.send("hint", { changes, item })
  })
}

/**
 * A screen reader hears the sentence soon after the user acts, and otherwise only now and then.
 * @param {Connection} connection
 */
function readAloud(connection) {
  const spoken = $("#spoken")
  let speakAt = 0
  let acted = ""

  connection.on("frame", ({ applied, playing }) => {
    if (`${applied} ${playing}` !== acted) speakAt = performance.now() + QUIET_AFTER_ACTION
    acted = `${applied} ${playing}`
  })
  setInterval(() => {
    const { frame } = connection
    if (!frame || performance.now() < speakAt || spoken.textContent === frame.sentence) return
    spoken.textContent = frame.sentence
    speakAt = performance.now() + QUIET_OTHERWISE
  }, 400)
}
