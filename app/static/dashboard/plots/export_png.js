// A plot as a picture for slides: with its title and legend, on the page's background.

/** @import { Theme } from "../../views/theme.js" */
/** @import { Page } from "../page.js" */
/** @import { Plot } from "./plot.js" */
import { render } from "../../views/bokeh_internals.js"
import { enlarged } from "../../views/canvas.js"
import { $, $$, attribute, download, element, isShown, penOf } from "../../views/dom.js"

/**
 * @typedef {object} Picture
 * @property {HTMLCanvasElement} image
 * @property {number} width
 * @property {number} height
 */

const SCALE = 3
const MARGIN = 14
const SQUARE = 480

/**
 * The plot at three times its size on screen, so that it stays sharp on a wall.
 * @param {Plot} plot
 * @returns {Picture}
 */
export const ofPlot = ({ view }) => render(view, SCALE)

/**
 * @param {string} id
 * @returns {Picture}
 */
export function ofCanvas(id) {
  const size = id === "network" ? [1.4 * SQUARE, SQUARE] : [SQUARE, SQUARE]
  const image = enlarged($(`#${id}`, HTMLCanvasElement), [...size, SCALE])
  return { image, width: size[0], height: size[1] }
}

/**
 * Returns where the next key goes.
 * @param {CanvasRenderingContext2D} pen
 * @param {HTMLElement} key
 * @param {number} x
 * @param {number} y
 */
function drawKey(pen, key, x, y) {
  const sample = getComputedStyle(key, "::before")
  const isMark = key.classList.contains("printed")
  pen.lineWidth = parseFloat(sample.borderTopWidth)
  pen.strokeStyle = sample.borderTopColor
  pen.globalAlpha = +sample.opacity
  pen.setLineDash({ dashed: [6, 4], dotted: [3, 3] }[sample.borderTopStyle] ?? [])
  if (isMark) pen.fillText("◆", x + 5, y)
  else pen.stroke(new Path2D(`M${x} ${y}h20`))
  pen.globalAlpha = 1
  pen.fillText(key.innerText, x + 25, y)
  return x + 40 + pen.measureText(key.innerText).width
}

/**
 * @param {Picture} picture
 * @param {Element} holder The card that has its title and legend.
 * @param {Theme} theme
 */
function compose({ image, width, height }, holder, { card, ink, font, type }) {
  const keys = $$(".key", HTMLElement, holder).filter(isShown)
  const top = keys.length ? 5 * type : 3 * type
  const canvas = element("canvas")
  const pen = penOf(canvas)
  const drawKeys = () => {
    pen.font = `${type}px ${font}`
    return keys.reduce((x, key) => drawKey(pen, key, x, 3.6 * type), MARGIN)
  }
  // A first pass finds the legend's width, and setting the size wipes it.
  canvas.width = SCALE * Math.max(width + 2 * MARGIN, Math.ceil(drawKeys()))
  canvas.height = SCALE * (height + top + MARGIN)
  pen.fillStyle = card
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.scale(SCALE, SCALE)
  pen.fillStyle = ink
  pen.textBaseline = "middle"
  pen.font = `600 ${1.3 * type}px ${font}`
  pen.fillText($("h2", HTMLElement, holder).innerText, MARGIN, 1.6 * type)
  drawKeys()
  pen.drawImage(image, MARGIN, top, width, height)
  return canvas
}

/**
 * @param {Page} page
 * @param {Partial<Record<string, Plot>>} plots
 */
export function wirePngExport({ appearance, dialogs }, plots) {
  for (const button of $$("[data-picture]")) {
    const name = attribute(button, "data-picture")
    const plot = plots[name]
    const box = plot?.box ?? $(`#${name}`)
    button.onclick = () => {
      const picture = plot ? ofPlot(plot) : ofCanvas(name)
      const canvas = compose(picture, box.closest(".card") ?? box, appearance.theme)
      canvas.toBlob((blob) => blob && download(`${name}.png`, blob))
    }
    dialogs.on("save-dialog", () => {
      button.hidden = !isShown(box) || Boolean(plot && !plot.view)
    })
  }
}
