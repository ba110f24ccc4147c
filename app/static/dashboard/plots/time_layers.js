// A stretch of the run as it is drawn: curves, the on-air strip, marks and the tooltip.

/** @import { Curves, Frame, Timeline } from "../../protocol/frame.js" */
/** @import { Theme } from "../../views/theme.js" */
/** @import { Box, Label, Line, Mark, Numbers } from "./plot.js" */
import { pointsUntil } from "../../protocol/frame.js"
import { itemColour } from "../../views/colours.js"
import { formatTime, formatValue } from "../../views/format.js"
import { line } from "./plot.js"

/** @typedef {[column: string, source: string, colour: string]} Curve */
/** @typedef {[label: string, ...curves: Curve[]]} Group Named for the tooltip. */

const MIDDLE_OF_STRIP = 1.15 // views/plots.py labels it

/** @type {Record<string, string>} */
const NAMES = { paper: "theory", mean_field: "mean-field" }

/**
 * The pairs between two times, and one more on either side.
 * @param {Curves} curves
 * @param {number} start
 * @param {number} end
 * @returns {Curves}
 */
function between({ t, columns }, start, end) {
  const [first, last] = [Math.max(0, pointsUntil(t, start) - 2), pointsUntil(t, end) + 2]
  const cut = Object.entries(columns).map(([name, values]) => [name, values.subarray(first, last)])
  return { t: t.subarray(first, last), columns: Object.fromEntries(cut) }
}

/**
 * The highs of a thinned curve, a gap, and its lows backwards. Joining the two would draw a false
 * zigzag.
 * @param {Numbers} t
 * @param {Numbers} values
 * @returns {[Numbers, Numbers]}
 */
function envelope(t, values) {
  const xs = new Float64Array(t.length + 1).fill(NaN)
  const ys = new Float32Array(t.length + 1).fill(NaN)
  for (let k = 0; k < t.length / 2; k += 1) {
    const [high, low] = values[2 * k] > values[2 * k + 1] ? [2 * k, 2 * k + 1] : [2 * k + 1, 2 * k]
    xs[k] = t[high]
    ys[k] = values[high]
    xs[t.length - k] = t[low]
    ys[t.length - k] = values[low]
  }
  return [xs, ys]
}

/**
 * Two dashed edges that nearly coincide would pass for one solid line.
 * @param {Line} curve
 */
function dropCloseLows({ ys }) {
  const last = ys.length - 1
  for (let k = 0; k < last / 2; k += 1) if (ys[k] - ys[last - k] < 0.05) ys[last - k] = NaN
}

export class TimeLayers {
  /** The item that was on air last before the axis begins, or −1. */
  #heardBefore

  /**
   * @param {Frame} frame
   * @param {Timeline} timeline
   * @param {number[]} axis Its ends.
   * @param {number} time How far the run is shown.
   * @param {Theme} theme
   */
  constructor(frame, { runs: [own, ...ghosts], width }, [start, end], time, theme) {
    this.start = start
    this.end = end
    this.theme = theme
    this.items = frame.society.items
    this.names = frame.society.names
    this.events = frame.events.filter(({ at }) => at <= time)
    this.own = between(own, start, Math.min(end, time))
    const signals = this.items.map((_, k) => own.columns[`signal_${k + 1}`] ?? new Float32Array())
    const lastAired = signals.map((signal) => signal.lastIndexOf(1, pointsUntil(own.t, start)))
    this.#heardBefore = lastAired.findIndex((i) => i >= 0 && i === Math.max(...lastAired))
    this.everAired = signals.some((signal) => signal.includes(1))
    this.ghosts = ghosts.map((ghost) => between(ghost, start, end))
    // The past may be kept more coarsely than a bucket.
    const { t } = this.own
    const widest = t.reduce((most, last, i) => Math.max(most, last - t[i & ~1]), width)
    /** Whether the run had more detail than is kept of it. */
    this.coarse = widest > Math.max(1, 8 * width)
    /** Whether slots are too short to tell apart at this scale. */
    this.blurred = widest > Math.max(0.1, frame.settings.delta0 / 2)
  }

  /** @param {Group[]} groups */
  curves(groups) {
    const { blurred, theme } = this
    /** @type {(run: Curves, name: string) => [Numbers, Numbers]} */
    const points = ({ t, columns }, name) =>
      blurred ? envelope(t, columns[name]) : [t, columns[name]]
    /** @type {(run: Curves) => Curve[]} */
    const curvesOf = (run) =>
      groups.flatMap(([, ...members]) => members).filter(([name]) => name in run.columns)

    const ghosts = this.ghosts.flatMap((ghost) =>
      curvesOf(ghost).map(([name, , colour]) =>
        line(theme, `ghost ${name}`, "ghost", ...points(ghost, name), colour),
      ),
    )
    const own = curvesOf(this.own).map(([name, source, colour]) =>
      line(theme, name, source, ...points(this.#inSilences(name), name), colour),
    )
    const thinned = blurred ? own : []
    thinned.filter(({ dash }) => dash.length).forEach(dropCloseLows)
    const bands = thinned
      .filter(({ dash }) => !dash.length)
      .map(({ xs, ys, color }) => ({
        xs: xs.filter((_, i) => !isNaN(ys[i])),
        ys: ys.filter((y) => !isNaN(y)),
        color,
      }))
    return { lines: [...ghosts, ...own], bands }
  }

  /**
   * A recall level predicts the silence after its item, and would look like a failed fit elsewhere.
   * Where silences cannot be told apart, or nothing is ever on air, it is drawn throughout.
   * @param {string} name
   * @returns {Curves}
   */
  #inSilences(name) {
    const { t, columns } = this.own
    const item = name.match(/^recall_theory_(\d+)$/)?.[1]
    if (!item || this.blurred || !this.everAired) return this.own
    const signals = this.items.map((_, k) => columns[`signal_${k + 1}`])
    let heardLast = this.#heardBefore
    const values = columns[name].map((level, i) => {
      const onAir = signals.findIndex((signal) => signal?.[i])
      if (onAir >= 0) heardLast = onAir
      return onAir < 0 && heardLast === +item - 1 ? level : NaN
    })
    return { t, columns: { [name]: values } }
  }

  /**
   * A line across the plot at a time.
   * @param {number | null} time
   */
  marker(time) {
    const { theme } = this
    return time === null
      ? []
      : [line(theme, "marker", "marker", [time, time], [-2, 2], theme.accent)]
  }

  /**
   * Triangles on the time axis; those that would hide each other are drawn once.
   * @param {number} y
   */
  interventions(y) {
    const { start, end, theme } = this
    /** @type {Map<string, Mark>} */
    const marks = new Map()
    for (const { at: x, spike } of this.events.filter(({ at }) => at >= start && at <= end)) {
      const color = spike ? itemColour(spike.item - 1) : theme.ink
      const size = (spike ? 14 : 10) + 2 * theme.line
      const mark = { x, y, marker: "triangle", size, color, edge: theme.card }
      marks.set(`${Math.round((200 * x) / (end - start))} ${color}`, mark)
    }
    return [...marks.values()]
  }

  /**
   * Which item is on air. Once slots are too short to tell apart, each item gets a lane.
   * @param {{ width: number, height: number }} pixels The plot's.
   * @param {number} floor The lower end of the axis.
   */
  strip(pixels, floor) {
    const { start, end, blurred, items, own, theme } = this
    /** @type {[Box[], Label[]]} */
    const [boxes, labels] = [[], []]
    const letter = (theme.type * (MIDDLE_OF_STRIP - floor)) / pixels.height // its height
    const thickness = Math.min(0.2, 2 * letter)
    const ceiling = MIDDLE_OF_STRIP + thickness / 2
    const height = thickness / (blurred ? items.length : 1)
    for (const k of items.keys()) {
      const samples = own.columns[`signal_${k + 1}`] ?? new Float32Array()
      const signal = blurred ? samples.map((value, i) => value + samples[i ^ 1]) : samples
      const top = ceiling - (blurred ? k * height : 0)
      for (let i = 0; i < signal.length; i += 1) {
        if (!signal[i]) continue
        const left = Math.max(start, own.t[i - 1] ?? 0)
        while (signal[i + 1]) i += 1
        const right = Math.max(own.t[i], left + (end - start) / 500)
        boxes.push({ left, right, top, bottom: top - height, color: itemColour(k) })
        const letters = (pixels.width * (right - left)) / (end - start) / (0.75 * theme.type)
        const text = [`${k + 1} ${this.names[k]}`.trim(), `${k + 1}`].find(
          (t) => t.length < letters,
        )
        if (blurred || !text || letter > thickness) continue
        const [x, y] = [(left + right) / 2, top - height / 2]
        labels.push({ x, y, text, color: "white", size: `${theme.type}px` })
      }
    }
    return { boxes, labels, ceiling }
  }

  /**
   * The tooltip's lines.
   * @param {Group[]} groups
   * @param {number} x
   */
  describe(groups, x) {
    const { t, columns } = this.own
    const reach = (this.end - this.start) / 80
    if (!t.length || x > t[t.length - 1] + reach) return []
    const i = t.reduce((best, at, k) => (Math.abs(at - x) < Math.abs(t[best] - x) ? k : best), 0)
    /** @param {Curve} curve */
    const value = ([name, source]) => {
      const what = name.startsWith("recall") ? "theory for a silence" : (NAMES[source] ?? "")
      return `${what} ${formatValue(columns[name]?.[i])}`
    }
    const near = this.events.filter(({ at }) => Math.abs(at - x) < reach).slice(-3)
    return [
      `t = ${formatTime(t[i])}`,
      ...groups.map(([label, ...curves]) => `${label}:${curves.map(value).join(",  ")}`),
      ...near.map(({ at, text }) => `▲ ${formatTime(at)}: ${text}`),
    ]
  }
}
