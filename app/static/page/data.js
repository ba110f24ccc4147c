// The constants that views/markup.py writes into the page. A seat gets the first two only.

import { $ } from "../dom.js"

/**
 * @typedef {object} Step
 * @property {string} question
 * @property {string[]} choices
 * @property {number} answer Counted from 1.
 * @property {string} explanation
 * @property {string} control
 * @property {string} try_next
 * @property {string} stage
 * @property {string[]} beside
 * @property {string[]} overlays
 * @property {string[]} controls
 * @property {number} end The time at which its scene is over.
 */

/**
 * @type {Readonly<{
 *   version: string,
 *   colours: string[],
 *   plots: Record<string, object>,
 *   recalled: number,
 *   story: { text: string, until: number }[],
 *   max_upload_kb: number,
 *   drawing_side: number,
 *   max_drawings: number,
 *   max_speed: number,
 *   lessons: Record<string, { title: string, steps: Step[] }>,
 * }>}
 */
export const data = JSON.parse($("#script-data", HTMLScriptElement).text)
