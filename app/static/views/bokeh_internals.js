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
  return view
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
