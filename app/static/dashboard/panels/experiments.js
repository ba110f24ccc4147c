// The Experiments tab.

/** @import { ChartData as Chart, Replies } from "../../protocol/types.js" */
/** @import { Page } from "../page.js" */
/** @import { ChartPlot } from "../plots/chart.js" */
import { $, $$, element, fillTable, isStale, setText } from "../../views/dom.js"

const STATES = {
  running: "Computing. The live run goes on meanwhile.",
  done: "Done.",
  cancelled: "Cancelled. Run starts it afresh.",
  failed: "Failed.",
}

/** @param {"x" | "y"} axis */
const menuOf = (axis) => $(`#cell-form [name=${axis}]`, HTMLSelectElement)

/**
 * A map's cells as a menu per axis, for those who do not use a pointer.
 * @param {Chart} chart
 * @param {"x" | "y"} axis
 */
function offerCells(chart, axis) {
  const menu = menuOf(axis)
  const values = [...new Set(chart.cells.map((cell) => `${cell[axis]}`))]
  setText($(`#cell-${axis}-label`), chart[`${axis}_label`])
  if (isStale(menu, values))
    menu.replaceChildren(...values.map((value) => element("option", { value }, value)))
}

// On a phone they lie above the form. With a keyboard, the focus must stay in sight.
function scrollToResults() {
  if (matchMedia("(pointer: coarse)").matches) $(".results").scrollIntoView()
}

/**
 * @param {Page} page
 * @param {ChartPlot} plot
 * @param {ChartPlot} second
 */
export function wireExperiments({ connection, tabs }, plot, second) {
  const form = $("#experiment-form", HTMLFormElement)
  const cellForm = $("#cell-form")

  /** @param {Record<string, number | string>} cell */
  function runCell({ x, y }) {
    connection.send("run_cell", { x, y })
    tabs.show("live")
  }

  /** @type {Record<string, Replies["findings"]>} The latest of each experiment. */
  const results = {}
  const choice = () => $("#experiment-form [name=name]:checked", HTMLInputElement)

  function stopRunning() {
    for (const result of Object.values(results))
      if (result.state === "running") result.state = "cancelled"
  }

  function run() {
    const name = choice().value
    stopRunning()
    results[name] = { name, state: "running", progress: 0, reason: "", results: null }
    const [size, x, y] = ["size", "x", "y"].map((key) => String(new FormData(form).get(key)))
    connection.send("experiment", { name, size, x, y })
    show()
  }

  function show() {
    const findings = results[choice().value]
    if (!findings) return
    const { state, progress, reason, results: found } = findings
    const chart = found?.chart
    $("#experiment-progress", HTMLProgressElement).value = progress
    $("#experiment-cancel", HTMLButtonElement).disabled = state !== "running"
    setText($("#experiment-state"), STATES[state])
    setText($("#experiment-title"), choice().labels?.[0].querySelector("b")?.textContent ?? "")
    const unfinished =
      state === "failed"
        ? `Not run: ${reason}.`
        : state === "running"
          ? `Asking the societies: ${Math.round(100 * progress)}% done.`
          : "It was stopped before it had an answer."
    setText($("#experiment-answer"), state === "done" && found ? found.answer : unfinished)
    setText($("#experiment-method"), found?.method ?? "")
    $(".results").classList.toggle("blank", !chart)
    cellForm.hidden = !chart?.cells.length
    $("#experiments .scrolls").hidden = !found?.checks.length
    fillTable($("#experiment-checks"), found?.checks.length ? found.checks : [[]])
    const another = found?.second_chart ?? null
    $("#second-chart").hidden = !another
    plot.show(chart ?? null)
    second.show(another)
    if (!chart) return
    plot.box.style.cursor = chart.cells.length ? "pointer" : ""
    offerCells(chart, "x")
    offerCells(chart, "y")
  }

  // Nothing is shown empty: an experiment starts when it is first looked at.
  const showOrRun = () => (results[choice().value] ? show() : run())
  tabs.on("experiments", showOrRun)
  for (const radio of $$("#experiment-form [name=name]"))
    radio.onchange = () => {
      showOrRun()
      scrollToResults()
    }
  form.onsubmit = (event) => {
    event.preventDefault()
    run()
    scrollToResults()
  }
  plot.box.onclick = (event) => {
    const place = plot.locate(event)
    const cell = place && plot.cellAt(...place)
    if (!cell) return
    plot.hover(null)
    runCell(cell)
  }
  cellForm.onsubmit = (event) => {
    event.preventDefault()
    runCell({ x: menuOf("x").value, y: menuOf("y").value })
  }

  connection.on("welcome", () => {
    stopRunning() // the server gives an experiment up with its connection
    show()
  })
  connection.on("findings", (findings) => {
    results[findings.name] = findings
    if (findings.name === choice().value) show()
  })
}
