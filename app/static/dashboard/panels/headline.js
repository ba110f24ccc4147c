// The question, the sentence that says what is happening, and the hint.

/** @import { Frame } from "../../protocol/frame.js" */
/** @import { Page } from "../page.js" */
import { $, fitText, setText } from "../../views/dom.js"

const STEADY = 1200 // milliseconds for which a sentence must hold before it is read out

/** @param {Frame} frame */
const sentenceOf = ({ answer, sentence }) => answer || sentence

/** @param {Page} page */
export function wireHeadline({ connection, appearance }) {
  const [box, button, spoken] = ["#headline-text", "#hint-button", "#spoken"].map((id) => $(id))
  let timer = 0

  connection.on("frame", (frame) => {
    const { text, label, changes, item, part } = frame.hint
    const question = frame.answer ? frame.question : frame.society.title
    const isNew = setText($("#sentence"), sentenceOf(frame))
    const others = [
      setText($("#question"), question),
      setText($("#hint"), text),
      setText(button, label ?? ""),
    ]
    if (button.hidden !== !label) button.hidden = !label
    if (isNew || others.includes(true)) fitText(box)
    button.onclick = () =>
      part && item
        ? connection.send("remind", { item, part })
        : connection.send("hint", { changes, item })
    if (!isNew) return
    // The status is empty rather than out of date, and a screen reader is not hurried along.
    setText(spoken, "")
    clearTimeout(timer)
    timer = setTimeout(() => setText(spoken, sentenceOf(frame)), STEADY)
  })
  appearance.on("change", () => fitText(box))
}
