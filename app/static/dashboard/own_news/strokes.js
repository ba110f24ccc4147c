// Drawing with mouse or finger on a square of cells.

import { penOf } from "../../views/dom.js"

/** @typedef {[x: number, y: number]} Point As shares of the square's side. */

const PALM = 60 // pixels across
const PEN_NEARBY = 1000 // milliseconds after a pen was seen, in which a touch is the hand that holds it
const ERASER = 32 // the bit in `buttons`

/**
 * The square is centred in the canvas's box. Each finger draws a stroke of its own.
 * @param {HTMLCanvasElement} canvas
 * @param {(from: Point, to: Point, erasing: boolean) => void} move
 * @param {(completed: boolean) => void} end
 */
export function onStrokes(canvas, move, end) {
  /** @type {Map<number, { point: Point, drawn: boolean }>} By pointer. */
  const strokes = new Map()
  let penSeenAt = -Infinity

  /** @type {(event: PointerEvent) => Point} */
  function pointOf({ clientX, clientY }) {
    const { x, y, width, height } = canvas.getBoundingClientRect()
    const side = Math.min(width, height)
    return [0.5 + (clientX - x - width / 2) / side, 0.5 + (clientY - y - height / 2) / side]
  }

  /** @param {PointerEvent} event */
  function isHand({ pointerType, width, height, timeStamp }) {
    if (pointerType === "pen") penSeenAt = timeStamp
    return (
      pointerType === "touch" &&
      (Math.max(width, height) > PALM || timeStamp - penSeenAt < PEN_NEARBY)
    )
  }

  /** @param {PointerEvent} event */
  function extend(event) {
    const last = strokes.get(event.pointerId)
    if (isHand(event) || !last) return
    const between = event.getCoalescedEvents?.() ?? []
    for (const point of (between.length ? between : [event]).map(pointOf)) {
      move(last.point, point, Boolean(event.buttons & ERASER))
      Object.assign(last, { point, drawn: true })
    }
  }

  const takesTouch = () => getComputedStyle(canvas).touchAction === "none"
  canvas.onpointerdown = (event) => {
    if (isHand(event) || (event.button && event.pointerType === "mouse")) return
    canvas.setPointerCapture(event.pointerId)
    strokes.set(event.pointerId, { point: pointOf(event), drawn: false })
    if (event.pointerType !== "touch") extend(event) // a palm may land before its pen is seen
  }
  canvas.onpointermove = extend
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    const [last, completed] = [strokes.get(event.pointerId), event.type === "pointerup"]
    if (last && !last.drawn && completed) extend(event)
    if (strokes.delete(event.pointerId) && !strokes.size) end(completed)
  }
  // A quick stroke would count as a fling, and the next tap as stopping it.
  canvas.addEventListener("touchmove", (event) => takesTouch() && event.preventDefault())
  canvas.oncontextmenu = () => !strokes.size // a pen or finger that rests opens no menu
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
