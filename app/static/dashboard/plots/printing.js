// A plot cannot be laid out afresh in time for the printer, so paper gets a picture of it.

/** @import { Page } from "../page.js" */
/** @import { Picture } from "./export_png.js" */
/** @import { Plot } from "./plot.js" */
import { $$, element, isShown, penOf, root } from "../../views/dom.js"
import { ofPlot, ofCanvas } from "./export_png.js"

/** @param {Picture} picture */
function copy({ image }) {
  const { width, height } = image
  const canvas = element("canvas", { className: "printed-copy", width, height })
  penOf(canvas).drawImage(image, 0, 0)
  return canvas
}

/**
 * @param {Page} page
 * @param {Record<string, Plot>} plots
 */
export function wirePrinting({ appearance }, plots) {
  let wasDark = false
  addEventListener("beforeprint", () => {
    wasDark = root.classList.contains("dark")
    root.classList.remove("dark")
    appearance.refresh()
    for (const plot of Object.values(plots))
      if (plot.view && isShown(plot.box)) plot.box.after(copy(ofPlot(plot)))
    for (const canvas of $$(".picture canvas:first-child").filter(isShown))
      canvas.parentElement?.after(copy(ofCanvas(canvas.id)))
  })
  addEventListener("afterprint", () => {
    for (const canvas of $$(".printed-copy")) canvas.remove()
    root.classList.toggle("dark", wasDark)
    appearance.refresh()
  })
}
