// A frame is all that the packets so far add up to. Parts that have not changed stay the same objects.

/** @import { Chart, CurvesPatch, Image, Intervention, Packet } from "./packet.js" */
/** @import { Society, State, StoryPatch, StretchPatch } from "./packet.js" */
import { CURVE_SCALE, GAP } from "./packet.js"

/**
 * Points come in pairs: the extremes of a bucket of time, in the order of its trend.
 * @typedef {{ t: Float64Array, columns: Record<string, Float32Array> }} Curves
 */

/** @typedef {{ start: number, end: number, width: number, runs: Curves[] }} Stretch */

/**
 * What has never been in sight is missing.
 * @typedef {object} Parts
 * @property {number} number
 * @property {Society} society
 * @property {Intervention[]} story Past and planned.
 * @property {Stretch} [window]
 * @property {Stretch} [whole_run]
 * @property {Image} [opinions]
 * @property {Image} [sample]
 * @property {Image} [topics]
 * @property {Image} [heat_map]
 * @property {Chart} [fixed_points]
 */

/** @typedef {State & Parts} Frame */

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
      column[kept + i] = value === GAP ? NaN : value / CURVE_SCALE
    }
    return [name, column]
  })
  return { t: times, columns: Object.fromEntries(columns) }
}

/**
 * @param {Stretch | undefined} before
 * @param {StretchPatch | undefined} patch
 */
function patchStretch(before, patch) {
  if (!patch) return before
  const old = before?.runs ?? []
  return { ...patch, runs: patch.runs.map((run, k) => (run ? patchCurves(old[k], run) : old[k])) }
}

/**
 * @param {Intervention[]} story
 * @param {StoryPatch | undefined} patch
 */
function patchStory(story, patch) {
  if (!patch) return story
  return [
    ...story.slice(0, patch.start),
    ...patch.added,
    ...story.slice(patch.start + patch.removed),
  ]
}

/**
 * @param {Frame | null} before Null for a connection's first packet, which leaves nothing out.
 * @param {Packet} packet
 */
export function nextFrame(before, { state, story, window, whole_run, ...whole }) {
  return /** @type {Frame} */ ({
    ...before,
    ...state,
    ...whole,
    story: patchStory(before && !whole.society ? before.story : [], story),
    window: patchStretch(before?.window, window),
    whole_run: patchStretch(before?.whole_run, whole_run),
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
