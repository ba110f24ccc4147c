// Canvases that are drawn in CSS pixels, and can be drawn again at any resolution.

import { element, penOf } from "./dom.js"

/** @typedef {(pen: CanvasRenderingContext2D, width: number, height: number) => void} Painter */

/** @type {WeakMap<HTMLCanvasElement, Painter>} */
const painters = new WeakMap()

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Painter} painter
 * @param {number[]} [size] Its width and height, and its pixels to each of theirs.
 */
export function paint(canvas, painter, size) {
  const [across, up, scale] = size ?? [canvas.clientWidth, canvas.clientHeight, devicePixelRatio]
  const [width, height] = [Math.round(across * scale), Math.round(up * scale)]
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
  painters.set(canvas, painter)
  if (!width || !height) return
  const pen = penOf(canvas)
  pen.setTransform(scale, 0, 0, scale, 0, 0)
  pen.clearRect(0, 0, across, up)
  painter(pen, across, up)
}

/**
 * A sharp copy of what a canvas shows. One without a painter is made of whole pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {number[]} size As for `paint`.
 */
export function enlarged(canvas, size) {
  /** @type {Painter} */
  const inPixels = (pen, width, height) => {
    pen.imageSmoothingEnabled = false
    pen.drawImage(canvas, 0, 0, width, height)
  }
  const copy = element("canvas")
  paint(copy, painters.get(canvas) ?? inPixels, size)
  return copy
}
