// The society at this moment: its opinions, its items, its ties, and how well each item is stored.

import { current, on } from "../stream/connection.js"
import { $, $$, count, element, formatValue, inColour, setText } from "../dom.js"
import { look } from "../plots/plot.js"

const NOBODY = -128
const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16))

/** A colour between two, as [red, green, blue]. */
export function blend(from, to, share) {
  const [a, b] = [channels(from), channels(to)]
  return a.map((value, i) => Math.round(value + share * (b[i] - value)))
}

/** One pixel per byte value, from a function of the value between −1 and 1. */
function palette(colourAt) {
  const bytes = new Uint8ClampedArray(256 * 4)
  for (let value = NOBODY + 1; value < 128; value += 1) bytes.set([...colourAt(value / 127), 255], 4 * (value - NOBODY))
  return new Uint32Array(bytes.buffer)
}

let palettes = null
function currentPalettes() {
  const theme = look()
  if (palettes?.theme !== theme) {
    palettes = {
      theme,
      opinions: palette((g) => blend(theme.against, theme.for, (g + 1) / 2)),
      // The root brings out young, weak ties.
      ties: palette((k) => blend(theme.page, k > 0 ? theme.trust : theme.distrust, Math.sqrt(Math.abs(k)))),
    }
  }
  return palettes
}

function paint(canvas, values, colours) {
  const side = Math.sqrt(values.length)
  if (canvas.width !== side) canvas.width = canvas.height = side
  const image = new ImageData(side, side)
  const pixels = new Uint32Array(image.data.buffer)
  for (let i = 0; i < values.length; i += 1) pixels[i] = colours[values[i] - NOBODY]
  canvas.getContext("2d").putImageData(image, 0, 0)
}

function drawItems() {
  const { items } = current.society
  const figure = (item, k) => {
    const canvas = element("canvas", { role: "img", ariaLabel: `Who is for and against item ${k + 1}` })
    paint(canvas, item, currentPalettes().opinions)
    if (canvas.width > 32) canvas.style.imageRendering = "auto" // it is shown smaller than it is
    return inColour(k, element("figure", {}, element("figcaption", {}, `${k + 1}`), canvas))
  }
  const bar = (k) => element("div", { className: "bar" }, element("b", {}, `${k + 1}`), element("span"), element("small"))
  $("#items").replaceChildren(...items.map(figure))
  $("#items").classList.toggle("many", items.length > 3)
  $("#memory").replaceChildren(...count(items.length).map((k) => inColour(k, bar(k))))
}

function draw({ opinions, heat_map, memory, threshold, on_air, settings }) {
  if ($("#live").hidden) return
  paint($("#opinions"), opinions, currentPalettes().opinions)
  paint($("#heat-map"), heat_map, currentPalettes().ties)
  $$("#items figure").forEach((figure, k) => figure.classList.toggle("on-air", k === on_air))
  $(".portraits").classList.toggle("pictures", settings.pattern_kind === "pictures")

  const full = Math.max(1.5 * threshold, Math.min(1, 1.4 / memory.length) * settings.j0)
  const percent = (value) => `${Math.round((100 * value) / full)}%`
  $$("#memory .bar").forEach(({ children: [, bar, number] }, k) => {
    bar.style.setProperty("--filled", percent(memory[k]))
    bar.style.setProperty("--threshold", percent(threshold))
    setText(number, formatValue(Math.max(0, memory[k]), 2))
  })
  setText($("#threshold"), formatValue(threshold, 2))
}

on("society", drawItems)
on("frame", draw)
on("appearance", () => {
  if (!current.frame) return
  drawItems()
  draw(current.frame)
})
