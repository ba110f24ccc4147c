// What the teacher has asked: a question to vote on, or statements to be for or against.

/** @import { RoomState } from "./connection.js" */
import { $, $$, element, setText } from "../../views/dom.js"

/** @param {RoomState} room */
function note({ activity: { kind, closed, options, right }, answers, tally }) {
  if (right)
    return `${options[answers[0] - 1] === right ? "You were right" : "The answer"}: ${right}.`
  if (tally) return answers.length ? "The vote is over. Yours is marked." : "The vote is over."
  if (closed) return ""
  if (kind === "question")
    return answers.length ? "Counted. You can still change your vote." : "Choose one."
  const done = answers.length && answers.every(Boolean)
  return done ? "Counted. You can still change your answers." : "Answer each one."
}

/**
 * @param {RoomState} room
 * @param {(answers: number[]) => void} answer
 */
export function showTask(room, answer) {
  const { activity, tally } = room
  let { answers } = room

  /** @type {(text: string, place: number, value: number) => HTMLElement} */
  function button(text, place, value) {
    function onclick() {
      const length = activity.kind === "question" ? 1 : activity.options.length
      answers = Array.from({ length }, (_, k) => (k === place ? value : (answers[k] ?? 0)))
      answer(answers)
    }
    const ariaPressed = String(answers[place] === value)
    const className = activity.options[value - 1] === activity.right ? "right" : ""
    return element("button", { onclick, ariaPressed, className, disabled: activity.closed }, text)
  }

  const options = activity.options.map((text, k) =>
    activity.kind === "question"
      ? button(tally ? `${text} (${tally[k]})` : text, 0, k + 1)
      : element(
          "fieldset",
          {},
          element("legend", {}, text),
          button("For", k, 1),
          button("Against", k, -1),
        ),
  )
  const focused = $$("#options button").findIndex((node) => node === document.activeElement)
  $("#task").hidden = activity.kind === "follow" || activity.kind === "society"
  $("#options").replaceChildren(...options)
  $$("#options button")[focused]?.focus()
  setText($("#task-text"), activity.text)
  setText($("#task-note"), note(room))
}
