// The controls with which a table's columns get their roles, and their answers a meaning.

/** @import { Column } from "../../protocol/types.js" */
import { element } from "../../views/dom.js"

/** @typedef {(column: Column, answer: string, meaning: number) => void} GiveMeaning */

const MEANINGS = [
  ["1", "for"],
  ["-1", "against"],
  ["0", "blank"],
]
const ROLES = [
  ["question", "question"],
  ["person", "person"],
  ["group", "group"],
  ["left out", "left out"],
]
const ROLES_OF_VOTES = [["question", "which question"], ["answer", "the answer"], ...ROLES.slice(1)]

/**
 * Its id stays through a new preview, so that it can get the focus back.
 * @param {string} id
 * @param {string[][]} options Each a value and its label.
 * @param {string} value
 * @param {(value: string) => void} choose
 */
function menu(id, options, value, choose) {
  const known = options.some(([each]) => each === value)
  const all = known ? options : [[value, "choose…"], ...options]
  const select = element(
    "select",
    { id },
    ...all.map(([value, text]) => element("option", { value }, text)),
  )
  return Object.assign(select, { value, onchange: () => choose(select.value) })
}

/**
 * @param {string} id
 * @param {Column} column
 * @param {GiveMeaning} give
 */
export function meaningMenus(id, column, give) {
  const menus = column.answers.map((answer, k) =>
    element(
      "label",
      {},
      element("bdi", {}, answer),
      menu(`${id}-${k}`, MEANINGS, String(column.meanings[k]), (meaning) =>
        give(column, answer, +meaning),
      ),
    ),
  )
  return element("div", { className: "meanings" }, ...menus)
}

/** @param {Column} column */
function summary({ answers, meanings }) {
  const parts = [...MEANINGS, ["null", "not known"]].map(([value, word]) => {
    const some = answers.filter((_, k) => String(meanings[k]) === value)
    return some.length
      ? `${word}: ${some.slice(0, 5).join(", ")}${some.length > 5 ? ", …" : ""}`
      : ""
  })
  return parts.filter(Boolean).join(" · ")
}

/**
 * @param {Column} column
 * @param {number} place
 * @param {{ ofVotes: boolean, opened: Set<string>, give: GiveMeaning, cast: (column: Column, role: string) => void }} table
 */
export function columnRow(column, place, { ofVotes, opened, give, cast }) {
  const { name, role, why, examples, answers } = column
  const roles = menu(`role-${place}`, ofVotes ? ROLES_OF_VOTES : ROLES, role, (to) =>
    cast(column, to),
  )
  roles.ariaLabel = `Role of ${name}`
  const row = element("li", {}, element("b", { dir: "auto" }, name), roles)
  if (why || !answers.length)
    row.append(
      element(
        "small",
        { className: column.unsure ? "warning" : "" },
        why ? `Left out: ${why}.` : examples.join(", "),
      ),
    )
  if (!answers.length) return row
  // A table may have thousands of columns, so their menus are made on demand.
  const details = element(
    "details",
    { open: opened.has(name) },
    element("summary", { id: `answers-${place}` }, summary(column)),
  )
  details.ontoggle = () => opened[details.open ? "add" : "delete"](name)
  if (details.open) details.append(meaningMenus(`meaning-${place}`, column, give))
  details.onclick = () =>
    details.children.length < 2 && details.append(meaningMenus(`meaning-${place}`, column, give))
  row.append(details)
  return row
}
