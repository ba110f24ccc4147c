// Drawing with mouse or finger on a square of cells.

import { penOf } from "../../views/dom.js"

/** @typedef {[x: number, y: number]} Point As shares of the square's side. */

/**
 * The square is centred in the canvas's box.
 * @param {HTMLCanvasElement} canvas
 * @param {(from: Point, to: Point) => void} move
 * @param {(completed: boolean) => void} end
 */
export function onStrokes(canvas, move, end) {
  /** @type {Point | null} */
  let last = null

  /** @param {PointerEvent} event */
  function extend({ clientX, clientY }) {
    const { x, y, width, height } = canvas.getBoundingClientRect()
    const side = Math.min(width, height)
    /** @type {Point} */
    const point = [0.5 + (clientX - x - width / 2) / side, 0.5 + (clientY - y - height / 2) / side]
    move(last ?? point, point)
    last = point
  }

  canvas.onpointerdown = (event) => {
    if (!event.isPrimary || event.button) return
    canvas.setPointerCapture(event.pointerId)
    extend(event)
  }
  canvas.onpointermove = (event) => last && event.isPrimary && extend(event)
  canvas.onpointerup = canvas.onpointercancel = ({ type, isPrimary }) => {
    if (!last || !isPrimary) return
    last = null
    end(type === "pointerup")
  }
}

/**
 * Sets every cell within `radius` of a line.
 * @param {Uint8Array} cells
 * @param {Point} from
 * @param {Point} to
 * @param {number} radius
 * @param {number} value
 */
export function stroke(cells, [x0, y0], [x1, y1], radius, value) {
  const [side, dx, dy] = [Math.sqrt(cells.length), x1 - x0, y1 - y0]
  for (let i = 0; i < cells.length; i += 1) {
    const [x, y] = [((i % side) + 0.5) / side - x0, (Math.floor(i / side) + 0.5) / side - y0]
    const along = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy) || 0))
    if (Math.hypot(x - along * dx, y - along * dy) < Math.max(radius, 0.6 / side)) cells[i] = value
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Uint8Array} cells
 * @param {string} ink
 * @param {string} ground
 */
export function showCells(canvas, cells, ink, ground) {
  const side = (canvas.width = canvas.height = Math.sqrt(cells.length))
  const pen = penOf(canvas)
  pen.fillStyle = ground
  pen.fillRect(0, 0, side, side)
  pen.fillStyle = ink
  cells.forEach((cell, i) => cell && pen.fillRect(i % side, Math.floor(i / side), 1, 1))
}
