// The Experiments tab.

/** @import { Tabs } from "../page/tabs.js" */
/** @import { ChartPlot } from "../plots/chart.js" */
/** @import { Connection } from "../stream/connection.js" */
/** @import { Chart, Replies } from "../stream/packet.js" */
import { $, $$, element, fillTable, setText } from "../dom.js"

const HEADINGS = [
  "Quantity",
  "The paper says",
  "Ours",
  "Paper's theory",
  "Mean-field",
  "Verdict",
  "Rule",
]
const OUR_HEADINGS = ["Quantity", "Measured", "Our theory", "Verdict", "Rule"]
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
  if (menu.textContent !== values.join(""))
    menu.replaceChildren(...values.map((value) => element("option", {}, value)))
}

// On a phone they lie below the form. With a keyboard, the focus must stay in sight.
function scrollToResults() {
  if (matchMedia("(pointer: coarse)").matches) $("#experiment-progress").scrollIntoView()
}

/** @param {{ connection: Connection, tabs: Tabs, plot: ChartPlot, second: ChartPlot }} parts */
export function wireExperiments({ connection, tabs, plot, second }) {
  const form = $("#experiment-form", HTMLFormElement)
  const cellForm = $("#cell-form")

  /** @param {{ x: number | string, y: number | string }} cell */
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
    results[name] = { name, state: "running", progress: 0 }
    connection.send("experiment", Object.fromEntries(new FormData(form)))
    show()
  }

  function show() {
    const findings = results[choice().value]
    if (!findings) return
    const { state, progress, reason, chart } = findings
    $("#experiment-progress", HTMLProgressElement).value = progress
    $("#experiment-cancel", HTMLButtonElement).disabled = state !== "running"
    setText($("#experiment-state"), STATES[state])
    setText($("#experiment-title"), choice().labels?.[0].querySelector("b")?.textContent ?? "")
    setText($("#experiment-method"), chart ? findings.method : reason ? `Not run: ${reason}.` : "")
    $(".results").classList.toggle("blank", !chart)
    cellForm.hidden = !chart?.cells.length
    const checks = chart ? findings.checks : []
    $("#experiments .scrolls").hidden = !checks.length
    const ours = chart?.theory === "our theory"
    const rows = checks.map((row) => row.filter((_, k) => !ours || (k !== 1 && k !== 4)))
    fillTable($("#experiment-checks"), [ours ? OUR_HEADINGS : HEADINGS, ...rows])
    const another = chart ? findings.second_chart : null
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
