// Keys for the things that a teacher does most.

import { $$ } from "../dom.js"

/** @type {Record<string, string>} */
const TARGETS = { " ": "#play", p: "#play", s: "[data-command=step]", f: "#frozen", n: "#news_on" }

export function wireShortcuts() {
  // A control that was merely clicked last does not keep the keys to itself.
  let clickedLast = false
  addEventListener("pointerdown", () => (clickedLast = true))

  addEventListener("keydown", (event) => {
    const { key, target } = event
    if (key === "Tab") clickedLast = false
    if (event.ctrlKey || event.metaKey || event.altKey) return
    if (!(target instanceof Element) || $$("dialog[open], .connecting").length) return
    const ownsKey = target.matches(
      key === " " ? "button, summary, select, input:not([type=range])" : "select",
    )
    if (target.matches("input[type=text]") || (ownsKey && !clickedLast)) return
    const selector = /^[1-9]$/.test(key)
      ? `#spike-buttons :nth-child(${key})`
      : TARGETS[key.toLowerCase()]
    if (!selector) return
    event.preventDefault()
    if (ownsKey && target instanceof HTMLElement) target.blur()
    if (!event.repeat || key === "s") $$(selector).at(0)?.click()
  })
}
