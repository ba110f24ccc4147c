// The three plots against time.

import { current, on } from "../stream/connection.js"
import { $, count, formatTime, formatValue, itemColour, root, setText } from "../dom.js"
import { column } from "../stream/packet.js"
import { Plot, line, look } from "./plot.js"
import { Zoom } from "./zoom.js"

const STRIP = { bottom: 1.08, top: 1.22 }
const NAMES = { paper: "theory", mean_field: "mean-field" }
const switchedOn = (source) => !root.classList.contains(`no-${source.replace("_", "-")}`)

// Each curve is [column, source, colour]; a plot's curves come in groups, named for the tooltip.
function agreementCurves() {
  return count(current.society.items.length).map((k) => [
    `item ${k + 1}`,
    [`m_${k + 1}`, "simulation", itemColour(k)],
    [`recall_theory_${k + 1}`, "paper", itemColour(k)],
    [`m_mean_field_${k + 1}`, "mean_field", itemColour(k)],
  ])
}

function tiesCurves({ ink, muted, second } = look()) {
  return [["|J|/J₀", ["ties", "simulation", ink], ["ties_theory", "paper", second], ["ties_mean_field", "mean_field", muted]]]
}

function shapeCurves({ ink, muted, second } = look()) {
  const againstTheory = switchedOn("paper") ? [["Q vs theory", ["q_theory", "simulation", second]]] : []
  return [...againstTheory, [`Q vs ${reference()}`, ["q_hopfield", "simulation", ink], ["q_mean_field", "mean_field", muted]]]
}

const reference = () => (current.society.items.length === 1 ? "Mattis" : "Hopfield")
const pastEvents = () => current.story.events.filter(([at]) => at <= current.frame.time)

/** Whether slots are too short to tell apart at the scale of a stretch. */
const isBlurred = (stretch) => stretch.thinned_to > Math.max(0.1, current.frame.settings.delta0 / 2)

/** The highs of a thinned curve, a gap, and its lows backwards. Joining the two would draw a false zigzag. */
function envelope(t, values) {
  const pairs = t.length / 2
  const [xs, ys] = [new Float64Array(t.length + 1).fill(NaN), new Float32Array(t.length + 1).fill(NaN)]
  for (let k = 0; k < pairs; k += 1) {
    const [high, low] = values[2 * k] > values[2 * k + 1] ? [2 * k, 2 * k + 1] : [2 * k + 1, 2 * k]
    ;[xs[k], ys[k], xs[t.length - k], ys[t.length - k]] = [t[high], values[high], t[low], values[low]]
  }
  return [xs, ys]
}

/** Two dashed edges that nearly coincide would pass for one solid line. */
function dropCloseLows({ ys }) {
  const last = ys.length - 1
  for (let k = 0; k < last / 2; k += 1) if (ys[k] - ys[last - k] < 0.05) ys[last - k] = NaN
}

function layers(stretch, groups) {
  const blurred = isBlurred(stretch)
  const points = (run, name) => (blurred ? envelope(run.t, column(run, name)) : [run.t, column(run, name)])
  const curves = groups.flatMap(([, ...members]) => members).filter(([, source]) => switchedOn(source))
  const ghosts = stretch.ghosts.flatMap((ghost) =>
    curves.filter(([name]) => ghost.names.includes(name)).map(([name, , colour]) => line(`ghost ${name}`, "ghost", ...points(ghost, name), colour)),
  )
  const own = curves.map(([name, source, colour]) => line(name, source, ...points(stretch, name), colour))
  for (const curve of blurred ? own.filter(({ dash }) => dash.length) : []) dropCloseLows(curve)
  const filled = own.filter((_, k) => blurred && curves[k][1] === "simulation")
  const bands = filled.map(({ xs, ys, color }) => ({ xs: xs.filter((_, i) => !isNaN(ys[i])), ys: ys.filter((y) => !isNaN(y)), color }))
  return { lines: [...ghosts, ...own], bands }
}

/** Triangles on the time axis; those that would hide each other are drawn once. */
function interventions({ start, end }, floor) {
  const { ink, card, line: weight } = look()
  const marks = new Map()
  for (const [x, item] of pastEvents()) {
    const color = item === null ? ink : itemColour(item)
    const mark = { x, y: floor, marker: "triangle", size: (item === null ? 10 : 14) + 2 * weight, color, edge: card }
    if (x >= start && x <= end) marks.set(`${Math.round((200 * x) / (end - start))} ${item}`, mark)
  }
  return [...marks.values()]
}

/** Which item is on air. Once slots are too short to tell apart, each item gets a lane. */
function strip(stretch, pixels) {
  const blurred = isBlurred(stretch)
  const [boxes, labels] = [[], []]
  const { t, start, end } = stretch
  const items = current.society.items.length
  const height = (STRIP.top - STRIP.bottom) / (blurred ? items : 1)
  for (const k of count(items)) {
    const samples = column(stretch, `signal_${k + 1}`)
    const signal = blurred ? samples.map((value, i) => value + samples[i ^ 1]) : samples
    const top = STRIP.top - (blurred ? k * height : 0)
    for (let i = 0; i < t.length; i += 1) {
      if (!signal[i]) continue
      const left = Math.max(start, t[i - 1] ?? 0)
      while (signal[i + 1]) i += 1
      const right = Math.max(t[i], left + (end - start) / 500)
      boxes.push({ left, right, top, bottom: top - height, color: itemColour(k) })
      if (!blurred && (pixels * (right - left)) / (end - start) > 0.6 * look().type * `${k + 1}`.length) {
        labels.push({ x: (left + right) / 2, y: top - height / 2, text: `${k + 1}`, color: "white", size: `${look().type}px` })
      }
    }
  }
  return { boxes, labels }
}

function describer(view, groupsOf) {
  return (x) => {
    const stretch = current.frame[view]
    const { t, start, end } = stretch
    const reach = (end - start) / 80
    if (!t.length || x > t.at(-1) + reach) return []
    const i = t.reduce((best, time, k) => (Math.abs(time - x) < Math.abs(t[best] - x) ? k : best), 0)
    const value = ([name, source]) => `${NAMES[source] ?? ""} ${formatValue(column(stretch, name)[i])}`
    return [
      `t = ${formatTime(t[i])}`,
      ...groupsOf().map(([label, ...curves]) => `${label}:${curves.filter(([, s]) => switchedOn(s)).map(value).join(",  ")}`),
      ...pastEvents().filter(([at]) => Math.abs(at - x) < reach).slice(-3).map(([at, , what]) => `▲ ${formatTime(at)}: ${what}`),
    ]
  }
}

const agreement = new Plot("agreement", describer("window", agreementCurves))
const ties = new Plot("ties", describer("whole_run", tiesCurves))
const shape = new Plot("shape", describer("whole_run", shapeCurves))
const windowZoom = new Zoom("window", [agreement], draw)
const wholeRunZoom = new Zoom("whole_run", [ties, shape], draw)

// An axis opens downwards once a curve needs it, and then stays so for the run.
const floors = {}
on("society", () => Object.assign(floors, { agreement: -0.3, shape: -0.05 }))

function floorFor(name, curves) {
  for (const lower of [-0.6, -1.08]) {
    if (lower < floors[name] && curves.some(({ ys }) => ys.some((y) => y < floors[name]))) floors[name] = lower
  }
  return floors[name]
}

function drawAgreement({ window: stretch }) {
  const curves = layers(stretch, agreementCurves())
  const floor = floorFor("agreement", curves.lines)
  agreement.draw({
    x: windowZoom.range ?? [stretch.start, stretch.end],
    y: [floor, STRIP.top],
    ...curves,
    marks: interventions(stretch, floor + 0.03),
    ...strip(stretch, agreement.view.frame.bbox.width),
  })
  $("#band-key").hidden = !isBlurred(stretch)
}

function drawWholeRun({ whole_run: stretch, theory }) {
  const { muted, second, type } = look()
  const x = wholeRunZoom.range ?? [stretch.start, stretch.end]
  const [norms, labels] = [layers(stretch, tiesCurves()), []]
  if (switchedOn("paper")) {
    const limit = current.society.hopfield_norm
    norms.lines.unshift(line("limit", "reference", x, [limit, limit], muted))
    // t* is a time in this run only if nothing was changed in it.
    if (theory.t_star && !pastEvents().length) {
      norms.lines.unshift(line("t*", "paper", [theory.t_star, theory.t_star], [0, 0.8], second))
      labels.push({ x: theory.t_star, y: 0.92, text: "t*", color: second, size: `${type}px` })
    }
  }
  ties.draw({ x, y: [0, 1.05], ...norms, labels, marks: interventions(stretch, 0.03) })

  const likeness = layers(stretch, shapeCurves())
  for (const curve of likeness.lines) if (curve.name === "q_theory") curve.width *= 2
  const floor = floorFor("shape", likeness.lines)
  shape.draw({ x, y: [floor, 1.05], ...likeness, marks: interventions(stretch, floor + 0.03) })
}

// The whole run creeps on by a pixel or so a frame, and drawing is the page's main cost.
let wholeRunShown = null
function hasMoved({ time, applied, generation, playing, whole_run: { start, end } }) {
  const shown = wholeRunShown
  const same = playing && shown?.applied === applied && shown.generation === generation
  return !same || time - shown.time > (end - start) / 150
}

function draw({ lazily = false } = {}) {
  const { frame } = current
  if (!frame || [agreement, ties, shape].map((plot) => plot.ready(draw)).includes(false)) return
  drawAgreement(frame)
  if (lazily && !hasMoved(frame)) return
  wholeRunShown = frame
  drawWholeRun(frame)
  $("#ghost-key").hidden = !frame.window.ghosts.length
  setText($("#limit-key"), `full memory (${reference()})`)
  setText($("#shape-key"), `vs ${reference()}`)
}

on("frame", () => draw({ lazily: true }))
on("appearance", draw)
