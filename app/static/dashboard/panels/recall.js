// The recall test's table.

/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, fillTable, setText } from "../../views/dom.js"
import { formatValue } from "../../views/format.js"

/**
 * @param {Record<string, (number | null)[]>} recall
 * @param {string[]} names
 */
function rows({ simulation, paper, mean_field }, names) {
  /** @param {(number | null)[]} values */
  const cells = (values) =>
    values.map((value, k) => (simulation[k] === null ? "…" : formatValue(value)))
  const verdicts = simulation.map((m) =>
    m === null ? "…" : `${formatValue(m)} ${m > data.recalled ? "remembered" : "forgotten"}`,
  )
  return [
    ["Method", ...simulation.map((_, k) => `Item ${k + 1} ${names[k]}`.trim())],
    ["Measured", ...verdicts],
    ["Paper's theory", ...cells(paper)],
    ["Mean-field", ...cells(mean_field)],
  ]
}

/** @param {Page} page */
export function wireRecall({ connection }) {
  const card = $("#recall")
  let shown = "null"

  connection.on("frame", ({ recall, recall_note, society }) => {
    setText($("#recall-note"), recall_note)
    if (JSON.stringify(recall) === shown) return // so a closed table stays closed
    shown = JSON.stringify(recall)
    card.hidden = !recall
    if (recall) fillTable($("#recall table"), rows(recall, society.names))
  })
  $("#recall-close").onclick = () => (card.hidden = true)
}
