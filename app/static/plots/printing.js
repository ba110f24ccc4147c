// A plot cannot be laid out afresh in time for the printer, so paper gets a picture of it.

/** @import { Appearance } from "../page/appearance.js" */
/** @import { Picture } from "./pictures.js" */
/** @import { Plot } from "./plot.js" */
import { $$, element, isShown, penOf, root } from "../dom.js"
import { ofPlot, ofPortrait } from "./pictures.js"

/** @param {Picture} picture */
function copy({ image, width, height, smooth }) {
  const canvas = element("canvas", {
    className: "printed-copy",
    width: 3 * width,
    height: 3 * height,
  })
  const pen = penOf(canvas)
  pen.imageSmoothingEnabled = smooth
  pen.drawImage(image, 0, 0, canvas.width, canvas.height)
  return canvas
}

/** @param {{ appearance: Appearance, plots: Record<string, Plot> }} parts */
export function wirePrinting({ appearance, plots }) {
  let wasDark = false
  addEventListener("beforeprint", () => {
    wasDark = root.classList.contains("dark")
    root.classList.remove("dark")
    appearance.refresh()
    for (const plot of Object.values(plots))
      if (plot.view && isShown(plot.box)) plot.box.after(copy(ofPlot(plot)))
    for (const canvas of $$(".picture canvas:first-child").filter(isShown))
      canvas.parentElement?.after(copy(ofPortrait(canvas.id)))
  })
  addEventListener("afterprint", () => {
    for (const canvas of $$(".printed-copy")) canvas.remove()
    root.classList.toggle("dark", wasDark)
    appearance.refresh()
  })
}
