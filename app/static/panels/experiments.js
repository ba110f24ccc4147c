// The Experiments tab.

import { showTab } from "./appearance.js"
import { ChartPlot } from "../plots/chart.js"
import { on, send } from "../stream/connection.js"
import { $, element, fillTable, setText } from "../dom.js"

const HEADINGS = ["Quantity", "The paper says", "Ours", "Paper's theory", "Mean-field", "Verdict", "Rule"]
const STATES = { running: "Computing. The live run goes on meanwhile.", done: "Done.", cancelled: "Cancelled.", failed: "Failed." }

const plot = new ChartPlot("experiment", $("#experiment-legend"))
const cellForm = $("#cell-form")

$("#experiment-form").onsubmit = (event) => {
  event.preventDefault()
  send("experiment", Object.fromEntries(new FormData(event.target)))
}

function runCell(x, y) {
  send("run_cell", { x, y })
  showTab("live")
}

plot.box.onclick = (event) => {
  const place = plot.locate(event)
  const cell = place && plot.cellAt(...place)
  if (!cell) return
  plot.hover(null)
  runCell(cell.x, cell.y)
}
cellForm.onsubmit = (event) => {
  event.preventDefault()
  runCell(cellForm.elements.x.value, cellForm.elements.y.value)
}

/** The cells as two menus, for those who do not use a pointer. */
function offerCells(chart) {
  cellForm.hidden = !chart.cells.length
  plot.box.style.cursor = chart.cells.length ? "pointer" : ""
  for (const axis of ["x", "y"]) {
    const menu = cellForm.elements[axis]
    const values = [...new Set(chart.cells.map((cell) => `${cell[axis]}`))]
    setText(menu.previousElementSibling, chart[`${axis}_label`])
    if (menu.textContent !== values.join("")) menu.replaceChildren(...values.map((value) => element("option", {}, value)))
  }
}

on("findings", ({ state, progress, title, method, chart, checks }) => {
  $("#experiment-progress").value = progress
  $("#experiment-cancel").disabled = state !== "running"
  setText($("#experiment-state"), STATES[state])
  if (!chart) return
  setText($("#experiment-title"), title)
  setText($("#experiment-method"), method)
  plot.show(chart)
  offerCells(chart)
  $("#experiment-checks").parentElement.hidden = !checks.length
  fillTable($("#experiment-checks"), [HEADINGS, ...checks])
})
