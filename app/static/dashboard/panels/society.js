// The society at this moment: its opinions, its items, its ties, and how well each item is stored.

/** @import { Frame } from "../../protocol/frame.js" */
/** @import { Society } from "../../protocol/types.js" */
/** @import { Theme } from "../../views/theme.js" */
/** @import { Page } from "../page.js" */
import { mirrored } from "../../protocol/frame.js"
import { blend, inColour } from "../../views/colours.js"
import { $, $$, element, isInUse, isStale, root, setText } from "../../views/dom.js"
import { opinionPalette, palette, putPixels } from "../../views/dots.js"
import { formatValue, itemLabel } from "../../views/format.js"
import { PeopleGrid } from "../people/grid.js"

const FEW_LETTERS = 30 // of all names together, that fit a small panel
const MANY_LETTERS = 70

/** @type {(names: string[], item: number) => (string | HTMLElement)[]} */
const caption = (names, k) => [
  `${k + 1}`,
  element("span", { className: "item-name", dir: "auto" }, ` ${names[k]}`),
]

/**
 * @param {Society} society
 * @param {Theme} theme
 */
function drawItems({ items, names }, theme) {
  const letters = names.join("").length
  root.classList.toggle("many-names", letters > FEW_LETTERS)
  root.classList.toggle("long-names", letters > MANY_LETTERS)
  if (isStale($("#items"), names)) {
    /** @type {(make: (item: number) => HTMLElement) => HTMLElement[]} */
    const each = (make) =>
      items.map((_, k) => inColour(k, Object.assign(make(k), { title: names[k] })))
    const picture = (/** @type {number} */ k) =>
      element("canvas", { role: "img", ariaLabel: `Who is for and against ${itemLabel(names, k)}` })
    const bar = () => [element("span"), element("small")]
    const key = (/** @type {number} */ k) =>
      names.some(Boolean) ? caption(names, k) : [itemLabel(names, k)]
    $("#items").replaceChildren(
      ...each((k) =>
        element("figure", {}, element("figcaption", {}, ...caption(names, k)), picture(k)),
      ),
    )
    $("#items").classList.toggle("many", items.length > 3)
    $("#memory").replaceChildren(
      ...each((k) =>
        element("div", { className: "bar" }, element("b", {}, ...caption(names, k)), ...bar()),
      ),
    )
    $("#item-keys").replaceChildren(
      ...(items.length <= 8 ? each((k) => element("span", { className: "key" }, ...key(k))) : []),
    )
  }
  $$("#items canvas", HTMLCanvasElement).forEach((canvas, k) => {
    putPixels(canvas, items[k], opinionPalette(theme))
    canvas.style.imageRendering = canvas.width > 32 ? "auto" : "pixelated"
  })
}

/**
 * A strip for each topic.
 * @param {Frame} frame
 * @param {Theme} theme
 */
function drawTopics({ topics, settings }, theme) {
  const [box, count, inNews] = [$("#topics"), +settings.n_topics, +settings.news_topics]
  if (!topics || !isInUse(box) || topics.length % count) return
  if (isStale(box, [count, inNews])) {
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
    putPixels(canvas, topics.subarray(k * people, (k + 1) * people), opinionPalette(theme), people),
  )
}

/** @param {Frame} frame */
function drawMemory({ memory, threshold, settings }) {
  if (!isInUse($("#memory"))) return
  const full = Math.max(1.5 * threshold, Math.min(1, 1.4 / memory.length) * settings.j0)
  /** @param {number} value */
  const percent = (value) => `${Math.round((100 * value) / full)}%`
  $$("#memory .bar").forEach((row, k) => {
    const [bar, number] = $$(":scope > :is(span, small)", HTMLElement, row)
    bar.style.setProperty("--filled", percent(memory[k]))
    bar.style.setProperty("--threshold", percent(threshold))
    setText(number, formatValue(Math.max(0, memory[k]), 2))
  })
  setText($("#threshold"), formatValue(threshold, 2))
}

/** @param {Page} page */
export function wireSociety({ connection, appearance, subscription }) {
  const grid = new PeopleGrid((person) => subscription.pointAt(person))
  const heatMap = $("#heat-map", HTMLCanvasElement)
  let tieColours = new Uint32Array()

  function draw() {
    const [{ frame }, { theme }] = [connection, appearance]
    if (!frame || $("#live").hidden) return
    grid.show(frame, theme)
    if (frame.heat_map && isInUse(heatMap)) putPixels(heatMap, mirrored(frame.heat_map), tieColours)
    $$("#items figure").forEach((figure, k) =>
      figure.classList.toggle("on-air", k === frame.on_air),
    )
    drawMemory(frame)
    drawTopics(frame, theme)
  }

  function restyle() {
    const [{ frame }, { theme }] = [connection, appearance]
    // The root brings out young, weak ties.
    tieColours = palette((k) =>
      blend(theme.page, k > 0 ? theme.trust : theme.distrust, Math.sqrt(Math.abs(k))),
    )
    if (frame) drawItems(frame.society, theme)
    draw()
  }

  connection.on("society", ({ woven }) => {
    if (woven === root.classList.contains("woven")) return restyle()
    root.classList.toggle("woven", woven)
    appearance.refresh()
  })
  connection.on("frame", draw)
  appearance.on("change", restyle)
}
