// The constants that server/pages.py writes into the page. A seat gets those before `limits`.

import { $ } from "./dom.js"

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
 * See assets/story.toml.
 * @typedef {object} StoryStep
 * @property {"faces" | "crowd"} view
 * @property {string} text
 * @property {string} action
 * @property {string} after
 * @property {string} [otherwise] If the reader's own reminder has failed.
 * @property {number[][] | "all"} [ties]
 * @property {boolean} [flips]
 * @property {boolean} [points]
 * @property {boolean} [damages]
 * @property {number} until
 */

/**
 * @type {Readonly<{
 *   version: string,
 *   colours: string[],
 *   lookalikes: Record<string, string>,
 *   pass: number,
 *   commands: Record<string, { max_bytes: number, max_attachment: number, is_input: boolean }>,
 *   piece_bytes: number,
 *   curve_scale: number,
 *   gap: number,
 *   nobody: number,
 *   limits: Record<string, number>,
 *   plots: Record<string, object>,
 *   recalled: number,
 *   theory_fails: string,
 *   story: StoryStep[],
 *   lessons: Record<string, { title: string, steps: Step[] }>,
 * }>}
 */
export const data = JSON.parse($("#script-data", HTMLScriptElement).text)
