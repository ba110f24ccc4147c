// Fills the layers of a figure from views/plots.py, and gives it the page's theme and a tooltip.

/** @import { Appearance } from "../../views/appearance.js" */
/** @import { BokehObject } from "../../views/bokeh_internals.js" */
/** @import { Theme } from "../../views/theme.js" */
import { embed, locate } from "../../views/bokeh_internals.js"
import { data } from "../../views/data.js"
import { $, isInUse, setText } from "../../views/dom.js"

/** @typedef {number[] | Float32Array | Float64Array} Numbers */
/** @typedef {{ left: number, right: number, bottom: number, top: number, color: string }} Box */
/** @typedef {{ xs: Numbers, ys: Numbers, color: string }} Band */
/** @typedef {Band & { name: string, width: number, alpha: number, dash: number[] }} Line */

/**
 * @typedef {object} Mark
 * @property {number} x
 * @property {number} y
 * @property {string} marker
 * @property {number} size
 * @property {string} color
 * @property {string} edge
 */

/** @typedef {{ x: number, y: number, text: string, color: string, size: string }} Label */

/**
 * @typedef {object} Layers
 * @property {Box[]} [boxes]
 * @property {Band[]} [bands]
 * @property {Line[]} [lines]
 * @property {Mark[]} [marks]
 * @property {Label[]} [labels]
 */

/** @type {(keyof Layers)[]} */
const LAYERS = ["boxes", "bands", "lines", "marks", "labels"]

/**
 * A line in the style of its source: the simulation, a theory, a reference or a ghost.
 * @param {Theme} theme
 * @param {string} name
 * @param {string} source
 * @param {Numbers} xs
 * @param {Numbers} ys
 * @param {string} color
 * @returns {Line}
 */
export function line(theme, name, source, xs, ys, color) {
  const weight = Math.round(theme.line)
  const width =
    weight * ({ paper: 0.75, marker: 1.5, mean_field: 2.2, reference: 0.5 }[source] ?? 1)
  const dash = { paper: [3 * weight, 3 * weight], mean_field: [1, 5 * weight] }[source] ?? []
  return { name, xs, ys, color, width, alpha: source === "ghost" ? 0.25 : 1, dash }
}

export class Plot {
  /** @type {BokehObject} */
  view = null
  /** @type {BokehObject} */
  figure = null
  /** Whether the axes are being moved by `draw`, and not by the user. */
  drawing = false
  /** @type {(x: number, y: number) => string[]} Gives the tooltip's lines. */
  describe = () => []
  onEmbedded = () => {}

  #variant = ""
  /** @type {Promise<void> | null} */
  #embedding = null
  /** @type {Theme | null} */
  #styledAs = null
  /** @type {MouseEvent | null} */
  #pointer = null
  /** @type {Set<keyof Layers>} */
  #filled = new Set()

  /**
   * @param {string} name
   * @param {Appearance} appearance
   */
  constructor(name, appearance) {
    this.name = name
    this.appearance = appearance
    this.box = $(`[data-plot=${name}]`)
    // On the way down, since Bokeh keeps the events of a drag to itself.
    for (const type of /** @type {const} */ (["pointermove", "pointerdown"]))
      this.box.addEventListener(type, (event) => this.hover(event), true)
    this.box.onpointerleave = this.box.onpointercancel = () => this.hover(null)
  }

  /**
   * Whether the figure is in sight and ready to draw on. If it is not there yet, it is made, and
   * then `redraw` is called. `variant` names it in the page's data.
   * @param {() => void} redraw
   */
  ready(redraw, variant = this.name === "agreement" ? "large" : "small") {
    if (!isInUse(this.box)) return false
    if (variant !== this.#variant) this.#embedding ??= this.#embed(variant).then(redraw)
    return !this.#embedding
  }

  /** @param {string} variant */
  async #embed(variant) {
    this.view?.remove()
    this.view = this.figure = this.#styledAs = null
    this.box.replaceChildren()
    this.view = await embed(data.plots[variant], this.box)
    this.figure = this.view.model
    this.#variant = variant
    this.#embedding = null
    this.onEmbedded()
  }

  /**
   * @param {keyof Layers} kind
   * @returns {BokehObject} Its data source.
   */
  layer(kind) {
    /** @type {BokehObject[]} */
    const renderers = this.figure.renderers
    return renderers.find(({ data_source }) => data_source.name.endsWith(kind)).data_source
  }

  /** @param {{ x?: number[], y: number[] } & Layers} content The axes' ends, and rows by layer. */
  draw({ x, y, ...layers }) {
    if (this.#styledAs !== this.appearance.theme) this.#style()
    this.drawing = true
    if (x) this.figure.x_range.setv({ start: x[0], end: x[1] })
    this.figure.y_range.setv({ start: y[0], end: y[1] })
    this.drawing = false
    for (const kind of LAYERS) {
      /** @type {Record<string, unknown>[]} */
      const rows = layers[kind] ?? []
      if (!rows.length && !this.#filled.delete(kind)) continue
      if (rows.length) this.#filled.add(kind)
      const source = this.layer(kind)
      const keys = Object.keys(rows[0] ?? source.data)
      source.data = Object.fromEntries(keys.map((key) => [key, rows.map((row) => row[key])]))
    }
    if (this.#pointer) this.hover(this.#pointer)
  }

  #style() {
    const { muted, rule, edge, type, font } = (this.#styledAs = this.appearance.theme)
    for (const axis of [...this.figure.below, ...this.figure.left]) {
      axis.setv({
        axis_line_color: edge,
        major_tick_line_color: edge,
        major_label_text_color: muted,
        major_label_text_font: font,
        major_label_text_font_size: `${type}px`,
        axis_label_text_color: muted,
        axis_label_text_font: font,
        axis_label_text_font_size: `${type}px`,
      })
    }
    this.figure.min_border_right = Math.round(1.3 * type) // half of a label of five digits
    this.figure.renderers.at(-1).glyph.text_font = { value: font }
    for (const grid of this.figure.center) grid.grid_line_color = rule
  }

  /** @param {MouseEvent} pointer */
  locate(pointer) {
    return this.view ? locate(this.view, pointer) : null
  }

  /** @param {MouseEvent | null} pointer */
  hover(pointer) {
    this.#pointer = pointer
    const place = pointer && this.locate(pointer)
    const lines = place ? this.describe(...place) : []
    const tip = $("#tooltip")
    tip.hidden = !lines.length
    if (!pointer || tip.hidden) return
    setText(tip, lines.join("\n"))
    const { clientX: x, clientY: y } = pointer
    const left = x + 14 + tip.offsetWidth < innerWidth ? x + 14 : x - 14 - tip.offsetWidth
    tip.style.left = `${Math.max(0, left)}px`
    tip.style.top = `${Math.min(y + 14, innerHeight - tip.offsetHeight)}px`
  }
}
