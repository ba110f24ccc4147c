// Words and images as squares of cells, each 1 for ink or 0 for blank.

import { element, penOf } from "../../views/dom.js"

const MAX_IMAGE_MEGABYTES = 40
const OVERSAMPLING = 8 // some browsers only pick pixels when they shrink a picture
const MOST_LIKENESS = 0.55 // of one item with all the others together; past it they blur

/**
 * Each cell's mean opacity and darkness, from 0 to 1, with the picture laid on white.
 * @param {number} side
 * @param {(pen: CanvasRenderingContext2D, size: number) => void} draw
 */
function sample(side, draw) {
  const size = side * OVERSAMPLING
  const pen = penOf(element("canvas", { width: size, height: size }))
  draw(pen, size)
  const pixels = pen.getImageData(0, 0, size, size).data
  const [opacity, darkness] = [new Float32Array(side ** 2), new Float32Array(side ** 2)]
  for (let i = 0; i < size ** 2; i += 1) {
    const [red, green, blue, alpha] = pixels.subarray(4 * i, 4 * i + 4)
    const cell = Math.floor(i / size / OVERSAMPLING) * side + Math.floor((i % size) / OVERSAMPLING)
    const cover = alpha / 255 / OVERSAMPLING ** 2
    opacity[cell] += cover
    darkness[cell] += cover * (1 - (0.3 * red + 0.59 * green + 0.11 * blue) / 255)
  }
  return { opacity, darkness }
}

/**
 * As large as fits, with a line for each word.
 * @param {string} text
 * @param {number} side
 */
export function fromWords(text, side) {
  const lines = text.trim().split(/\s+/)
  const { opacity } = sample(side, (pen, size) => {
    pen.font = `900 ${(0.8 * size) / Math.max(lines.length, lines[0].length > 2 ? 1.5 : 1)}px sans-serif`
    pen.textAlign = "center"
    lines.forEach((line, k) => {
      const { actualBoundingBoxAscent: up, actualBoundingBoxDescent: down } = pen.measureText(line)
      pen.fillText(line, size / 2, (size * (k + 0.5)) / lines.length + (up - down) / 2, 0.96 * size)
    })
  })
  return Uint8Array.from(opacity, (cover) => +(cover > 0.4))
}

/** @param {number[]} values */
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/**
 * The level halfway between the dark cells' mean and the light ones'.
 * @param {number[]} values
 */
function divide(values) {
  let level = mean(values)
  for (let round = 0; round < 20; round += 1) {
    const sides = [values.filter((v) => v > level), values.filter((v) => v <= level)]
    if (sides.every(({ length }) => length)) level = mean(sides.map(mean))
  }
  return level
}

/**
 * The whole image, upright as the camera noted it. A cut-out of one colour becomes its shape.
 * @param {File} file
 * @param {number} side
 */
export async function fromImage(file, side) {
  if (file.size > MAX_IMAGE_MEGABYTES * 2 ** 20)
    throw new Error(`The image is larger than the limit of ${MAX_IMAGE_MEGABYTES} MB.`)
  const image = element("img", { src: URL.createObjectURL(file) })
  try {
    await image.decode()
  } catch {
    throw new Error("This browser cannot read that image; save it as JPEG or PNG.")
  } finally {
    URL.revokeObjectURL(image.src)
  }
  const { opacity, darkness } = sample(side, (pen, size) => {
    const scale = size / Math.max(image.width, image.height)
    const [width, height] = [scale * image.width, scale * image.height]
    pen.imageSmoothingQuality = "high"
    pen.drawImage(image, (size - width) / 2, (size - height) / 2, width, height)
  })
  const shades = Array.from(darkness, (dark, i) => dark / opacity[i])
  const solid = shades.filter((_, i) => opacity[i] > 0.5)
  const level = Math.max(...solid) - Math.min(...solid) < 0.15 ? -1 : divide(solid)
  return Uint8Array.from(shades, (shade, i) => +(opacity[i] > 0.5 && shade > level))
}

/**
 * Blank ground is the same in every drawing, and makes them alike. Speckled, it is not.
 * @param {Uint8Array} cells
 * @param {number} item
 */
export function speckled(cells, item) {
  let state = item + 1
  return cells.map((ink) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return ink || state >>> 31
  })
}

/**
 * The most alike two, if any item is too much like the others to be kept apart.
 * @param {Uint8Array[]} items
 */
export function tooAlike(items) {
  const overlaps = items.map((a) =>
    items.map((b) =>
      a === b ? 0 : a.reduce((sum, cell, i) => sum + (cell === b[i] ? 1 : -1), 0) / a.length,
    ),
  )
  const sizes = overlaps.map((row) => row.map(Math.abs))
  // Many small overlaps mostly cancel, so the two largest count.
  const worst = sizes.map((row) => [...row].sort((a, b) => b - a).slice(0, 2))
  if (worst.every(([first, second = 0]) => first + second <= MOST_LIKENESS)) return null
  const place = sizes.flat().indexOf(Math.max(...sizes.flat()))
  const [first, second] = [Math.floor(place / items.length), place % items.length]
  return { first, second, same: (1 + overlaps[first][second]) / 2 }
}
