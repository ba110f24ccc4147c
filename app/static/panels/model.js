// The Model tab: each symbol leads to its control, and the recall equation is solved by eye.

import { pointAt, showTab } from "./appearance.js"
import { ChartPlot } from "../plots/chart.js"
import { on } from "../stream/connection.js"
import { $, $$, setText } from "../dom.js"

const plot = new ChartPlot("fixed_points", $("#fixed-points-legend"), { paper: null, printed: "where it settles" })

for (const button of $$("[data-symbol]")) {
  const name = button.dataset.symbol
  const symbols = $$(`math .${name}`)
  const light = (lit) => () => symbols.forEach((symbol) => symbol.classList.toggle("lit", lit))
  button.onpointerenter = button.onfocus = light(true)
  button.onpointerleave = button.onblur = light(false)
  for (const target of [button, ...symbols]) {
    target.onclick = () => {
      showTab("live")
      const widget = $("input", pointAt(name))
      widget.focus()
      widget.addEventListener("blur", () => pointAt(null), { once: true })
    }
  }
}

on("frame", ({ fixed_points, settings }) => {
  if (!fixed_points) return
  plot.show(fixed_points)
  for (const value of $$("[data-value]")) setText(value, String(settings[value.dataset.value]))
})
