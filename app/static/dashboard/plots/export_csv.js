// A chart's numbers, and an experiment's checks, as CSV.

/** @import { ChartData as Chart } from "../../protocol/types.js" */
/** @import { Page } from "../page.js" */
/** @import { ChartPlot } from "./chart.js" */
/** @import { Rows } from "../../views/csv.js" */
import { saveCsv } from "../../views/csv.js"
import { $ } from "../../views/dom.js"

/**
 * @param {Chart} chart
 * @returns {Rows}
 */
function points({ x_label, y_label, series, cells }) {
  return [
    ["series", "source", x_label, y_label, cells.length ? "recall" : "error"],
    ...cells.map(({ x, y, value }) => ["cell", "mean_field", x, y, value]),
    ...series.flatMap(({ label, source, x, y, error }) =>
      x.map((at, i) => [label, source, at, y[i], cells.length ? null : error?.[i]]),
    ),
  ]
}

/**
 * @param {Page} page
 * @param {ChartPlot[]} charts
 */
export function wireCsvExport({ dialogs }, charts) {
  for (const plot of charts) {
    const button = $(`[data-numbers=${plot.name}]`)
    button.onclick = () => plot.chart && saveCsv(plot.name, points(plot.chart))
    dialogs.on("save-dialog", () => (button.hidden = !plot.chart))
  }
  const { rows } = $("#experiment-checks", HTMLTableElement)
  const texts = () => [...rows].map(({ cells }) => [...cells].map((cell) => cell.textContent))
  $("#export-checks").onclick = () => saveCsv("checks", texts())
  dialogs.on("save-dialog", () => ($("#export-checks").hidden = rows.length < 2))
}
