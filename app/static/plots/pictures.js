// A plot as a picture for slides: with its title and legend, on the page's background.

import { on } from "../stream/connection.js"
import { $, $$, download, element } from "../dom.js"
import { look, plots } from "./plot.js"

const SCALE = 3
const MARGIN = 14
const SQUARE = 480

const boxOf = (name) => plots[name]?.box ?? $(`#${name}`)

/** The plot at three times its size on screen, so that it stays sharp on a wall. */
function render(name) {
  if (!plots[name]) return { image: boxOf(name), width: SQUARE, height: SQUARE }
  const { view } = plots[name]
  const { width, height } = view.bbox
  const repaint = () => (view.canvas_view.resize(), view.request_repaint(), view.paint())
  // Bokeh has no other way to be told a resolution.
  const real = Object.getOwnPropertyDescriptor(window, "devicePixelRatio")
  window.devicePixelRatio = SCALE
  repaint()
  const image = view.export("png", true).canvas
  Object.defineProperty(window, "devicePixelRatio", real)
  repaint()
  return { image, width, height }
}

function drawKey(pen, key, x, y) {
  const sample = getComputedStyle(key, "::before")
  const isMark = key.classList.contains("printed")
  pen.lineWidth = parseFloat(sample.borderTopWidth)
  pen.strokeStyle = sample.borderTopColor
  pen.globalAlpha = sample.opacity
  pen.setLineDash({ dashed: [6, 4], dotted: [3, 3] }[sample.borderTopStyle] ?? [])
  if (isMark) pen.fillText("◆", x + 5, y)
  else pen.stroke(new Path2D(`M${x} ${y}h20`))
  pen.globalAlpha = 1
  pen.fillText(key.textContent, x + 25, y)
  return x + 40 + pen.measureText(key.textContent).width
}

function save(name) {
  const { image, width, height } = render(name)
  const { card, ink, font, type } = look()
  const holder = boxOf(name).closest(".card")
  const keys = $$(".key", holder).filter((key) => key.checkVisibility())
  const top = keys.length ? 5 * type : 3 * type
  const canvas = element("canvas", { width: SCALE * (width + 2 * MARGIN), height: SCALE * (height + top + MARGIN) })
  const pen = canvas.getContext("2d")
  pen.fillStyle = card
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.scale(SCALE, SCALE)
  Object.assign(pen, { fillStyle: ink, textBaseline: "middle", font: `600 ${1.3 * type}px ${font}` })
  pen.fillText($("h2", holder).textContent.replace("mμ", "m"), MARGIN, 1.6 * type)
  pen.font = `${type}px ${font}`
  keys.reduce((x, key) => drawKey(pen, key, x, 3.6 * type), MARGIN)
  pen.imageSmoothingEnabled = name in plots
  pen.drawImage(image, MARGIN, top, width, height)
  canvas.toBlob((blob) => download(`${name}.png`, blob))
}

for (const button of $$("[data-picture]")) button.onclick = () => save(button.dataset.picture)

on("save-dialog", () => {
  for (const button of $$("[data-picture]")) {
    const name = button.dataset.picture
    button.hidden = !boxOf(name).checkVisibility() || (name in plots && !plots[name].view)
  }
})
