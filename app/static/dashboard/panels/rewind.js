// Going back to an earlier moment, which is chosen on the plots.

/** @import { Page } from "../page.js" */
/** @import { Plot } from "../plots/plot.js" */
import { $, root } from "../../views/dom.js"

/**
 * @param {Page} page
 * @param {Plot[]} plots Those against time.
 * @returns {{ time: number | null }} The moment that is being chosen, if any.
 */
export function wireRewind({ connection, appearance, stage, tabs }, plots) {
  const form = $("#rewind-form")
  const slider = $("#rewind-slider", HTMLInputElement)
  const box = $("#rewind-time", HTMLInputElement)
  /** @type {{ time: number | null }} */
  const choice = { time: null }
  const now = () => connection.frame?.time ?? 0

  /** @param {number | null} time Null stops choosing. */
  function mark(time) {
    choice.time = time
    form.hidden = time === null
    root.classList.toggle("rewinding", time !== null)
    slider.value = String(time)
    appearance.refresh()
  }

  /** @param {number} time */
  function choose(time) {
    box.value = String(Math.min(now(), +Math.max(0, time).toFixed(now() > 300 ? 0 : 1)))
    mark(+box.value)
  }

  function fitSlider() {
    Object.assign(slider, { max: now(), step: now() > 300 ? 1 : 0.1 })
  }

  $("#rewind-open").onclick = () => {
    if (choice.time !== null) return mark(null)
    connection.send("play", { playing: false })
    tabs.show("live")
    if (!plots.some(({ name }) => name === stage.name)) stage.show("agreement")
    fitSlider()
    choose((now() + (connection.frame?.window?.start ?? 0)) / 2)
    slider.focus()
  }
  $("#rewind-close").onclick = () => mark(null)
  addEventListener("keydown", ({ key }) => key === "Escape" && !form.hidden && mark(null))
  connection.on("frame", () => form.hidden || fitSlider())
  connection.on("society", () => form.hidden || mark(null))
  slider.oninput = () => choose(+slider.value)
  box.oninput = () => mark(parseFloat(box.value.replace(",", ".")) || 0)
  for (const plot of plots) {
    plot.box.addEventListener("click", (event) => {
      const place = !form.hidden && plot.locate(event)
      if (place) choose(place[0])
    })
  }
  form.onsubmit = (event) => {
    event.preventDefault()
    connection.send("rewind", { time: box.value })
  }
  return choice
}
