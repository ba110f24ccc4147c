// A frame is all that the packets so far add up to. Parts that have not changed stay the same objects.

/** @import { CurvesPatch, EventsPatch, Image, Intervention, Packet } from "./types.js" */
/** @import { Society, State, TimelinePatch } from "./types.js" */
import { data } from "../views/data.js"

/**
 * Points come in pairs: the extremes of a bucket of time, in the order of its trend.
 * @typedef {{ t: Float64Array, columns: Record<string, Float32Array> }} Curves
 */

/** @typedef {{ start: number, end: number, width: number, runs: Curves[] }} Timeline */

/**
 * Parts that have never been in sight are missing. Events are past and planned.
 * @typedef {State & Omit<Packet, "state" | "events" | "window" | "whole_run"> & {
 *   society: Society, events: Intervention[], window?: Timeline, whole_run?: Timeline }} Frame
 */

/**
 * How many points belong to pairs that end by a time.
 * @param {Float64Array} t
 * @param {number} time
 */
export function pointsUntil(t, time) {
  let count = 0
  while (count < t.length && t[count + 1] <= time) count += 2
  return count
}

/**
 * @param {Curves | undefined} before
 * @param {CurvesPatch} patch
 * @returns {Curves}
 */
function patchCurves(before, { keep, t, values, names }) {
  const old = names || !before ? { t: new Float64Array(), columns: {} } : before
  const [first, last] = keep.map((time) => pointsUntil(old.t, time))
  const kept = last - first
  const times = new Float64Array(kept + t.length)
  times.set(old.t.subarray(first, last))
  times.set(t, kept)
  const columns = (names ?? Object.keys(old.columns)).map((name, place, all) => {
    const column = new Float32Array(times.length)
    if (kept) column.set(old.columns[name].subarray(first, last))
    for (let i = 0; i < t.length; i += 1) {
      const value = values[i * all.length + place]
      column[kept + i] = value === data.gap ? NaN : value / data.curve_scale
    }
    return [name, column]
  })
  return { t: times, columns: Object.fromEntries(columns) }
}

/**
 * @param {Timeline | undefined} before
 * @param {TimelinePatch | undefined} patch
 */
function patchTimeline(before, patch) {
  if (!patch) return before
  const old = before?.runs ?? []
  return { ...patch, runs: patch.runs.map((run, k) => (run ? patchCurves(old[k], run) : old[k])) }
}

/**
 * @param {Intervention[]} events
 * @param {EventsPatch | undefined} patch
 */
function patchEvents(events, patch) {
  if (!patch) return events
  return [
    ...events.slice(0, patch.start),
    ...patch.added,
    ...events.slice(patch.start + patch.removed),
  ]
}

/**
 * @param {Frame | null} before Null for a connection's first packet, which leaves nothing out.
 * @param {Packet} packet
 */
export function nextFrame(before, { state, events, window, whole_run, ...whole }) {
  return /** @type {Frame} */ ({
    ...before,
    ...state,
    ...whole,
    events: patchEvents(before && !whole.society ? before.events : [], events),
    window: patchTimeline(before?.window, window),
    whole_run: patchTimeline(before?.whole_run, whole_run),
  })
}

/**
 * Ties are mutual, and nobody has one with themselves.
 * @param {Image} belowDiagonal
 */
export function mirrored(belowDiagonal) {
  const side = Math.ceil(Math.sqrt(2 * belowDiagonal.length))
  const square = new Int8Array(side * side)
  for (let i = 1, entry = 0; i < side; i += 1)
    for (let j = 0; j < i; j += 1)
      square[i * side + j] = square[j * side + i] = belowDiagonal[entry++]
  return square
}
