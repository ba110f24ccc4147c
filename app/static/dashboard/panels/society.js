// The society at this moment: its opinions, its items, its ties, and how well each item is stored.

/** @import { Frame } from "../../protocol/frame.js" */
/** @import { Image, Society } from "../../protocol/types.js" */
/** @import { Theme } from "../../views/appearance.js" */
/** @import { Page } from "../page.js" */
import { mirrored } from "../../protocol/frame.js"
import { blend, inColour, opinionColour } from "../../views/colours.js"
import { data } from "../../views/data.js"
import { $, $$, element, isShown, penOf, setText } from "../../views/dom.js"
import { formatValue, itemLabel } from "../../views/format.js"

/** @typedef {ReturnType<typeof palettesFor>} Palettes */

/**
 * One pixel per byte value, from a function of the value between −1 and 1.
 * @param {(value: number) => number[]} colourAt
 */
function palette(colourAt) {
  const bytes = new Uint8ClampedArray(256 * 4)
  for (let value = data.nobody + 1; value < 128; value += 1)
    bytes.set([...colourAt(value / 127), 255], 4 * (value - data.nobody))
  return new Uint32Array(bytes.buffer)
}

/** @param {Theme} theme */
function palettesFor(theme) {
  return {
    theme,
    opinions: palette((g) => opinionColour(theme, g)),
    // The root brings out young, weak ties.
    ties: palette((k) =>
      blend(theme.page, k > 0 ? theme.trust : theme.distrust, Math.sqrt(Math.abs(k))),
    ),
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Image} values
 * @param {Uint32Array} colours
 */
function paint(canvas, values, colours, width = Math.sqrt(values.length)) {
  const height = values.length / width
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
  const image = new ImageData(width, height)
  const pixels = new Uint32Array(image.data.buffer)
  for (let i = 0; i < values.length; i += 1) pixels[i] = colours[values[i] - data.nobody]
  penOf(canvas).putImageData(image, 0, 0)
}

/**
 * @param {Society} society
 * @param {Palettes} palettes
 */
function drawItems({ items, names }, palettes) {
  const caption = (/** @type {number} */ k) => `${k + 1} ${names[k]}`.trim()
  const figures = items.map((item, k) => {
    const canvas = element("canvas", {
      role: "img",
      ariaLabel: `Who is for and against ${itemLabel(names, k)}`,
    })
    paint(canvas, item, palettes.opinions)
    if (canvas.width > 32) canvas.style.imageRendering = "auto" // it is shown smaller than it is
    return inColour(k, element("figure", {}, element("figcaption", {}, caption(k)), canvas))
  })
  const bars = items.map((_, k) => {
    const parts = [element("b", { title: names[k] }, caption(k)), element("span"), element("small")]
    return inColour(k, element("div", { className: "bar" }, ...parts))
  })
  $("#items").replaceChildren(...figures)
  $("#items").classList.toggle("many", items.length > 3)
  $("#memory").replaceChildren(...bars)
  const keys = items.map((_, k) =>
    inColour(k, element("span", { className: "key" }, names[k] ? caption(k) : itemLabel(names, k))),
  )
  $("#item-keys").replaceChildren(...(items.length <= 6 ? keys : []))
}

/**
 * A strip for each topic.
 * @param {Frame} frame
 * @param {Palettes} palettes
 */
function drawTopics({ topics, settings }, palettes) {
  const [box, count, inNews] = [$("#topics"), +settings.n_topics, +settings.news_topics]
  if (!topics || !isShown(box) || topics.length % count) return
  if (box.dataset.shape !== `${count} ${inNews}`) {
    box.dataset.shape = `${count} ${inNews}`
    const rows = Array.from({ length: count }, (_, k) => [
      element(
        "span",
        {},
        `Topic ${k + 1} `,
        element("small", {}, k < inNews ? "in the news" : "silent"),
      ),
      element("canvas", { role: "img", ariaLabel: `Opinions on topic ${k + 1}` }),
    ])
    box.replaceChildren(...rows.flat())
  }
  const people = topics.length / count
  $$("canvas", HTMLCanvasElement, box).forEach((canvas, k) =>
    paint(canvas, topics.subarray(k * people, (k + 1) * people), palettes.opinions, people),
  )
}

/**
 * @param {Frame} frame
 * @param {Palettes} palettes
 */
function draw({ opinions, heat_map, memory, threshold, on_air, settings }, palettes) {
  if ($("#live").hidden) return
  if (opinions && isShown($("#opinions")))
    paint($("#opinions", HTMLCanvasElement), opinions, palettes.opinions)
  if (heat_map && isShown($("#heat-map")))
    paint($("#heat-map", HTMLCanvasElement), mirrored(heat_map), palettes.ties)
  $$("#items figure").forEach((figure, k) => figure.classList.toggle("on-air", k === on_air))

  const full = Math.max(1.5 * threshold, Math.min(1, 1.4 / memory.length) * settings.j0)
  /** @param {number} value */
  const percent = (value) => `${Math.round((100 * value) / full)}%`
  $$("#memory .bar").forEach((row, k) => {
    const [, bar, number] = $$("*", HTMLElement, row)
    const stored = memory[k]
    bar.style.setProperty("--filled", percent(stored))
    bar.style.setProperty("--threshold", percent(threshold))
    setText(number, formatValue(Math.max(0, stored), 2))
  })
  setText($("#threshold"), formatValue(threshold, 2))
}

/** @param {Page} page */
export function wireSociety({ connection, appearance }) {
  /** @type {Palettes | null} */
  let cached = null
  const palettes = () =>
    cached?.theme === appearance.theme ? cached : (cached = palettesFor(appearance.theme))

  connection.on("society", (society) => drawItems(society, palettes()))
  connection.on("frame", (frame) => draw(frame, palettes()))
  connection.on("frame", (frame) => drawTopics(frame, palettes()))
  appearance.on("change", () => {
    const { frame } = connection
    if (!frame) return
    drawItems(frame.society, palettes())
    draw(frame, palettes())
    drawTopics(frame, palettes())
  })
}
