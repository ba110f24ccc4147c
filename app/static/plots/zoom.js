// A time axis follows the run until the user zooms, and then stays where they put it.

import { on, send } from "../stream/connection.js"
import { $ } from "../dom.js"

export class Zoom {
  /** `plots` share the axis. `redraw` shows the latest frame again. */
  constructor(view, plots, redraw) {
    this.range = null
    const button = $(`[data-follow=${view}]`)
    let timer = null
    const set = (range) => {
      this.range = range
      button.hidden = !range
      clearTimeout(timer)
      // The server sends the chosen stretch, in as much detail as it has.
      timer = setTimeout(() => send("zoom", { view, start: range?.[0], end: range?.[1] }), range ? 80 : 0)
      requestAnimationFrame(redraw)
    }
    button.onclick = () => set(null)
    on("society", () => this.range && set(null))

    for (const plot of plots) {
      plot.box.ondblclick = () => set(null)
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
