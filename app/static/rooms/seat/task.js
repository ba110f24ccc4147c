// What the teacher has asked: a question to vote on, or statements to be for or against.
// The next desk can see this screen, so what was chosen shows only while its owner looks it up.

/** @import { RoomState } from "./connection.js" */
import { data } from "../../views/data.js"
import { $, $$, element, isStale, setText } from "../../views/dom.js"
import { tallyList } from "../../views/tally.js"

/** @typedef {RoomState & { counted: boolean }} State */

/** @param {State} room */
function note({ activity: { kind, closed, options, right }, answers, counted, teacher_away }) {
  if (right) return `The answer: ${options[right - 1]}.`
  if (closed) return "The vote is over."
  if (!counted) return teacher_away ? "It will be counted when the teacher is back." : "Sending…"
  if (answers.length && answers.every(Boolean))
    return "Counted, and hidden. You can still change it."
  return kind === "question" ? "Choose one." : "Answer each one, or pass."
}

/** @param {State} room */
function ownVote({ activity: { options, right, closed }, answers: [vote] }) {
  if (!closed || !vote) return ""
  return `${vote === right ? "You were right. " : ""}You chose: ${options[vote - 1]}.`
}

/**
 * @param {State} room
 * @param {boolean} peeking
 * @param {(answers: number[]) => void} answer
 */
export function showTask(room, peeking, answer) {
  const { activity, tally, answers } = room
  const isQuestion = activity.kind === "question"

  /** @type {(text: string, place: number, value: number) => HTMLElement} */
  function button(text, place, value) {
    const length = isQuestion ? 1 : activity.options.length
    const onclick = () =>
      answer(Array.from({ length }, (_, k) => (k === place ? value : (answers[k] ?? 0))))
    const ariaPressed = peeking ? String(answers[place] === value) : null
    return element("button", { onclick, ariaPressed, dir: "auto" }, text)
  }

  /** @type {(text: string, k: number) => HTMLElement} */
  const statement = (text, k) =>
    element(
      "fieldset",
      { tabIndex: -1, className: answers[k] ? "done" : "" },
      element("legend", { dir: "auto" }, text),
      ...[button("For", k, 1), button("Against", k, -1), button("Pass", k, data.pass)],
    )

  $("#task").hidden = activity.kind === "follow"
  $("#task").classList.toggle("done", answers.length > 0 && answers.every(Boolean))
  $("#for-question").hidden = !isQuestion || activity.closed
  $("#for-statements").hidden = isQuestion
  $("#task [data-peek]").hidden = !answers.length
  setText($("#task-text"), activity.text)
  setText($("#task-note"), [note(room), peeking ? ownVote(room) : ""].join(" ").trim())
  setText($("#explanation"), activity.explanation)

  const box = $("#options")
  if (!isStale(box, [activity, tally, answers, peeking])) return
  // A ring of focus on the chosen button would give it away too.
  const focused = $$("#options > *").findIndex((node) => node.contains(document.activeElement))
  const choices = activity.options.map((text, k) =>
    isQuestion ? button(text, 0, k + 1) : statement(text, k),
  )
  box.replaceChildren(...(tally ? [tallyList(activity.options, tally, activity.right)] : choices))
  if (focused >= 0) (isQuestion ? box : choices[focused])?.focus({ preventScroll: true })
}
