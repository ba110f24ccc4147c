// Words as a square of cells, each 1 for ink or 0 for blank.

import { element, penOf, root } from "../../views/dom.js"

const OVERSAMPLING = 4
const LETTERS_PER_LINE = 6 // narrower ones could not be read from the back of a room

/** @param {string} text */
function toLines(text) {
  /** @type {(word: string) => string[]} */
  const letters = (word) => word.match(/\P{M}\p{M}*(?:\u200d\P{M}\p{M}*)*/gu) ?? []
  const most = Math.max(LETTERS_PER_LINE, Math.ceil(letters(text).length / 4))
  /** @type {string[][]} */
  const lines = []
  for (const word of text.trim().split(/\s+/).map(letters)) {
    const [last, each] = [lines.at(-1), Math.ceil(word.length / Math.ceil(word.length / most))]
    if (last && last.length + word.length < most) last.push(" ", ...word)
    else
      for (let k = 0; k < word.length; k += each)
        lines.push([
          ...word.slice(k, k + each),
          ...(k + each < word.length && /^[a-zà-ÿа-я]/i.test(word[0]) ? "-" : ""),
        ])
  }
  return lines.map((line) => line.join(""))
}

/**
 * As large as fits. An emoji keeps its darker parts, or it would be a plain disc.
 * @param {string} text
 * @param {number} side
 */
export function fromWords(text, side) {
  const [size, lines] = [side * OVERSAMPLING, toLines(text)]
  const pen = penOf(element("canvas", { width: size, height: size }))
  pen.font = `700 100px ${getComputedStyle(root).fontFamily}`
  if ("letterSpacing" in pen) pen.letterSpacing = "4px"
  const boxes = lines.map((line) => pen.measureText(line))
  const width = Math.max(
    ...boxes.map((box) => box.actualBoundingBoxLeft + box.actualBoundingBoxRight),
  )
  const heights = boxes.map(
    (box) => box.actualBoundingBoxAscent + box.actualBoundingBoxDescent + 12,
  )
  const height = heights.reduce((sum, each) => sum + each, 0)
  const [across, up] = [(0.95 * size) / width, (0.98 * size) / height]
  const stretch = Math.min(up, 1.7 * across)
  pen.setTransform(
    Math.min(across, 1.15 * up),
    0,
    0,
    stretch,
    size / 2,
    (size - stretch * height) / 2,
  )
  boxes.forEach(
    (
      { actualBoundingBoxLeft: left, actualBoundingBoxRight: right, actualBoundingBoxAscent: top },
      k,
    ) => {
      pen.fillText(lines[k], (left - right) / 2, top + 6)
      pen.translate(0, heights[k])
    },
  )
  const { data } = pen.getImageData(0, 0, size, size)
  const cover = new Float32Array(side ** 2)
  for (let i = 0; i < size ** 2; i += 1) {
    const cell = Math.floor(i / size / OVERSAMPLING) * side + Math.floor((i % size) / OVERSAMPLING)
    if (data[4 * i + 1] < 170) cover[cell] += data[4 * i + 3] / 255 / OVERSAMPLING ** 2
  }
  return Uint8Array.from(cover, (share) => +(share > 0.45))
}
