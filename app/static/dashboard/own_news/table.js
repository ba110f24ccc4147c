// Opening a table of answers, and the preview of how it was read.

/** @import { Column } from "../../protocol/types.js" */
/** @import { Page } from "../page.js" */
import { $, $$, element, setText } from "../../views/dom.js"
import { formatWhole } from "../../views/format.js"
import { onUpload } from "../panels/files.js"

/** @type {Record<string, string>} */
const ROLES = {
  item: "",
  groups: "Groups: ",
  "left out": "Left out: ",
  unreadable: "Cannot be read as a question: ",
}

/** @param {Column} column */
function row({ name, role, detail }) {
  const box = element("input", { type: "checkbox", checked: true })
  const heading = role === "item" ? element("label", { className: "switch" }, box, name) : name
  return element(
    "tr",
    { className: role === "unreadable" ? "warning" : "" },
    element("th", { scope: "row" }, heading),
    element("td", {}, ROLES[role] + detail),
  )
}

/** @param {Page} page */
export function wireTable({ connection, dialogs }) {
  const picker = $("#table-file", HTMLInputElement)
  const lenient = $("#table-lenient", HTMLInputElement)
  const groups = $("#table-groups", HTMLSelectElement)

  $("#table-open").onclick = () => picker.click()
  onUpload(
    picker,
    "table",
    (content, name) => connection.send("table", { name }, content),
    (reason) => dialogs.showError(reason),
  )
  groups.onchange = lenient.onchange = () =>
    connection.send("reread_table", { groups: groups.value, lenient: lenient.checked })
  picker.addEventListener("change", () => (lenient.checked = false))
  $("#table-use").onclick = () => {
    const chosen = $$("#table-columns input", HTMLInputElement).map((box) => box.checked)
    connection.send("use_table", { chosen })
  }

  connection.on("table", ({ people, columns, notes }) => {
    const count = (/** @type {string} */ wanted) =>
      columns.filter(({ role }) => role === wanted).length
    const odd = count("unreadable") ? ` Columns that cannot be read: ${count("unreadable")}.` : ""
    const read = people
      ? `People: ${formatWhole(people)}. Questions: ${count("item")}.`
      : "No question."
    setText($("#table-summary"), read + odd)
    setText($("#table-notes"), notes.join(" "))
    $("#table-columns").replaceChildren(...columns.map(row))
    const candidates = columns.filter(({ may_group, role }) => may_group || role === "groups")
    groups.replaceChildren(
      element("option", { value: "" }, "none"),
      ...candidates.map(({ name, role }) =>
        element("option", { value: name, selected: role === "groups" }, name),
      ),
    )
    $("#table-use", HTMLButtonElement).disabled = !people
    if (!$("#table-dialog", HTMLDialogElement).open) dialogs.open("table-dialog")
  })
}
