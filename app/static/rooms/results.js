// What a teacher keeps of a class: totals only, on the screen, on paper and as CSV.

/** @import { Page } from "../dashboard/page.js" */
/** @import { Rows } from "../views/csv.js" */
/** @import { Round } from "./kept_rooms.js" */
/** @import { Room } from "./room.js" */
import { asText, saveCsv } from "../views/csv.js"
import { data } from "../views/data.js"
import { $, element, setText } from "../views/dom.js"
import { tallyList } from "../views/tally.js"
import { totals } from "./kept_rooms.js"

const TOO_FEW = "Too few answered to show totals without giving them away."

/** @param {string} text */
const own = (text) => element("p", { dir: "auto", className: "asked" }, text)

/** @param {number[]} counts For and against. */
const isTelling = ([yes, no]) => yes + no < data.limits.fewest_to_hide

/** @param {Round} round */
function section(round) {
  const { kind, text = "", options, right, closed } = round.activity
  const counts = totals(round)
  /** @type {HTMLElement[]} */
  const parts =
    kind === "statements"
      ? options.flatMap((statement, k) => [
          own(statement),
          isTelling(counts[k])
            ? element("p", {}, TOO_FEW)
            : tallyList(["For", "Against"], counts[k]),
        ])
      : [own(text), tallyList(options, counts.flat(), right)]
  if (kind === "question" && !right)
    parts.push(
      element("small", {}, closed ? "The answer has not been shown." : "The vote was not closed."),
    )
  const people = Object.keys(round.answers).length
  if (kind === "statements")
    parts.push(element("small", {}, `${people} took part. Passes are not counted.`))
  const findings = Object.values(round.findings).map((finding) => element("li", {}, finding))
  if (findings.length)
    parts.push(element("h3", {}, "The class as a society"), element("ul", {}, ...findings))
  return element("section", {}, ...parts)
}

/**
 * @param {Round} round
 * @returns {Rows}
 */
function rows(round) {
  const { kind, text = "", options, right } = round.activity
  const counted = totals(round).flatMap((counts, k) =>
    kind === "question"
      ? [
          [
            kind,
            asText(text),
            asText(options[k]),
            counts[0],
            right ? (k + 1 === right ? "yes" : "no") : "",
          ],
        ]
      : ["for", "against"].map((side, j) => [
          "statement",
          asText(options[k]),
          side,
          isTelling(counts) ? "" : counts[j],
          "",
        ]),
  )
  return [
    ...counted,
    ...Object.values(round.findings).map((text) => ["society", asText(text), "", "", ""]),
  ]
}

/**
 * @param {Page} page
 * @param {Room} room
 */
export function wireResults({ dialogs }, room) {
  const list = $("#results")
  dialogs.on("results-dialog", () => {
    const day = new Date().toLocaleDateString("en-GB", { dateStyle: "long" })
    const nothing = room.results.length ? "" : " Nobody has answered anything yet."
    setText($("#results-about"), `Room ${room.state?.code}, ${day}.${nothing}`)
    list.replaceChildren(...room.results.map(section))
  })
  room.on("change", () => room.active || list.replaceChildren())
  $("#results-print").onclick = () => print()
  $("#results-save").onclick = () =>
    saveCsv("results", [
      ["kind", "text", "choice", "count", "right"],
      ...room.results.flatMap(rows),
    ])
}
