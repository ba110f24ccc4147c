// The items' colours, and mixtures of the theme's.

/** @import { Theme } from "./theme.js" */
import { data } from "./data.js"

/** @param {number} item */
export const itemColour = (item) => data.colours[item % data.colours.length]

/**
 * @param {number} item
 * @param {HTMLElement} node
 */
export function inColour(item, node) {
  node.style.setProperty("--item", itemColour(item))
  return node
}

/** @param {string} hex */
const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16))

/**
 * A colour between two, as [red, green, blue].
 * @param {string} from
 * @param {string} to
 * @param {number} share
 */
export function blend(from, to, share) {
  const [a, b] = [channels(from), channels(to)]
  return a.map((value, i) => Math.round(value + share * (b[i] - value)))
}

/** @type {(theme: Theme, opinion: number) => number[]} */
export const opinionColour = (theme, opinion) =>
  blend(theme.undecided, opinion > 0 ? theme.for : theme.against, Math.abs(opinion))
