// Keys for the things that a teacher does most.

import { $$ } from "../../views/dom.js"

/** @type {Record<string, string>} */
const TARGETS = { " ": "#play", p: "#play", s: "[data-command=step]", f: "#frozen", n: "#news_on" }

/**
 * AZERTY has its digits under Shift, and some layouts have no Latin letters: there, the place counts.
 * @param {KeyboardEvent} event
 */
function meaning({ key, code }) {
  if (code.startsWith("Digit")) return code.slice(5)
  if (code.startsWith("Key") && !/^[ -~]$/.test(key)) return code.slice(3).toLowerCase()
  return key.length === 1 ? key.toLowerCase() : key
}

/** @type {Record<string, 1 | -1>} A clicker sends one pair or the other. */
export const TURNS = { PageDown: 1, ArrowRight: 1, PageUp: -1, ArrowLeft: -1 }

/** @param {{ active: boolean, turn(way: 1 | -1): void }} lessons */
export function wireShortcuts(lessons) {
  // A control that was merely clicked last does not keep the keys to itself.
  let clickedLast = false
  addEventListener("pointerdown", () => (clickedLast = true))

  addEventListener("keydown", (event) => {
    const { target } = event
    const key = meaning(event)
    if (key === "Tab") clickedLast = false
    if (event.ctrlKey || event.metaKey || event.altKey) return
    if (!(target instanceof Element) || $$("dialog[open], .connecting").length) return
    const guide = lessons.active && lessons
    const needsArrows = target.matches("input, select, [role=tab]") && key.startsWith("Arrow")
    if (guide && key in TURNS && !needsArrows) {
      event.preventDefault()
      if (!event.repeat) guide.turn(TURNS[key])
      return
    }
    const ownsKey = target.matches(
      key === " " ? "button, summary, select, input:not([type=range])" : "select",
    )
    if (target.matches("input[type=text], textarea") || (ownsKey && !clickedLast)) return
    const selector = /^[1-9]$/.test(key) ? `#spike-buttons :nth-child(${key})` : TARGETS[key]
    if (!selector) return
    event.preventDefault()
    if (ownsKey && target instanceof HTMLElement) target.blur()
    if (!event.repeat || key === "s") $$(selector).at(0)?.click()
  })
}
