// A time axis follows the run until the user zooms, and then stays where they put it.

/** @import { Page } from "../page.js" */
/** @import { Plot } from "./plot.js" */
import { $$ } from "../../views/dom.js"

/**
 * @param {Element | null} node
 * @returns {boolean} Whether the wheel has something to scroll here.
 */
function scrolls(node) {
  if (!node) return false
  const may = node === document.documentElement || getComputedStyle(node).overflowY === "auto"
  return (may && node.scrollHeight > node.clientHeight + 1) || scrolls(node.parentElement)
}

export class Zoom {
  /** @type {number[] | null} */
  range = null

  /**
   * @param {Page} page
   * @param {"window" | "whole_run"} view
   * @param {Plot[]} plots They share the axis.
   * @param {() => void} redraw Shows the latest frame again.
   */
  constructor({ connection, subscription }, view, plots, redraw) {
    const buttons = $$(`[data-follow=${view}]`)
    let timer = 0
    /** @param {number[] | null} range */
    const set = (range) => {
      this.range = range
      for (const button of buttons) button.hidden = !range
      clearTimeout(timer)
      // The server sends the chosen stretch, in as much detail as it has.
      timer = setTimeout(() => subscription.zoom(view, range), range ? 80 : 0)
      requestAnimationFrame(redraw)
    }
    for (const button of buttons) button.onclick = () => set(null)
    connection.on("society", () => this.range && set(null))

    for (const plot of plots) {
      plot.box.ondblclick = () => set(null)
      // Bokeh would keep the wheel to itself.
      const spare = (/** @type {Event} */ event) => scrolls(plot.box) && event.stopPropagation()
      plot.box.addEventListener("wheel", spare, { capture: true, passive: true })
      plot.onEmbedded = () => {
        const { x_range: axis, toolbar } = plot.figure
        axis.setv({ min_interval: 1, max_interval: 1e9 })
        axis.change.connect(() => plot.drawing || set([axis.start, axis.end]))
        // On a touch screen a drag must scroll the page; two fingers still zoom.
        if (matchMedia("(pointer: coarse)").matches) toolbar.setv({ active_drag: null })
      }
    }
  }
}
