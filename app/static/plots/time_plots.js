// The plots against time.

/** @import { Appearance } from "../page/appearance.js" */
/** @import { Connection } from "../stream/connection.js" */
/** @import { Frame, Stretch } from "../stream/frame.js" */
/** @import { Sight } from "../stream/sight.js" */
/** @import { Line, Plot } from "./plot.js" */
/** @import { Group } from "./scene.js" */
import { $, setText } from "../dom.js"
import { itemLabel } from "../format.js"
import { itemColour } from "../page/colours.js"
import { Playhead } from "./playhead.js"
import { line } from "./plot.js"
import { Scene } from "./scene.js"
import { Zoom } from "./zoom.js"

/** @param {Frame} frame */
const reference = ({ society }) => (society.items.length === 1 ? "Mattis" : "Hopfield")

/**
 * Each plot's curves, without the theories that are switched off.
 * @param {Frame} frame
 * @param {Appearance} appearance
 */
function curveGroups(frame, appearance) {
  const { ink, muted, second } = appearance.look
  /** @type {(groups: Group[]) => Group[]} */
  const shown = (groups) =>
    groups.map(([label, ...curves]) => [
      label,
      ...curves.filter(([, source]) => appearance.shows(source)),
    ])
  /** @type {Group[]} */
  const againstTheory = [["Q vs theory", ["q_theory", "simulation", second]]]
  return {
    agreement: shown(
      frame.society.items.map((_, k) => [
        itemLabel(frame.society.names, k),
        [`m_${k + 1}`, "simulation", itemColour(k)],
        [`recall_theory_${k + 1}`, "paper", itemColour(k)],
        [`m_mean_field_${k + 1}`, "mean_field", itemColour(k)],
      ]),
    ),
    ties: shown([
      [
        "|J|/J₀",
        ["ties", "simulation", ink],
        ["ties_theory", "paper", second],
        ["ties_mean_field", "mean_field", muted],
      ],
    ]),
    shape: shown([
      ...(appearance.shows("paper") ? againstTheory : []),
      [
        `Q vs ${reference(frame)}`,
        ["q_hopfield", "simulation", ink],
        ["q_mean_field", "mean_field", muted],
      ],
    ]),
  }
}

/**
 * An axis opens downwards once a curve needs it.
 * @param {number} floor
 * @param {Line[]} curves
 */
function lowered(floor, curves) {
  const fits = (/** @type {number} */ level) => curves.every(({ ys }) => !ys.some((y) => y < level))
  return [floor, -0.6].find((level) => level <= floor && fits(level)) ?? -1.08
}

/**
 * @param {object} parts
 * @param {Connection} parts.connection
 * @param {Appearance} parts.appearance
 * @param {Sight} parts.sight
 * @param {{ time: number | null }} parts.rewind The moment that is being chosen.
 * @param {Record<"agreement" | "ties" | "shape" | "alignment", Plot>} parts.plots
 */
export function wireTimePlots({
  connection,
  appearance,
  sight,
  rewind,
  plots: { agreement, ties, shape, alignment },
}) {
  const windowZoom = new Zoom({ connection, sight }, "window", [agreement], redraw)
  const wholeRunZoom = new Zoom(
    { connection, sight },
    "whole_run",
    [ties, shape, alignment],
    redraw,
  )
  const playhead = new Playhead(draw)
  let floors = { agreement: 0, shape: 0 }
  /** @type {{ frame: Frame, time: number } | null} */
  let wholeRunShown = null

  /**
   * @param {Frame} frame
   * @param {Stretch} stretch
   */
  function drawAgreement(frame, stretch) {
    const span = stretch.end - stretch.start
    const end = Math.max(span, Math.min(stretch.end, playhead.time))
    const x = windowZoom.range ?? [end - span, end]
    const scene = new Scene(frame, stretch, x, playhead.time, appearance.look)
    const groups = curveGroups(frame, appearance).agreement
    const curves = scene.curves(groups)
    for (const curve of curves.lines)
      if (curve.name.startsWith("recall"))
        curve.color = scene.everAired && !scene.blurred ? appearance.look.ink : curve.color
    const floor = (floors.agreement = lowered(floors.agreement, curves.lines))
    curves.lines.push(...scene.marker(rewind.time))
    agreement.describe = (time) => scene.describe(groups, time)
    const { ceiling, ...strip } = scene.strip(agreement.view.frame.bbox)
    agreement.draw({
      x,
      y: [floor, ceiling],
      ...curves,
      marks: scene.interventions(floor + 0.03),
      ...strip,
    })
    $("#band-key").hidden = !scene.blurred
    $("#coarse-key").hidden = !scene.coarse
    $("#ghost-key").hidden = !scene.ghosts.length
  }

  /**
   * @param {Frame} frame
   * @param {Stretch} stretch
   */
  function drawWholeRun(frame, stretch) {
    const { look } = appearance
    const x = wholeRunZoom.range ?? [stretch.start, stretch.end]
    const scene = new Scene(frame, stretch, x, playhead.time, look)
    const groups = curveGroups(frame, appearance)
    const norms = scene.curves(groups.ties)
    const labels = []
    const { topic_ties: splitting } = frame.theory
    if (appearance.shows("paper") && splitting)
      norms.lines.unshift(line(look, "threshold", "paper", x, [splitting, splitting], look.second))
    if (appearance.shows("paper") && frame.settings.n_topics === 1) {
      const [limit, onset] = [frame.society.hopfield_norm, frame.theory.t_star]
      norms.lines.unshift(line(look, "limit", "reference", x, [limit, limit], look.muted))
      // t* is a time in this run only if nothing was changed in it.
      if (onset && !scene.events.length) {
        norms.lines.unshift(line(look, "t*", "paper", [onset, onset], [0, 0.8], look.second))
        labels.push({ x: onset, y: 0.92, text: "t*", color: look.second, size: `${look.type}px` })
      }
    }
    norms.lines.push(...scene.marker(rewind.time))
    ties.describe = (time) => scene.describe(groups.ties, time)
    if (ties.ready(redraw))
      ties.draw({ x, y: [0, 1.05], ...norms, labels, marks: scene.interventions(0.03) })

    const likeness = scene.curves(groups.shape)
    for (const curve of likeness.lines) if (curve.name === "q_theory") curve.width *= 2
    const floor = (floors.shape = lowered(floors.shape, likeness.lines))
    likeness.lines.push(...scene.marker(rewind.time))
    shape.describe = (time) => scene.describe(groups.shape, time)
    if (shape.ready(redraw))
      shape.draw({ x, y: [floor, 1.05], ...likeness, marks: scene.interventions(floor + 0.03) })
    setText($("#shape-key"), ` (${reference(frame)})`)
    if (alignment.ready(redraw)) drawAlignment(frame, scene)
  }

  /**
   * @param {Frame} frame
   * @param {Scene} scene
   */
  function drawAlignment({ theory: { t_star: onset, topic_level: level } }, scene) {
    const { look } = appearance
    /** @type {Group[]} */
    const groups = [["lined up", ["alignment", "simulation", look.ink]]]
    const [x, curves] = [[scene.start, scene.end], scene.curves(groups)]
    if (appearance.shows("paper") && level !== null) {
      curves.lines.push(line(look, "level", "paper", x, [level, level], look.second))
      if (onset && !scene.events.length)
        curves.lines.push(line(look, "onset", "paper", [onset, onset], [0, 1], look.second))
    }
    curves.lines.push(...scene.marker(rewind.time))
    alignment.describe = (time) => scene.describe(groups, time)
    alignment.draw({ x, y: [-0.05, 1.05], ...curves, marks: scene.interventions(-0.02) })
  }

  /**
   * The whole run creeps on by a pixel or so a frame, and drawing is the page's main cost.
   * @param {Frame} frame
   * @param {Stretch} stretch
   */
  function hasMoved(frame, stretch) {
    if (!wholeRunShown || !frame.playing || wholeRunShown.frame.society !== frame.society)
      return true
    const { frame: shown, time } = wholeRunShown
    const reframed = shown.applied !== frame.applied || shown.whole_run?.end !== stretch.end
    return reframed || playhead.time - time > (stretch.end - stretch.start) / 150
  }

  function draw() {
    const { frame } = connection
    if (!frame) return
    if (agreement.ready(redraw) && frame.window) drawAgreement(frame, frame.window)
    if (!frame.whole_run || !hasMoved(frame, frame.whole_run)) return
    wholeRunShown = { frame, time: playhead.time }
    drawWholeRun(frame, frame.whole_run)
  }

  function redraw() {
    wholeRunShown = null
    draw()
  }

  connection.on("society", () => (floors = { agreement: -0.3, shape: -0.05 }))
  connection.on("frame", (frame) => playhead.follow(frame))
  appearance.on("change", redraw)
}
