// The constants that views/markup.py writes into the page.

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
 *   plots: Record<string, object>,
 *   version: string,
 *   colours: string[],
 *   recalled: number,
 *   story: { text: string, until: number }[],
 *   max_upload_kb: number,
 *   max_speed: number,
 *   lessons: Record<string, { title: string, steps: Step[] }>,
 * }>}
 */
export const data = JSON.parse($("#script-data", HTMLScriptElement).text)
