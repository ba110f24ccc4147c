// Fills the layers of a figure from views/plots.py, and gives it the page's theme and a tooltip.

import { on } from "../stream/connection.js"
import { $, data, root } from "../dom.js"

export const plots = {}

let theme = null

/** The stylesheet's variables, read once per change of appearance. */
export function look() {
  if (!theme) {
    const style = getComputedStyle(root)
    const names = ["card", "ink", "muted", "rule", "edge", "accent", "second", "for", "against", "trust", "distrust", "page"]
    theme = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]))
    theme.line = +style.getPropertyValue("--line")
    theme.type = Math.round(0.86 * parseFloat(style.fontSize))
    theme.font = style.fontFamily
  }
  return theme
}
on("appearance", () => (theme = null))

/** A line in the style of its source: the simulation, a theory, a reference or a ghost. */
export function line(name, source, xs, ys, color) {
  const weight = Math.round(look().line)
  const width = weight * ({ paper: 0.75, mean_field: 2.2, reference: 0.5 }[source] ?? 1)
  const dash = { paper: [3 * weight, 3 * weight], mean_field: [1, 5 * weight] }[source] ?? []
  return { name, xs, ys, color, width, alpha: source === "ghost" ? 0.25 : 1, dash }
}

export class Plot {
  /** `describe(x, y)` gives the tooltip's lines. */
  constructor(name, describe) {
    this.name = name
    this.describe = describe
    this.box = $(`[data-plot=${name}]`)
    this.view = this.figure = this.pointer = this.styledAs = null
    this.filled = new Set()
    this.box.onpointermove = this.box.onpointerdown = (event) => this.hover(event)
    this.box.onpointerleave = this.box.onpointercancel = () => this.hover(null)
    plots[name] = this
  }

  /**
   * Whether the figure is in sight and ready to draw on. If it is not there yet, it is made, and
   * then `redraw` is called. `variant` names it in the page's data.
   */
  ready(redraw, variant = this.name) {
    if (this.box.closest("[hidden]")) return false
    if (variant !== this.variant && !this.embedding) this.embedding = this.embed(variant).then(redraw)
    return !this.embedding
  }

  async embed(variant) {
    this.view?.remove()
    this.view = this.figure = this.styledAs = null
    this.box.replaceChildren()
    const [view] = (await Bokeh.embed.embed_item(data.plots[variant], this.box)).roots
    Object.assign(this, { variant, view, figure: view.model, embedding: null })
    this.onEmbedded?.()
  }

  layer(kind) {
    return this.figure.renderers.find(({ data_source }) => data_source.name.endsWith(kind)).data_source
  }

  /** Layers are lists of rows; see views/plots.py for their columns. */
  draw({ x, y, ...layers }) {
    if (this.styledAs !== look()) this.style()
    this.drawing = true
    if (x) this.figure.x_range.setv({ start: x[0], end: x[1] })
    this.figure.y_range.setv({ start: y[0], end: y[1] })
    this.drawing = false
    for (const kind of ["boxes", "bands", "lines", "marks", "labels"]) {
      const rows = layers[kind] ?? []
      if (!rows.length && !this.filled.delete(kind)) continue
      if (rows.length) this.filled.add(kind)
      const source = this.layer(kind)
      const keys = Object.keys(rows[0] ?? source.data)
      source.data = Object.fromEntries(keys.map((key) => [key, rows.map((row) => row[key])]))
    }
    if (this.pointer) this.hover(this.pointer)
  }

  style() {
    const { muted, rule, edge, type, font } = (this.styledAs = look())
    for (const axis of [...this.figure.below, ...this.figure.left]) {
      axis.setv({
        axis_line_color: edge,
        major_tick_line_color: edge,
        major_label_text_color: muted,
        major_label_text_font: font,
        major_label_text_font_size: `${type}px`,
        axis_label_text_color: muted,
        axis_label_text_font: font,
        axis_label_text_font_size: `${type + 1}px`,
      })
    }
    for (const grid of this.figure.center) grid.grid_line_color = rule
  }

  /** The data coordinates under a pointer, or null outside the axes. */
  locate({ clientX, clientY }) {
    const view = this.view
    if (!view) return null
    const { left, top } = view.el.getBoundingClientRect()
    const [sx, sy] = [clientX - left, clientY - top]
    return view.frame.bbox.contains(sx, sy) ? [view.frame.x_scale.invert(sx), view.frame.y_scale.invert(sy)] : null
  }

  hover(pointer) {
    this.pointer = pointer
    const place = pointer && this.locate(pointer)
    const lines = place ? this.describe(...place) : []
    const tip = $("#tooltip")
    tip.hidden = !lines.length
    if (tip.hidden) return
    tip.textContent = lines.join("\n")
    const left = pointer.clientX + 14 + tip.offsetWidth < innerWidth ? pointer.clientX + 14 : pointer.clientX - 14 - tip.offsetWidth
    tip.style.left = `${Math.max(0, left)}px`
    tip.style.top = `${Math.min(pointer.clientY + 14, innerHeight - tip.offsetHeight)}px`
  }
}
