// The words around the plots, and the recall test's table.

import { current, on } from "../stream/connection.js"
import { $, fillTable, formatValue, setText } from "../dom.js"

// A screen reader hears the sentence soon after the user acts, and otherwise only now and then.
const QUIET_AFTER_ACTION = 1200
const QUIET_OTHERWISE = 15_000
let speakAt = 0
let acted = ""

setInterval(() => {
  if (!current.frame || performance.now() < speakAt || $("#spoken").textContent === current.frame.sentence) return
  $("#spoken").textContent = current.frame.sentence
  speakAt = performance.now() + QUIET_OTHERWISE
}, 400)

let shownRecall = "null"
function showRecall(recall) {
  if (JSON.stringify(recall) === shownRecall) return
  shownRecall = JSON.stringify(recall)
  $("#recall").hidden = !recall
  if (!recall) return
  const row = (label, values) => [label, ...values.map((v, k) => (recall.simulation[k] === null ? "…" : formatValue(v)))]
  fillTable($("#recall table"), [
    ["Method", ...recall.simulation.map((_, k) => `Item ${k + 1}`)],
    row("Measured", recall.simulation),
    row("Paper's theory", recall.paper),
    row("Mean-field", recall.mean_field),
  ])
}
$("#recall-close").onclick = () => ($("#recall").hidden = true)

function draw(frame) {
  if (`${frame.applied} ${frame.playing}` !== acted) speakAt = performance.now() + QUIET_AFTER_ACTION
  acted = `${frame.applied} ${frame.playing}`
  setText($("#hint"), frame.hint)
  setText($("#sentence"), frame.sentence)
  setText($("#least-share"), frame.theory.least_share)
  setText($("#onset"), frame.theory.onset)
  setText($("#engine"), frame.engine)
  setText($("#engine-warning"), frame.engine_warning)
  $(".key.mean_field").hidden = Boolean(frame.mean_field_off)
  const caveats = [$("#show-paper").checked && frame.theory.caveat, $("#show-mean-field").checked && frame.mean_field_off]
  setText($("#caveats"), caveats.filter(Boolean).join(" "))
  showRecall(frame.recall)
}

on("frame", draw)
on("appearance", () => current.frame && draw(current.frame))
