// The stylesheet's colours and sizes, for what is drawn on a canvas.

import { root } from "./dom.js"

/** @typedef {ReturnType<typeof readTheme>} Theme */

export const prefersDark = () => matchMedia("(prefers-color-scheme: dark)").matches

export function readTheme() {
  const style = getComputedStyle(root)
  /** @param {string} name */
  const variable = (name) => style.getPropertyValue(`--${name}`).trim()
  return {
    page: variable("page"),
    card: variable("card"),
    ink: variable("ink"),
    muted: variable("muted"),
    rule: variable("rule"),
    edge: variable("edge"),
    accent: variable("accent"),
    second: variable("second"),
    for: variable("for"),
    undecided: variable("undecided"),
    against: variable("against"),
    trust: variable("trust"),
    distrust: variable("distrust"),
    line: +variable("line"),
    type: Math.round(0.86 * parseFloat(style.fontSize)),
    font: style.fontFamily,
  }
}
