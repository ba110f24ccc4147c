// A square of people, each a dot in the colour of their opinion.

/** @import { Theme } from "./theme.js" */
import { opinionColour } from "./colours.js"
import { data } from "./data.js"
import { element, penOf } from "./dom.js"

const SMALLEST_DOT = 4 // device pixels; smaller people are drawn as squares

/** @type {WeakMap<Theme, Uint32Array>} */
const palettes = new WeakMap()
const scratch = { pixels: element("canvas"), mask: element("canvas"), maskFor: "" }

/**
 * One pixel per byte value, from a function of the value between −1 and 1.
 * @param {(value: number) => number[]} colourAt
 */
export function palette(colourAt) {
  const bytes = new Uint8ClampedArray(256 * 4)
  for (let value = data.nobody + 1; value < 128; value += 1)
    bytes.set([...colourAt(value / 127), 255], 4 * (value - data.nobody))
  return new Uint32Array(bytes.buffer)
}

/** @param {Theme} theme */
export function opinionPalette(theme) {
  const colours = palettes.get(theme) ?? palette((g) => opinionColour(theme, g))
  palettes.set(theme, colours)
  return colours
}

/**
 * A pixel for each value.
 * @param {HTMLCanvasElement} canvas
 * @param {Int8Array} values
 * @param {Uint32Array} colours
 */
export function putPixels(canvas, values, colours, width = Math.sqrt(values.length)) {
  const height = values.length / width
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
  const image = new ImageData(width, height)
  const pixels = new Uint32Array(image.data.buffer)
  for (let i = 0; i < values.length; i += 1) pixels[i] = colours[values[i] - data.nobody]
  penOf(canvas).putImageData(image, 0, 0)
  return canvas
}

/**
 * Thousands of circles are drawn once, and then cut out of each picture.
 * @param {number} side
 * @param {number} pixels
 */
function mask(side, pixels) {
  if (scratch.maskFor === `${side} ${pixels}`) return scratch.mask
  scratch.maskFor = `${side} ${pixels}`
  const [pen, step] = [
    penOf(Object.assign(scratch.mask, { width: pixels, height: pixels })),
    pixels / side,
  ]
  for (let i = 0; i < side * side; i += 1) {
    pen.beginPath()
    pen.arc(((i % side) + 0.5) * step, (Math.floor(i / side) + 0.5) * step, 0.45 * step, 0, 7)
    pen.fill()
  }
  return scratch.mask
}

/**
 * Returns where a person stands. The square is centred.
 * @param {CanvasRenderingContext2D} pen
 * @param {number} width
 * @param {number} height
 * @param {Int8Array} opinions
 * @param {Theme} theme
 * @returns {(person: number) => number[]} Their x, y and radius.
 */
export function drawDots(pen, width, height, opinions, theme) {
  const [side, scale] = [Math.sqrt(opinions.length), pen.getTransform().a]
  const pixels = Math.floor(Math.min(width, height) * scale)
  const size = pixels / scale
  const [left, top] = [width, height].map(
    (whole) => Math.floor((whole * scale - pixels) / 2) / scale,
  )
  pen.imageSmoothingEnabled = pixels < side
  pen.drawImage(putPixels(scratch.pixels, opinions, opinionPalette(theme)), left, top, size, size)
  if (pixels >= SMALLEST_DOT * side) {
    pen.globalCompositeOperation = "destination-in"
    pen.drawImage(mask(side, pixels), left, top, size, size)
    pen.globalCompositeOperation = "source-over"
  }
  const step = size / side
  return (i) => [
    left + ((i % side) + 0.5) * step,
    top + (Math.floor(i / side) + 0.5) * step,
    step / 2,
  ]
}
