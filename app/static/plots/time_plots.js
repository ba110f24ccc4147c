// The three plots against time.

/** @import { Appearance, Look } from "../page/appearance.js" */
/** @import { Connection } from "../stream/connection.js" */
/** @import { Curves, Frame, Stretch } from "../stream/packet.js" */
/** @import { Box, Label, Line, Mark, Numbers, Plot } from "./plot.js" */
import { $, setText } from "../dom.js"
import { formatTime, formatValue } from "../format.js"
import { itemColour } from "../page/colours.js"
import { column } from "../stream/packet.js"
import { line } from "./plot.js"
import { Zoom } from "./zoom.js"

/** @typedef {[column: string, source: string, colour: string]} Curve */
/** @typedef {[label: string, ...curves: Curve[]]} Group Named for the tooltip. */
/** @typedef {(frame: Frame, appearance: Appearance) => Group[]} GroupsOf */

const STRIP = { bottom: 1.08, top: 1.22 }
/** @type {Record<string, string>} */
const NAMES = { paper: "theory", mean_field: "mean-field" }

/** @type {GroupsOf} */
function agreementCurves({ society }) {
  return society.items.map((_, k) => [
    `item ${k + 1}`,
    [`m_${k + 1}`, "simulation", itemColour(k)],
    [`recall_theory_${k + 1}`, "paper", itemColour(k)],
    [`m_mean_field_${k + 1}`, "mean_field", itemColour(k)],
  ])
}

/** @type {GroupsOf} */
function tiesCurves(_, { look: { ink, muted, second } }) {
  return [
    [
      "|J|/J₀",
      ["ties", "simulation", ink],
      ["ties_theory", "paper", second],
      ["ties_mean_field", "mean_field", muted],
    ],
  ]
}

/** @type {GroupsOf} */
function shapeCurves(frame, appearance) {
  const { ink, muted, second } = appearance.look
  /** @type {Group[]} */
  const againstTheory = appearance.shows("paper")
    ? [["Q vs theory", ["q_theory", "simulation", second]]]
    : []
  return [
    ...againstTheory,
    [
      `Q vs ${reference(frame)}`,
      ["q_hopfield", "simulation", ink],
      ["q_mean_field", "mean_field", muted],
    ],
  ]
}

/** @param {Frame} frame */
const reference = ({ society }) => (society.items.length === 1 ? "Mattis" : "Hopfield")

/** @param {Frame} frame */
const pastEvents = ({ story, time }) => story.events.filter(([at]) => at <= time)

/**
 * Whether slots are too short to tell apart at the scale of a stretch.
 * @param {Frame} frame
 * @param {Stretch} stretch
 */
const isBlurred = (frame, stretch) => stretch.thinned_to > Math.max(0.1, frame.settings.delta0 / 2)

/**
 * The highs of a thinned curve, a gap, and its lows backwards. Joining the two would draw a false
 * zigzag.
 * @param {Numbers} t
 * @param {Numbers} values
 * @returns {[Numbers, Numbers]}
 */
function envelope(t, values) {
  const pairs = t.length / 2
  const [xs, ys] = [
    new Float64Array(t.length + 1).fill(NaN),
    new Float32Array(t.length + 1).fill(NaN),
  ]
  for (let k = 0; k < pairs; k += 1) {
    const [high, low] = values[2 * k] > values[2 * k + 1] ? [2 * k, 2 * k + 1] : [2 * k + 1, 2 * k]
    ;[xs[k], ys[k], xs[t.length - k], ys[t.length - k]] = [
      t[high],
      values[high],
      t[low],
      values[low],
    ]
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

/**
 * @param {Frame} frame
 * @param {Stretch} stretch
 * @param {GroupsOf} groupsOf
 * @param {Appearance} appearance
 */
function layers(frame, stretch, groupsOf, appearance) {
  const { look } = appearance
  const blurred = isBlurred(frame, stretch)
  /** @type {(run: Curves, name: string) => [Numbers, Numbers]} */
  const points = (run, name) =>
    blurred ? envelope(run.t, column(run, name)) : [run.t, column(run, name)]
  const curves = groupsOf(frame, appearance)
    .flatMap(([, ...members]) => members)
    .filter(([, source]) => appearance.shows(source))
  const ghosts = stretch.ghosts.flatMap((ghost) =>
    curves
      .filter(([name]) => ghost.names.includes(name))
      .map(([name, , colour]) =>
        line(look, `ghost ${name}`, "ghost", ...points(ghost, name), colour),
      ),
  )
  const own = curves.map(([name, source, colour]) =>
    line(look, name, source, ...points(stretch, name), colour),
  )
  for (const curve of blurred ? own.filter(({ dash }) => dash.length) : []) dropCloseLows(curve)
  const filled = own.filter((_, k) => blurred && curves[k][1] === "simulation")
  const bands = filled.map(({ xs, ys, color }) => ({
    xs: xs.filter((_, i) => !isNaN(ys[i])),
    ys: ys.filter((y) => !isNaN(y)),
    color,
  }))
  return { lines: [...ghosts, ...own], bands }
}

/**
 * Triangles on the time axis; those that would hide each other are drawn once.
 * @param {Frame} frame
 * @param {Stretch} stretch
 * @param {number} floor
 * @param {Look} look
 */
function interventions(frame, { start, end }, floor, { ink, card, line: weight }) {
  /** @type {Map<string, Mark>} */
  const marks = new Map()
  for (const [x, item] of pastEvents(frame)) {
    const color = item === null ? ink : itemColour(item)
    const mark = {
      x,
      y: floor,
      marker: "triangle",
      size: (item === null ? 10 : 14) + 2 * weight,
      color,
      edge: card,
    }
    if (x >= start && x <= end) marks.set(`${Math.round((200 * x) / (end - start))} ${item}`, mark)
  }
  return [...marks.values()]
}

/**
 * Which item is on air. Once slots are too short to tell apart, each item gets a lane.
 * @param {Frame} frame
 * @param {Stretch} stretch
 * @param {number} pixels
 * @param {Look} look
 */
function strip(frame, stretch, pixels, { type }) {
  const blurred = isBlurred(frame, stretch)
  /** @type {[Box[], Label[]]} */
  const [boxes, labels] = [[], []]
  const { t, start, end } = stretch
  const { items } = frame.society
  const height = (STRIP.top - STRIP.bottom) / (blurred ? items.length : 1)
  for (const k of items.keys()) {
    const samples = column(stretch, `signal_${k + 1}`)
    const signal = blurred ? samples.map((value, i) => value + samples[i ^ 1]) : samples
    const top = STRIP.top - (blurred ? k * height : 0)
    for (let i = 0; i < t.length; i += 1) {
      if (!signal[i]) continue
      const left = Math.max(start, t[i - 1] ?? 0)
      while (signal[i + 1]) i += 1
      const right = Math.max(t[i], left + (end - start) / 500)
      boxes.push({ left, right, top, bottom: top - height, color: itemColour(k) })
      if (!blurred && (pixels * (right - left)) / (end - start) > 0.6 * type * `${k + 1}`.length) {
        labels.push({
          x: (left + right) / 2,
          y: top - height / 2,
          text: `${k + 1}`,
          color: "white",
          size: `${type}px`,
        })
      }
    }
  }
  return { boxes, labels }
}

/**
 * @param {object} parts
 * @param {Connection} parts.connection
 * @param {Appearance} parts.appearance
 * @param {Record<"agreement" | "ties" | "shape", Plot>} parts.plots
 */
export function wireTimePlots({ connection, appearance, plots: { agreement, ties, shape } }) {
  const windowZoom = new Zoom(connection, "window", [agreement], draw)
  const wholeRunZoom = new Zoom(connection, "whole_run", [ties, shape], draw)
  // An axis opens downwards once a curve needs it, and then stays so for the run.
  /** @type {Record<string, number>} */
  let floors = {}
  /** @type {Frame | null} */
  let wholeRunShown = null

  /** @type {(view: "window" | "whole_run", groupsOf: GroupsOf) => (x: number) => string[]} */
  const describer = (view, groupsOf) => (x) => {
    const { frame } = connection
    if (!frame) return []
    const stretch = frame[view]
    const { t, start, end } = stretch
    const reach = (end - start) / 80
    if (!t.length || x > t[t.length - 1] + reach) return []
    const i = t.reduce(
      (best, time, k) => (Math.abs(time - x) < Math.abs(t[best] - x) ? k : best),
      0,
    )
    /** @param {Curve} curve */
    const value = ([name, source]) =>
      `${NAMES[source] ?? ""} ${formatValue(column(stretch, name)[i])}`
    return [
      `t = ${formatTime(t[i])}`,
      ...groupsOf(frame, appearance).map(
        ([label, ...curves]) =>
          `${label}:${curves
            .filter(([, s]) => appearance.shows(s))
            .map(value)
            .join(",  ")}`,
      ),
      ...pastEvents(frame)
        .filter(([at]) => Math.abs(at - x) < reach)
        .slice(-3)
        .map(([at, , what]) => `▲ ${formatTime(at)}: ${what}`),
    ]
  }

  /**
   * @param {string} name
   * @param {Line[]} curves
   */
  function floorFor(name, curves) {
    for (const lower of [-0.6, -1.08]) {
      if (lower < floors[name] && curves.some(({ ys }) => ys.some((y) => y < floors[name])))
        floors[name] = lower
    }
    return floors[name]
  }

  /** @param {Frame} frame */
  function drawAgreement(frame) {
    const { window: stretch } = frame
    const { look } = appearance
    const curves = layers(frame, stretch, agreementCurves, appearance)
    const floor = floorFor("agreement", curves.lines)
    agreement.draw({
      x: windowZoom.range ?? [stretch.start, stretch.end],
      y: [floor, STRIP.top],
      ...curves,
      marks: interventions(frame, stretch, floor + 0.03, look),
      ...strip(frame, stretch, agreement.view.frame.bbox.width, look),
    })
    $("#band-key").hidden = !isBlurred(frame, stretch)
  }

  /** @param {Frame} frame */
  function drawWholeRun(frame) {
    const { whole_run: stretch, theory } = frame
    const { look } = appearance
    const { muted, second, type } = look
    const x = wholeRunZoom.range ?? [stretch.start, stretch.end]
    const norms = layers(frame, stretch, tiesCurves, appearance)
    const labels = []
    if (appearance.shows("paper")) {
      const limit = frame.society.hopfield_norm
      norms.lines.unshift(line(look, "limit", "reference", x, [limit, limit], muted))
      // t* is a time in this run only if nothing was changed in it.
      if (theory.t_star && !pastEvents(frame).length) {
        norms.lines.unshift(
          line(look, "t*", "paper", [theory.t_star, theory.t_star], [0, 0.8], second),
        )
        labels.push({ x: theory.t_star, y: 0.92, text: "t*", color: second, size: `${type}px` })
      }
    }
    ties.draw({
      x,
      y: [0, 1.05],
      ...norms,
      labels,
      marks: interventions(frame, stretch, 0.03, look),
    })

    const likeness = layers(frame, stretch, shapeCurves, appearance)
    for (const curve of likeness.lines) if (curve.name === "q_theory") curve.width *= 2
    const floor = floorFor("shape", likeness.lines)
    shape.draw({
      x,
      y: [floor, 1.05],
      ...likeness,
      marks: interventions(frame, stretch, floor + 0.03, look),
    })
  }

  /**
   * The whole run creeps on by a pixel or so a frame, and drawing is the page's main cost.
   * @param {Frame} frame
   */
  function hasMoved({ time, applied, generation, playing, whole_run: { start, end } }) {
    const shown = wholeRunShown
    const same = playing && shown?.applied === applied && shown.generation === generation
    return !same || time - shown.time > (end - start) / 150
  }

  function draw({ lazily = false } = {}) {
    const { frame } = connection
    if (!frame || [agreement, ties, shape].map((plot) => plot.ready(draw)).includes(false)) return
    drawAgreement(frame)
    if (lazily && !hasMoved(frame)) return
    wholeRunShown = frame
    drawWholeRun(frame)
    $("#ghost-key").hidden = !frame.window.ghosts.length
    setText($("#limit-key"), `full memory (${reference(frame)})`)
    setText($("#shape-key"), `vs ${reference(frame)}`)
  }

  agreement.describe = describer("window", agreementCurves)
  ties.describe = describer("whole_run", tiesCurves)
  shape.describe = describer("whole_run", shapeCurves)
  connection.on("society", () => (floors = { agreement: -0.3, shape: -0.05 }))
  connection.on("frame", () => draw({ lazily: true }))
  appearance.on("change", () => draw())
}
