// A lesson's step goes: predict, watch, explain.

/** @import { Appearance } from "../page/appearance.js" */
/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Shelf } from "../page/storage.js" */
/** @import { Tabs } from "../page/tabs.js" */
/** @import { Connection } from "../stream/connection.js" */
import { $, $$, attribute, element, root, setText } from "../dom.js"
import { data } from "../page/data.js"
import { pointAt } from "../page/pointing.js"
import { inThisTab } from "../page/storage.js"

/**
 * @typedef {object} Place
 * @property {string} name The lesson's.
 * @property {number} index The step's.
 * @property {"predict" | "watch" | "explain"} stage
 * @property {number} guess Counted from 1; 0 before one is made.
 */

/** @type {Shelf<Place>} */
const keptPlace = inThisTab("lesson")

/** @param {Place} place */
const stepAt = ({ name, index }) => data.lessons[name].steps[index]

/** @type {(text: string, onclick: () => void, className?: string) => HTMLElement} */
const button = (text, onclick, className = "") => element("button", { onclick, className }, text)

/** @type {(lead: string, text: string) => HTMLElement} */
const paragraph = (lead, text) => element("p", {}, element("b", {}, lead), " ", text)

/**
 * @param {object} parts
 * @param {Connection} parts.connection
 * @param {Appearance} parts.appearance
 * @param {Dialogs} parts.dialogs
 * @param {Tabs} parts.tabs
 * @param {boolean} parts.returning Whether the page has opened on the run that it had before.
 */
export function wireLessons({ connection, appearance, dialogs, tabs, returning }) {
  /** @type {Place | null} */
  let current = null
  let sceneSentAt = 0

  /**
   * @param {Place} place
   * @param {"start" | "watch" | "end"} stage
   */
  function setScene({ name, index }, stage) {
    sceneSentAt = connection.send("scene", { lesson: name, step: index + 1, stage })
  }

  /**
   * @param {string} name
   * @param {number} index
   */
  function ask(name, index) {
    /** @type {Place} */
    const place = { name, index, stage: "predict", guess: 0 }
    if (stepAt(place).control === "mean_field") appearance.showBothTheories()
    setScene(place, "start")
    goTo(place)
    $("#lesson-text").focus()
  }

  /** @param {Place} place */
  function watch(place) {
    setScene(place, "watch")
    goTo({ ...place, stage: "watch" })
    $("#lesson-text").focus()
  }

  function finish() {
    goTo(null)
    dialogs.open("lessons-dialog")
  }

  /** @param {Place} place */
  function content(place) {
    const { name, index, stage, guess } = place
    const { question, choices, answer, explanation, try_next } = stepAt(place)
    if (stage === "predict") {
      return {
        text: [paragraph("Predict.", question)],
        buttons: choices.map((choice, k) =>
          button(choice, () => watch({ ...place, guess: k + 1 })),
        ),
      }
    }
    if (stage === "watch") {
      return {
        text: [paragraph("Watch.", `${question} You said: ${choices[guess - 1]}.`)],
        buttons: [button("Skip to the end", () => setScene(place, "end"))],
      }
    }
    const verdict = `${guess === answer ? "You were right" : "The answer"}: ${choices[answer - 1]}.`
    const onward =
      index + 1 < data.lessons[name].steps.length
        ? button("Next step", () => ask(name, index + 1), "primary")
        : button("Finish", finish, "primary")
    return {
      text: [paragraph(verdict, explanation), paragraph("Try it.", try_next)],
      buttons: [onward, button("Watch again", () => watch(place))],
    }
  }

  /** @param {Place | null} place Null leaves the lesson. */
  function goTo(place) {
    current = place
    keptPlace.set(place)
    $("#lesson").hidden = !place
    root.classList.toggle("in-lesson", Boolean(place))
    const used = place ? data.lessons[place.name].controls : []
    for (const control of $$("[data-control]")) {
      control.classList.toggle("in-lesson", used.includes(attribute(control, "data-control")))
    }
    if (appearance.projector && $$("#more .in-lesson").length)
      $("#more", HTMLDetailsElement).open = true
    pointAt(place && stepAt(place).control)
    if (place) {
      const { title, steps } = data.lessons[place.name]
      const { text, buttons } = content(place)
      setText($("#lesson-title"), `${title} · ${place.index + 1} of ${steps.length}`)
      $("#lesson-text").replaceChildren(...text)
      $("#lesson-buttons").replaceChildren(...buttons)
    } else $("#lesson-buttons").replaceChildren()
    appearance.refresh()
  }

  for (const entry of $$("[data-lesson]")) {
    entry.onclick = () => {
      dialogs.close()
      tabs.show("live")
      ask(attribute(entry, "data-lesson"), 0)
    }
  }
  $("#lesson-close").onclick = () => goTo(null)
  $("#scenario").addEventListener("change", () => goTo(null))

  connection.on("frame", ({ applied, time }) => {
    if (current?.stage !== "watch" || applied < sceneSentAt) return
    if (time >= stepAt(current).end) goTo({ ...current, stage: "explain" })
  })
  const kept = keptPlace.get()
  if (kept && returning && data.lessons[kept.name]?.steps[kept.index]) goTo(kept)
}
