// Keys for the things that a teacher does most.

import { $ } from "./dom.js"

const TARGETS = { " ": "#play", p: "#play", s: "[data-command=step]", f: "#frozen", n: "#news_on" }

addEventListener("keydown", (event) => {
  const { key, target } = event
  if (event.ctrlKey || event.metaKey || event.altKey || $("dialog[open], .connecting")) return
  if (target.matches("input[type=text], select")) return
  if (key === " " && target.matches("button, summary, input:not([type=range])")) return // presses it
  const selector = /^[1-9]$/.test(key) ? `#spike-buttons :nth-child(${key})` : TARGETS[key.toLowerCase()]
  if (!selector) return
  event.preventDefault()
  if (!event.repeat || key === "s") $(selector)?.click()
})
