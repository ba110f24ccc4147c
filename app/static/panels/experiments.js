// The Experiments tab.

/** @import { Tabs } from "../page/tabs.js" */
/** @import { ChartPlot } from "../plots/chart.js" */
/** @import { Connection } from "../stream/connection.js" */
/** @import { Chart } from "../stream/packet.js" */
import { $, element, fillTable, setText } from "../dom.js"

const HEADINGS = [
  "Quantity",
  "The paper says",
  "Ours",
  "Paper's theory",
  "Mean-field",
  "Verdict",
  "Rule",
]
const STATES = {
  running: "Computing. The live run goes on meanwhile.",
  done: "Done.",
  cancelled: "Cancelled.",
  failed: "Failed.",
}

/** @param {"x" | "y"} axis */
const menuOf = (axis) => $(`#cell-form [name=${axis}]`, HTMLSelectElement)

/**
 * A map's cells as a menu per axis, for those who do not use a pointer.
 * @param {Chart} chart
 * @param {"x" | "y"} axis
 */
function offerCells(chart, axis) {
  const menu = menuOf(axis)
  const values = [...new Set(chart.cells.map((cell) => `${cell[axis]}`))]
  setText($(`#cell-${axis}-label`), chart[`${axis}_label`])
  if (menu.textContent !== values.join(""))
    menu.replaceChildren(...values.map((value) => element("option", {}, value)))
}

/** @param {{ connection: Connection, tabs: Tabs, plot: ChartPlot }} parts */
export function wireExperiments({ connection, tabs, plot }) {
  const form = $("#experiment-form", HTMLFormElement)
  const cellForm = $("#cell-form")

  /** @param {{ x: number | string, y: number | string }} cell */
  function runCell({ x, y }) {
    connection.send("run_cell", { x, y })
    tabs.show("live")
  }

  form.onsubmit = (event) => {
    event.preventDefault()
    connection.send("experiment", Object.fromEntries(new FormData(form)))
  }
  plot.box.onclick = (event) => {
    const place = plot.locate(event)
    const cell = place && plot.cellAt(...place)
    if (!cell) return
    plot.hover(null)
    runCell(cell)
  }
  cellForm.onsubmit = (event) => {
    event.preventDefault()
    runCell({ x: menuOf("x").value, y: menuOf("y").value })
  }

  connection.on("welcome", () => {
    const cancel = $("#experiment-cancel", HTMLButtonElement)
    if (!cancel.disabled)
      setText($("#experiment-state"), "Cut short with the connection. Run it again.")
    cancel.disabled = true
  })
  connection.on("findings", (findings) => {
    $("#experiment-progress", HTMLProgressElement).value = findings.progress
    $("#experiment-cancel", HTMLButtonElement).disabled = findings.state !== "running"
    setText($("#experiment-state"), STATES[findings.state])
    if (!findings.chart) return
    const { title, method, chart, checks } = findings
    setText($("#experiment-title"), title)
    setText($("#experiment-method"), method)
    plot.show(chart)
    plot.box.style.cursor = chart.cells.length ? "pointer" : ""
    cellForm.hidden = !chart.cells.length
    offerCells(chart, "x")
    offerCells(chart, "y")
    $("#experiments .scrolls").hidden = !checks.length
    fillTable($("#experiment-checks"), [HEADINGS, ...checks])
  })
}
