// The teacher's society and main plot, on plain canvases.

/** @import { SeatPacket } from "../../protocol/types.js" */
import { paint } from "../../views/canvas.js"
import { itemColour } from "../../views/colours.js"
import { data } from "../../views/data.js"
import { isStale, penOf, root } from "../../views/dom.js"
import { drawDots } from "../../views/dots.js"
import { formatWhole } from "../../views/format.js"
import { readTheme } from "../../views/theme.js"

const LEVELS = [data.nobody, -127, 0, 127]

let theme = readTheme()

/** @type {(bytes: Int8Array, person: number) => number} */
export const unpack = (bytes, person) => LEVELS[(bytes[person >> 2] >> (2 * (person & 3))) & 3]

/** @type {(frame: SeatPacket, person: number) => number} */
export const opinionOf = ({ society, side }, person) =>
  society.length === side ** 2 ? society[person] : unpack(society, person)

/**
 * @param {HTMLCanvasElement} canvas
 * @param {SeatPacket} frame
 */
export function drawSociety(canvas, frame) {
  root.classList.toggle("woven", frame.woven)
  if (isStale(canvas, root.className)) theme = readTheme()
  const opinions = Int8Array.from({ length: frame.side ** 2 }, (_, k) => opinionOf(frame, k))
  paint(canvas, (pen, width, height) => drawDots(pen, width, height, opinions, theme))
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {SeatPacket} frame
 */
export function drawCurves(canvas, { curves, items, span, blurred }) {
  const count = items.length
  const [width, height, pen] = [canvas.clientWidth, canvas.clientHeight, penOf(canvas)]
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio })
  pen.scale(devicePixelRatio, devicePixelRatio)
  const floor = curves.some((value, i) => i % (count + 1) && value < -38) ? -1 : -0.3
  const x = (/** @type {number} */ place) => 22 + ((width - 26) * (place + 127)) / 254
  const y = (/** @type {number} */ m) => 8 + ((height - 28) * (1 - m)) / (1 - floor)

  Object.assign(pen, {
    font: `13px ${theme.font}`,
    fillStyle: theme.muted,
    strokeStyle: theme.rule,
  })
  for (const level of [-1, 0, 1].filter((level) => level >= floor)) {
    pen.stroke(new Path2D(`M22 ${y(level)}H${width}`))
    pen.fillText(`${level}`, 4, y(level) + 4)
  }
  pen.fillText(`time ${formatWhole(span[0])}`, 22, height - 3)
  pen.textAlign = "right"
  pen.fillText(formatWhole(span[1]), width, height - 3)

  const starts = Array.from({ length: curves.length / (count + 1) }, (_, k) => k * (count + 1))
  for (let item = 0; item < count; item += 1) {
    const points = starts.map((at) => [x(curves[at]), y(curves[at + item + 1] / 127)])
    const edge = (/** @type {typeof Math.min} */ pick) =>
      points.map(([at], k) => [at, pick(points[k][1], points[k ^ 1][1])])
    const path = new Path2D()
    for (const [across, up] of blurred ? [...edge(Math.min), ...edge(Math.max).reverse()] : points)
      path.lineTo(across, up)
    Object.assign(pen, {
      strokeStyle: itemColour(items[item]),
      fillStyle: `${itemColour(items[item])}22`,
      lineWidth: 2,
      lineJoin: "round",
    })
    if (blurred) pen.fill(path)
    pen.stroke(path)
  }
}
