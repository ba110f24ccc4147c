// An image as a square of cells, each 1 for ink or 0 for blank.

import { element, penOf } from "../../views/dom.js"

const MAX_MEGABYTES = 40
const LONGEST_SIDE = 480 // at which a pencil line still shows
const THIN = 14 // pixels of that; a line is at most twice as wide
const SPECK = 3 // pixels; a mark of no more is dust or grain

/** @typedef {{ width: number, height: number, values: Float32Array }} Plane */

/** @type {(values: Float32Array) => number} */
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/** @type {(values: Float32Array, share: number) => number} */
const quantile = (values, share) => values.slice().sort()[Math.floor(share * (values.length - 1))]

/**
 * The level halfway between the mean of the values above it and the mean of those below.
 * @param {Float32Array} values
 */
function divide(values) {
  let level = (quantile(values, 0.001) + quantile(values, 0.999)) / 2
  for (let round = 0; round < 8; round += 1) {
    const sides = [values.filter((v) => v > level), values.filter((v) => v <= level)]
    if (sides.every(({ length }) => length)) level = (mean(sides[0]) + mean(sides[1])) / 2
  }
  return level
}

/**
 * Each value combined with those within a square around it.
 * @param {Plane} plane
 * @param {number} reach
 * @param {(a: number, b: number) => number} combine
 * @returns {Plane}
 */
function spread({ width, height, values }, reach, combine) {
  for (const [step, length] of [
    [1, width],
    [width, height],
  ]) {
    const before = values
    values = before.map((value, i) => {
      const place = Math.floor(i / step) % length
      for (let k = -reach; k <= reach; k += 1)
        if (k)
          value = combine(
            value,
            before[i + step * (Math.min(length - 1, Math.max(0, place + k)) - place)],
          )
      return value
    })
  }
  return { width, height, values }
}

/**
 * How light each pixel is, from 0 to 1. What is transparent takes the shade opposite to the rest.
 * @param {HTMLImageElement} image
 * @returns {Plane}
 */
function lightness(image) {
  const scale = LONGEST_SIDE / Math.max(image.width, image.height)
  const [width, height] = [image.width, image.height].map((side) => Math.ceil(scale * side))
  const pen = penOf(element("canvas", { width, height }))
  pen.imageSmoothingQuality = "high"
  pen.drawImage(image, 0, 0, width, height)
  const { data } = pen.getImageData(0, 0, width, height)
  const opacity = Float32Array.from({ length: width * height }, (_, i) => data[4 * i + 3] / 255)
  const shades = opacity.map(
    (_, i) => (0.3 * data[4 * i] + 0.59 * data[4 * i + 1] + 0.11 * data[4 * i + 2]) / 255,
  )
  const ground = +!(mean(shades.filter((_, i) => opacity[i] > 0.5)) > 0.8)
  return { width, height, values: shades.map((shade, i) => ground + opacity[i] * (shade - ground)) }
}

/**
 * Thin lines on paper, however unevenly it is lit; or null if the image is something else.
 * @param {Plane} plane
 */
function linesOf(plane) {
  const paper = spread(spread(plane, THIN, Math.max), THIN, Math.min).values
  const depth = paper.map((light, i) => 1 - plane.values[i] / Math.max(light, 0.05))
  const level = Math.max(0.07, 0.7 * divide(depth))
  const marks = depth.map((value) => +(value > level))
  const around = spread({ ...plane, values: marks }, 3, (a, b) => a + b).values
  const lines = marks.map((mark, i) => +(mark > 0 && around[i] > SPECK))
  const isClean =
    quantile(depth, 0.7) < level / 2 && quantile(paper, 0.01) > 0.35 * quantile(paper, 0.9)
  return isClean && mean(lines) > 0.002 && mean(lines) < 0.2 ? lines : null
}

/**
 * Lines if there are any, dark or light; else the darker parts, unless they are most of it.
 * @param {Plane} plane
 */
function inkOf(plane) {
  const lines =
    linesOf(plane) ?? linesOf({ ...plane, values: plane.values.map((light) => 1 - light) })
  if (lines) return lines
  const smooth = spread(plane, 2, (a, b) => a + b).values
  const level = divide(smooth)
  const dark = smooth.map((light) => +(light < level))
  return mean(dark) > 0.65 ? dark.map((ink) => 1 - ink) : dark
}

/**
 * The centre and side of the square to keep: the whole image, or a small subject in it.
 * @param {Plane} ink
 */
function frame({ width, height, values }) {
  const inked = Float32Array.from(values.keys()).filter((i) => values[i])
  if (inked.length > 0.15 * values.length) return [width / 2, height / 2, Math.max(width, height)]
  const [across, up] = [inked.map((i) => i % width), inked.map((i) => Math.floor(i / width))].map(
    (places) => [quantile(places, 0.002), quantile(places, 0.998)],
  )
  const side = 1.1 * Math.max(8, across[1] - across[0], up[1] - up[0])
  return [(across[0] + across[1]) / 2, (up[0] + up[1]) / 2, side]
}

/**
 * Upright as the camera noted it.
 * @param {File} file
 * @param {number} side
 */
export async function fromImage(file, side) {
  if (file.size > MAX_MEGABYTES * 2 ** 20)
    throw new Error(`The image is larger than the limit of ${MAX_MEGABYTES} MB.`)
  const image = element("img", { src: URL.createObjectURL(file) })
  try {
    await image.decode()
  } catch {
    throw new Error("This browser cannot read that image; save it as JPEG or PNG.")
  } finally {
    URL.revokeObjectURL(image.src)
  }
  const plane = lightness(image)
  const ink = { ...plane, values: inkOf(plane) }
  if (!ink.values.includes(1)) throw new Error("That image is all of one shade.")
  const [x, y, extent] = frame(ink)

  /** @param {Plane} source */
  function reduce({ width, height, values }) {
    const offsets = [0.125, 0.375, 0.625, 0.875]
    return Uint8Array.from({ length: side ** 2 }, (_, cell) => {
      /** @type {(centre: number, place: number) => number[]} */
      const samples = (centre, place) =>
        offsets.map((offset) => Math.floor(centre + ((place + offset) / side - 0.5) * extent))
      const columns = samples(x, cell % side).filter((at) => at >= 0 && at < width)
      const rows = samples(y, Math.floor(cell / side)).filter((at) => at >= 0 && at < height)
      return +(rows.flatMap((row) => columns.filter((at) => values[row * width + at])).length >= 8)
    })
  }

  // Lines are thickened until they are two cells wide, unless that would make a blot of them.
  const isThin =
    mean(spread(ink, Math.ceil(extent / side), Math.min).values) < 0.2 * mean(ink.values)
  const thickened = isThin
    ? [1, 0.6, 0.3].map((cells) =>
        reduce(spread(ink, Math.round((cells * extent) / side), Math.max)),
      )
    : []
  return thickened.find((cells) => mean(Float32Array.from(cells)) < 0.4) ?? reduce(ink)
}
