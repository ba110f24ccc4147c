// The plots against time.

/** @import { Frame, Timeline } from "../../protocol/frame.js" */
/** @import { Appearance } from "../../views/appearance.js" */
/** @import { Page } from "../page.js" */
/** @import { Line, Plot } from "./plot.js" */
/** @import { Group } from "./time_layers.js" */
import { innerSize } from "../../views/bokeh_internals.js"
import { itemColour } from "../../views/colours.js"
import { $, setText } from "../../views/dom.js"
import { itemLabel } from "../../views/format.js"
import { Playhead } from "./playhead.js"
import { line } from "./plot.js"
import { TimeLayers } from "./time_layers.js"
import { Zoom } from "./zoom.js"

/** @param {Frame} frame */
const reference = ({ society }) => (society.items.length === 1 ? "Mattis" : "Hopfield")

/**
 * Each plot's curves, without the theories that are switched off.
 * @param {Frame} frame
 * @param {Appearance} appearance
 */
function curveGroups(frame, appearance) {
  const { ink, muted, second } = appearance.theme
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
 * @param {Page} page
 * @param {Record<"agreement" | "ties" | "shape" | "alignment", Plot>} plots
 * @param {{ time: number | null }} rewind The moment that is being chosen.
 */
export function wireTimePlots(page, { agreement, ties, shape, alignment }, rewind) {
  const { connection, appearance } = page
  const windowZoom = new Zoom(page, "window", [agreement], redraw)
  const wholeRunZoom = new Zoom(page, "whole_run", [ties, shape, alignment], redraw)
  const playhead = new Playhead(draw)
  let floors = { agreement: 0, shape: 0 }
  /** @type {{ frame: Frame, time: number } | null} */
  let wholeRunShown = null

  /**
   * @param {Frame} frame
   * @param {Timeline} timeline
   */
  function drawAgreement(frame, timeline) {
    const span = timeline.end - timeline.start
    const end = Math.max(span, Math.min(timeline.end, playhead.time))
    const x = windowZoom.range ?? [end - span, end]
    const layers = new TimeLayers(frame, timeline, x, playhead.time, appearance.theme)
    const groups = curveGroups(frame, appearance).agreement
    const curves = layers.curves(groups)
    for (const curve of curves.lines)
      if (curve.name.startsWith("recall"))
        curve.color = layers.everAired && !layers.blurred ? appearance.theme.ink : curve.color
    const floor = (floors.agreement = lowered(floors.agreement, curves.lines))
    const lately = [playhead.time - span / 8, playhead.time]
    if (appearance.shows("paper"))
      frame.network_levels.forEach((level, k) =>
        curves.lines.push(
          line(appearance.theme, `level_${k + 1}`, "paper", lately, [level, level], itemColour(k)),
        ),
      )
    curves.lines.push(...layers.marker(rewind.time))
    agreement.describe = (time) => layers.describe(groups, time)
    const { ceiling, ...strip } = layers.strip(innerSize(agreement.view), floor)
    agreement.draw({
      x,
      y: [floor, ceiling],
      ...curves,
      marks: layers.interventions(floor + 0.03),
      ...strip,
    })
    $("#band-key").hidden = !layers.blurred
    $("#coarse-key").hidden = !layers.coarse
    $("#ghost-key").hidden = !layers.ghosts.length
  }

  /**
   * @param {Frame} frame
   * @param {Timeline} timeline
   */
  function drawWholeRun(frame, timeline) {
    const { theme } = appearance
    const x = wholeRunZoom.range ?? [timeline.start, timeline.end]
    const layers = new TimeLayers(frame, timeline, x, playhead.time, theme)
    const groups = curveGroups(frame, appearance)
    const norms = layers.curves(groups.ties)
    const labels = []
    const { topic_ties: splitting } = frame.theory
    if (appearance.shows("paper") && splitting)
      norms.lines.unshift(
        line(theme, "threshold", "paper", x, [splitting, splitting], theme.second),
      )
    if (appearance.shows("paper") && frame.settings.n_topics === 1) {
      const [limit, onset] = [frame.society.hopfield_norm, frame.theory.t_star]
      norms.lines.unshift(line(theme, "limit", "reference", x, [limit, limit], theme.muted))
      // t* is a time in this run only if nothing was changed in it.
      if (onset && !layers.events.length) {
        norms.lines.unshift(line(theme, "t*", "paper", [onset, onset], [0, 0.8], theme.second))
        labels.push({ x: onset, y: 0.92, text: "t*", color: theme.second, size: `${theme.type}px` })
      }
    }
    if (frame.theory_fails_at) {
      const [at, size] = [frame.theory_fails_at, `${1.2 * theme.type}px`]
      norms.lines.push(line(theme, "fails", "reference", [at, at], [0, 0.86], theme.ink))
      labels.push({ x: at, y: 0.92, text: "the theory fails from here", color: theme.ink, size })
    }
    norms.lines.push(...layers.marker(rewind.time))
    ties.describe = (time) => layers.describe(groups.ties, time)
    if (ties.ready(redraw))
      ties.draw({ x, y: [0, 1.05], ...norms, labels, marks: layers.interventions(0.03) })

    const likeness = layers.curves(groups.shape)
    for (const curve of likeness.lines) if (curve.name === "q_theory") curve.width *= 2
    const floor = (floors.shape = lowered(floors.shape, likeness.lines))
    likeness.lines.push(...layers.marker(rewind.time))
    shape.describe = (time) => layers.describe(groups.shape, time)
    if (shape.ready(redraw))
      shape.draw({ x, y: [floor, 1.05], ...likeness, marks: layers.interventions(floor + 0.03) })
    setText($("#shape-key"), ` (${reference(frame)})`)
    if (alignment.ready(redraw)) drawAlignment(frame, layers)
  }

  /**
   * @param {Frame} frame
   * @param {TimeLayers} layers
   */
  function drawAlignment({ theory: { t_star: onset, topic_level: level } }, layers) {
    const { theme } = appearance
    /** @type {Group[]} */
    const groups = [["lined up", ["alignment", "simulation", theme.ink]]]
    const [x, curves] = [[layers.start, layers.end], layers.curves(groups)]
    if (appearance.shows("paper") && level !== null) {
      curves.lines.push(line(theme, "level", "paper", x, [level, level], theme.second))
      if (onset && !layers.events.length)
        curves.lines.push(line(theme, "onset", "paper", [onset, onset], [0, 1], theme.second))
    }
    curves.lines.push(...layers.marker(rewind.time))
    alignment.describe = (time) => layers.describe(groups, time)
    alignment.draw({ x, y: [-0.05, 1.05], ...curves, marks: layers.interventions(-0.02) })
  }

  /**
   * The whole run creeps on by a pixel or so a frame, and drawing is the page's main cost.
   * @param {Frame} frame
   * @param {Timeline} timeline
   */
  function hasMoved(frame, timeline) {
    if (!wholeRunShown || !frame.playing || wholeRunShown.frame.society !== frame.society)
      return true
    const { frame: shown, time } = wholeRunShown
    const reframed = shown.applied !== frame.applied || shown.whole_run?.end !== timeline.end
    return reframed || Math.abs(playhead.time - time) > (timeline.end - timeline.start) / 100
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
