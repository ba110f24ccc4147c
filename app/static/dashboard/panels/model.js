// The Model tab: each symbol leads to its control, and the recall equation is solved by eye.

/** @import { ChartData as Chart } from "../../protocol/types.js" */
/** @import { Tabs } from "../../views/tabs.js" */
/** @import { Page } from "../page.js" */
/** @import { ChartPlot } from "../plots/chart.js" */
import { $, $$, attribute, setText } from "../../views/dom.js"
import { pointAt } from "../../views/pointing.js"

/**
 * @param {HTMLElement} button
 * @param {Tabs} tabs
 */
function wireSymbol(button, tabs) {
  const name = attribute(button, "data-symbol")
  const symbols = $$(`math .${name}`, Element)
  /** @param {boolean} lit */
  const light = (lit) => () => symbols.forEach((symbol) => symbol.classList.toggle("lit", lit))
  button.onpointerenter = button.onfocus = light(true)
  button.onpointerleave = button.onblur = light(false)

  function goToControl() {
    tabs.show("live")
    const control = pointAt(name)
    if (!control) return
    const widget = $("input", HTMLInputElement, control)
    widget.focus()
    widget.addEventListener("blur", () => pointAt(null), { once: true })
  }
  for (const target of [button, ...symbols]) target.addEventListener("click", goToControl)
}

/**
 * @param {Page} page
 * @param {ChartPlot} plot
 */
export function wireModel({ connection, tabs }, plot) {
  for (const button of $$("[data-symbol]")) wireSymbol(button, tabs)

  /** @type {Chart | null} */
  let shown = null
  plot.names = { ...plot.names, paper: null, printed: "where it settles" }
  connection.on("frame", ({ fixed_points, settings }) => {
    if (!fixed_points || $("#model").hidden) return
    if (fixed_points !== shown) plot.show((shown = fixed_points))
    for (const value of $$("[data-value]"))
      setText(value, String(settings[attribute(value, "data-value")]))
  })
}
