// All that leans on private parts of BokehJS, which comes by a script tag and without types.

import { $ } from "./dom.js"

/** @typedef {any} BokehObject The library, or one of its models or views. */

/**
 * Returns the figure's view. The page connects while Bokeh is still loading.
 * @param {object} item
 * @param {HTMLElement} box
 * @returns {Promise<BokehObject>}
 */
export async function embed(item, box) {
  if (!("Bokeh" in window)) await new Promise((go) => $("#bokeh").addEventListener("load", go))
  const [view] = (await Reflect.get(window, "Bokeh").embed.embed_item(item, box)).roots
  // Bokeh takes a button that is held for 300 ms for a press, and ignores the drag that follows.
  // People take longer to aim, and it has no option for this.
  const gestures = view.canvas_view?.ui_event_bus?.ui_gestures
  if (gestures) gestures.constructor.press_threshold = 1e9
  lighten(view)
  return view
}

const NEVER_SHOWN = ["decimated_glyph", "selection_glyph", "nonselection_glyph", "muted_glyph"]

/**
 * Bokeh is made for plots that seldom change. With each picture it would do much that ours never
 * need, and which took more time than the drawing.
 * @param {BokehObject} view
 */
function lighten(view) {
  const nothing = () => {}
  // It looks for a CSS variable behind each colour and font, and we set none.
  let visual = view.visuals.outline_line
  while (visual && !Object.hasOwn(visual, "_get_css_value")) visual = Object.getPrototypeOf(visual)
  if (visual) visual._get_css_value = () => ""

  for (const renderer of view.computed_renderer_views ?? []) {
    // It rewrites a stylesheet for each part, to place an element that holds nothing.
    renderer.update_position = nothing
    if (renderer.el) renderer.el.style.display = "none"
    // It prepares every glyph five times over, in case it is selected or muted.
    for (const glyph of NEVER_SHOWN.map((name) => renderer[name]).filter(Boolean))
      for (const step of ["set_data", "set_visuals", "after_visuals", "map_data"])
        glyph[step] = nothing
  }

  // It outlines each label in a transparent colour.
  if (view.canvas_view?.primary) view.canvas_view.primary.ctx.strokeText = nothing
  // It reads and writes styles, for things that never change here.
  for (const element of view.element_views ?? []) element.reposition = nothing
  Object.defineProperty(view, "base_font_size", { value: view.base_font_size })

  // It wipes a second canvas, which is empty unless a stretch is being chosen.
  const overlays = view.canvas_view?.overlays
  if (!overlays) return
  const showOverlays = (/** @type {boolean} */ shown) => {
    overlays.el.style.display = shown ? "" : "none"
    overlays.clear = shown ? Object.getPrototypeOf(overlays).clear : nothing
  }
  showOverlays(false)
  for (const { overlay: box } of view.model.toolbar.tools)
    box?.change.connect(() => showOverlays(box.visible))
}

/** @type {(view: BokehObject) => { width: number, height: number }} Of the area within the axes. */
export const innerSize = (view) => view.frame.bbox

/**
 * The data coordinates under a pointer, or null outside the axes.
 * @param {BokehObject} view
 * @param {MouseEvent} pointer
 * @returns {[x: number, y: number] | null}
 */
export function locate({ el, frame }, { clientX, clientY }) {
  const { left, top } = el.getBoundingClientRect()
  const [sx, sy] = [clientX - left, clientY - top]
  return frame.bbox.contains(sx, sy) ? [frame.x_scale.invert(sx), frame.y_scale.invert(sy)] : null
}

/**
 * The figure at a multiple of its size. Bokeh has no other way to be told a resolution.
 * @param {BokehObject} view
 * @param {number} scale
 * @returns {{ image: HTMLCanvasElement, width: number, height: number }}
 */
export function render(view, scale) {
  function repaint() {
    view.canvas_view.resize()
    view.request_repaint()
    view.paint()
  }
  const real = Object.getOwnPropertyDescriptor(window, "devicePixelRatio")
  window.devicePixelRatio = scale
  repaint()
  const image = view.export("png", true).canvas
  if (real) Object.defineProperty(window, "devicePixelRatio", real)
  repaint()
  return { image, width: view.bbox.width, height: view.bbox.height }
}
