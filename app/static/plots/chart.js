// Draws a chart from views/charts.py.

import { on } from "../stream/connection.js"
import { element, formatValue, inColour, itemColour } from "../dom.js"
import { Plot, line, look } from "./plot.js"
import { blend } from "../panels/portraits.js"

const SOURCE_NAMES = { simulation: "simulation", paper: "paper's theory", mean_field: "mean-field", printed: "printed in the paper" }
const withGaps = (values) => values.map((value) => value ?? NaN)
const short = (value) => +value.toPrecision(3)

function extent(values, logarithmic, margin) {
  const [forth, back] = logarithmic ? [Math.log, Math.exp] : [Number, Number]
  const finite = values.filter((value) => value !== null).map(forth).filter(Number.isFinite)
  const [low, high] = finite.length ? [Math.min(...finite), Math.max(...finite)] : [0, 1]
  const pad = margin * (high - low) || (margin || low === high ? 0.05 : 0)
  return [back(low - pad), back(high + pad)]
}

export class ChartPlot extends Plot {
  /** `names` renames sources in the legend; null leaves one out. */
  constructor(name, legend, names = {}) {
    super(name, (x, y) => this.read(x, y))
    Object.assign(this, { legend, names: { ...SOURCE_NAMES, ...names }, chart: null })
    on("appearance", () => this.chart && this.show(this.chart))
  }

  cellAt(x, y) {
    return this.chart?.cells.find((cell) => cell.left <= x && x < cell.right && cell.bottom <= y && y < cell.top)
  }

  read(x, y) {
    const { x_label, y_label, series, cells } = this.chart
    const cell = this.cellAt(x, y)
    if (cells.length) return cell ? [`${x_label}: ${cell.x}`, `${y_label}: ${cell.y}`, `recall: ${formatValue(cell.value, 3)}`] : []
    const curves = series.filter(({ source, x: xs }) => source !== "reference" && xs.length)
    const nearest = (xs) => xs.reduce((best, value, i) => (Math.abs(value - x) < Math.abs(xs[best] - x) ? i : best), 0)
    return curves.map((curve) => {
      const i = nearest(curve.x)
      const error = curve.error?.[i] ? ` ± ${formatValue(curve.error[i])}` : ""
      return `${curve.label}, ${this.names[curve.source] ?? "curve"}, at ${short(curve.x[i])}: ${formatValue(curve.y[i])}${error}`
    })
  }

  show(chart) {
    this.chart = chart
    const scales = [chart.log_x, chart.log_y].map((log) => (log ? "log" : "linear"))
    if (!this.ready(() => this.show(this.chart), [this.name, ...scales].join(" "))) return
    const { ink, muted, card, page, accent, line: weight } = look()
    const { series, cells, labels } = chart
    const isMap = cells.length > 0
    const [lines, marks] = [[], []]
    for (const { label, source, x, y, error } of series) {
      const colour = isMap ? itemColour(1) : source === "reference" ? muted : itemColour(labels.indexOf(label))
      const curve = line(`${label} ${source}`, source, withGaps(x), withGaps(y), colour)
      if (source !== "printed") lines.push(isMap ? { ...curve, width: 2 * weight } : curve)
      error?.forEach((spread, i) => {
        if (y[i] === null) return
        const [marker, size] = source === "printed" ? ["diamond", 12] : ["circle", 3]
        marks.push({ x: x[i], y: y[i], marker, size: size * (isMap ? 1.6 : 1) + 2 * weight, color: colour, edge: isMap ? ink : card })
        if (spread) lines.push(line("error", "reference", [x[i], x[i]], [y[i] - spread, y[i] + spread], colour))
      })
    }
    const across = isMap ? cells.flatMap((cell) => [cell.left, cell.right]) : series.flatMap(({ x }) => x)
    const up = isMap ? cells.flatMap((cell) => [cell.bottom, cell.top]) : series.flatMap(({ y }) => y)
    this.figure.below[0].axis_label = chart.x_label
    this.figure.below[0].ticker.min_interval = chart.whole_x ? 1 : 0
    this.figure.left[0].axis_label = chart.y_label
    const shade = (value) => `rgb(${blend(page, accent, Math.min(1, Math.max(0, value)))})`
    this.draw({
      x: extent(across, chart.log_x, isMap ? 0 : 0.03),
      y: extent(up, chart.log_y, isMap ? 0 : 0.05),
      boxes: cells.map(({ left, right, top, bottom, value }) => ({ left, right, top, bottom, color: shade(value) })),
      lines,
      marks,
    })
    this.showLegend(isMap, shade)
  }

  showLegend(isMap, shade) {
    const { series, labels } = this.chart
    const key = (kind, text) => element("span", { className: `key ${kind}` }, text)
    const swatch = (value, text) => Object.assign(key("colour", text), { style: `--item: ${shade(value)}` })
    const styles = new Map(series.map(({ source, label }) => [source, source === "reference" ? label : this.names[source]]))
    const keys = isMap
      ? [swatch(0, "forgets (m = 0)"), swatch(1, "recalls (m = 1)"), ...series.map((s) => inColour(1, key(s.source, s.label)))]
      : [...labels.map((label, k) => inColour(k, key("colour", label))), ...[...styles].filter(([, text]) => text).map((entry) => key(...entry))]
    this.legend.replaceChildren(...keys)
  }
}
