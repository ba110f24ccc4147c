// Draws a chart from views/charts.py.

/** @import { ChartData as Chart } from "../../protocol/types.js" */
/** @import { Appearance } from "../../views/appearance.js" */
/** @import { Theme } from "../../views/theme.js" */
/** @import { Line, Mark } from "./plot.js" */
import { blend, inColour, itemColour } from "../../views/colours.js"
import { element, isStale } from "../../views/dom.js"
import { formatValue } from "../../views/format.js"
import { Plot, line } from "./plot.js"

/** @param {(number | null)[]} values */
const withGaps = (values) => values.map((value) => value ?? NaN)

/** @type {(theme: Theme, value: number) => string} */
const shade = ({ page, accent }, value) =>
  `rgb(${blend(page, accent, Math.min(1, Math.max(0, value)))})`

/** @type {(kind: string, text: string) => HTMLElement} */
const key = (kind, text) => element("span", { className: `key ${kind}` }, text)

/**
 * @param {(number | null)[]} values
 * @param {boolean} logarithmic
 * @param {number} margin
 */
function extent(values, logarithmic, margin) {
  const [forth, back] = logarithmic ? [Math.log, Math.exp] : [Number, Number]
  const finite = withGaps(values).map(forth).filter(Number.isFinite)
  const [low, high] = finite.length ? [Math.min(...finite), Math.max(...finite)] : [0, 1]
  const pad = margin * (high - low) || (margin || low === high ? 0.05 : 0)
  return [back(low - pad), back(high + pad)]
}

/**
 * @param {Chart} chart
 * @param {Theme} theme
 */
function layers({ series, cells, labels }, theme) {
  const isMap = cells.length > 0
  /** @type {Line[]} */
  const lines = []
  /** @type {Mark[]} */
  const marks = []
  for (const { label, source, x, y, error } of series) {
    const [xs, ys] = [withGaps(x), withGaps(y)]
    const color = isMap
      ? itemColour(1)
      : source === "reference"
        ? theme.muted
        : itemColour(labels.indexOf(label))
    const curve = line(theme, `${label} ${source}`, source, xs, ys, color)
    if (source !== "printed") lines.push(isMap ? { ...curve, width: 2 * theme.line } : curve)
    const [marker, bare] = source === "printed" ? ["diamond", 12] : ["circle", 3]
    const size = bare * (isMap ? 1.6 : 1) + 2 * theme.line
    error?.forEach((spread, i) => {
      if (y[i] === null) return
      marks.push({ x: xs[i], y: ys[i], marker, size, color, edge: isMap ? theme.ink : theme.card })
      if (!spread) return
      const bar = [ys[i] - spread, ys[i] + spread]
      lines.push(line(theme, "error", "reference", [xs[i], xs[i]], bar, color))
    })
  }
  const boxes = cells.map(({ left, right, top, bottom, value }) => {
    return { left, right, top, bottom, color: shade(theme, value ?? 0) }
  })
  return { boxes, lines, marks }
}

export class ChartPlot extends Plot {
  /** @type {Record<string, string | null>} Sources in the legend; null leaves one out. */
  names = {
    simulation: "simulation",
    paper: "paper's theory",
    mean_field: "mean-field",
    printed: "printed in the paper",
  }
  /** @type {Chart | null} */
  chart = null
  #legend

  /**
   * @param {string} name
   * @param {Appearance} appearance
   * @param {HTMLElement} legend
   */
  constructor(name, appearance, legend) {
    super(name, appearance)
    this.#legend = legend
    /** @type {Plot["describe"]} */
    this.describe = (x, y) => (this.chart ? this.#read(this.chart, x, y) : [])
    appearance.on("change", () => this.#redraw())
  }

  /** @param {Chart | null} chart */
  show(chart) {
    this.chart = chart
    this.#redraw()
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  cellAt(x, y) {
    return this.chart?.cells.find(
      (cell) => cell.left <= x && x < cell.right && cell.bottom <= y && y < cell.top,
    )
  }

  /**
   * @param {Chart} chart
   * @param {number} x
   * @param {number} y
   */
  #read({ x_label, y_label, series, cells }, x, y) {
    const cell = this.cellAt(x, y)
    if (cell)
      return [
        `${x_label}: ${cell.x}`,
        `${y_label}: ${cell.y}`,
        `recall: ${formatValue(cell.value, 3)}`,
      ]
    if (cells.length) return []
    const curves = series.filter((curve) => curve.source !== "reference" && curve.x.length)
    return curves.map((curve) => {
      const xs = withGaps(curve.x)
      const i = xs.reduce(
        (best, value, k) => (Math.abs(value - x) < Math.abs(xs[best] - x) ? k : best),
        0,
      )
      const name = this.#nameOf(curve.source) ?? "curve"
      const error = curve.error?.[i] ? ` ± ${formatValue(curve.error[i])}` : ""
      const at = +xs[i].toPrecision(3)
      return `${curve.label}, ${name}, at ${at}: ${formatValue(curve.y[i])}${error}`
    })
  }

  /** @param {string} source */
  #nameOf(source) {
    return source === "paper" && this.chart?.our_theory ? "our theory" : this.names[source]
  }

  #redraw() {
    const chart = this.chart
    if (!chart) return
    const scales = [chart.log_x, chart.log_y].map((log) => (log ? "log" : "linear"))
    const kind = this.name === "second_chart" ? "rates" : "chart"
    if (!this.ready(() => this.#redraw(), [kind, ...scales].join(" "))) return
    const { series, cells } = chart
    const isMap = cells.length > 0
    const across = isMap
      ? cells.flatMap((cell) => [cell.left, cell.right])
      : series.flatMap(({ x }) => x)
    const up = isMap
      ? cells.flatMap((cell) => [cell.bottom, cell.top])
      : series.flatMap(({ y }) => y)
    this.figure.below[0].axis_label = chart.x_label
    this.figure.below[0].ticker.min_interval = chart.whole_x ? 1 : 0
    this.figure.left[0].axis_label = chart.y_label
    this.draw({
      x: extent(across, chart.log_x, isMap ? 0 : 0.03),
      y: extent(up, chart.log_y, isMap ? 0 : 0.05),
      ...layers(chart, this.appearance.theme),
    })
    const keys = [chart.labels, series.map(({ source }) => source), this.appearance.theme.page]
    if (isStale(this.#legend, keys))
      this.#legend.replaceChildren(...(isMap ? this.#mapKeys(chart) : this.#curveKeys(chart)))
  }

  /** @param {Chart} chart */
  #mapKeys({ series }) {
    const swatches = ["forgets (m = 0)", "recalls (m = 1)"].map((text, m) => {
      const swatch = key("colour", text)
      swatch.style.setProperty("--item", shade(this.appearance.theme, m))
      return swatch
    })
    return [...swatches, ...series.map(({ source, label }) => inColour(1, key(source, label)))]
  }

  /** @param {Chart} chart */
  #curveKeys({ series, labels }) {
    const styles = new Map(
      series.map(({ source, label }) => [
        source,
        source === "reference" ? label : this.#nameOf(source),
      ]),
    )
    return [
      ...labels.map((label, k) => inColour(k, key("colour", label))),
      ...[...styles].flatMap(([source, text]) => (text ? [key(source, text)] : [])),
    ]
  }
}
