// Opening a table of answers: how it was read, and the user's corrections to that.

/** @import { Column, Replies } from "../../protocol/types.js" */
/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, $$, element, isStale, setText } from "../../views/dom.js"
import { formatWhole } from "../../views/format.js"
import { onUpload } from "../panels/files.js"
import { columnRow, meaningMenus } from "./table_columns.js"

/** @typedef {Replies["table"]} Preview */
/** @typedef {Map<string, Map<string, number>>} Meanings */

/** @type {(count: number, one: string, many?: string) => string} */
const counted = (count, one, many = `${one}s`) =>
  `${formatWhole(count)} ${count === 1 ? one : many}`

/** @param {Meanings} meanings */
const plain = (meanings) =>
  Object.fromEntries([...meanings].map(([key, each]) => [key, Object.fromEntries(each)]))

/** @param {Preview} preview */
function headline({ people, questions, unsure, columns }) {
  if (!people)
    return unsure
      ? "One thing is unclear."
      : "No question was found. Choose the columns that are questions."
  const odd = columns.filter((column) => column.unsure).length
  const read = `${counted(people, "person", "people")}, ${counted(questions.length, "question")}.`
  return odd
    ? `${read} ${counted(odd, "other column")} could not be read, and may be set below.`
    : read
}

/** Like columns whose answers are not known, as one column that has the answers of all. */
function unknownAnswers(/** @type {Column[]} */ columns) {
  const open = columns.filter(({ unsure, meanings }) => unsure && meanings.includes(null))
  /** @type {(a: Column) => Column[]} */
  const like = (a) =>
    open.filter((b) => b.kind === a.kind && b.answers.some((answer) => a.answers.includes(answer)))
  const most =
    open
      .slice(0, 50)
      .map(like)
      .sort((a, b) => b.length - a.length)[0] ?? []
  return {
    count: most.length,
    column: most[0],
    answers: most.flatMap((c) =>
      c.answers.map((answer, k) => ({ answer, meaning: c.meanings[k] })),
    ),
  }
}

export class TableDialog {
  /** @type {{ sheet?: string, header?: number, shape?: string }} */
  #layout = {}
  /** @type {Map<string, string>} */
  #roles = new Map()
  /** @type {Meanings} */
  #byKind = new Map()
  /** @type {Meanings} */
  #byColumn = new Map()
  /** @type {Set<string>} The columns whose meanings are unfolded. */
  #opened = new Set()
  /** @type {Preview | null} */
  #preview = null
  #page

  /** @param {Page} page */
  constructor(page) {
    this.#page = page
    const { connection, dialogs } = page
    const picker = $("#table-file", HTMLInputElement)
    const [sheet, shape] = ["#table-sheet", "#table-shape"].map((id) => $(id, HTMLSelectElement))
    const header = $("#table-header", HTMLInputElement)

    $("#table-open").onclick = () => picker.click()
    onUpload(
      picker,
      "table",
      (content, name) => {
        this.#startOver({})
        isStale($("#table-questions"), "")
        connection.send("table", { name }, content)
      },
      (reason) => dialogs.showError(reason),
    )
    sheet.onchange = () => this.#reread({ sheet: sheet.value })
    shape.onchange = () => this.#reread({ ...this.#layout, shape: shape.value })
    header.onchange = () => {
      if (/^\s*\d{1,7}\s*$/.test(header.value))
        this.#reread({ ...this.#layout, header: +header.value })
      else dialogs.showError("Give the number of the header's row, or 0 for none.")
    }
    $("#table-none").onclick = () => this.#tick(() => false)
    $("#table-suggested").onclick = () =>
      this.#tick((k) => Boolean(this.#preview?.questions[k].chosen))
    $("#table-questions").onchange = () => this.#countTicks()
    $("#table-use").onclick = () =>
      connection.send("use_table", { chosen: this.#boxes.map((box) => box.checked) })
    connection.on("table", (preview) => this.#show(preview))
  }

  get #boxes() {
    return $$("#table-questions input", HTMLInputElement)
  }

  /** @param {{ sheet?: string, header?: number, shape?: string }} layout */
  #startOver(layout) {
    this.#layout = layout
    for (const kept of [this.#roles, this.#byKind, this.#byColumn, this.#opened]) kept.clear()
  }

  /** @param {{ sheet?: string, header?: number, shape?: string }} [layout] Another one has other columns. */
  #reread(layout) {
    if (layout) this.#startOver(layout)
    const choices = {
      ...this.#layout,
      roles: Object.fromEntries(this.#roles),
      by_kind: plain(this.#byKind),
      by_column: plain(this.#byColumn),
    }
    this.#page.connection.send("reread_table", { choices })
  }

  /**
   * @param {Column} column
   * @param {string} answer
   * @param {number} meaning
   * @param {boolean} toAll
   */
  #give({ name, kind, unsure }, answer, meaning, toAll) {
    const [meanings, key] = toAll ? [this.#byKind, kind] : [this.#byColumn, name]
    if (toAll) this.#byColumn.get(name)?.delete(answer)
    meanings.set(key, (meanings.get(key) ?? new Map()).set(answer, meaning))
    if (unsure && this.#preview?.shape !== "row per vote") this.#roles.set(name, "question")
    this.#reread()
  }

  /**
   * @param {Column} column
   * @param {string} role
   */
  #cast({ name }, role) {
    const ofVotes = this.#preview?.shape === "row per vote"
    if (ofVotes) this.#layout.shape = "row per vote"
    if (role === "group" || (ofVotes && role !== "left out"))
      for (const [other, has] of this.#roles) if (has === role) this.#roles.delete(other)
    this.#roles.set(name, role)
    if (role === "question") this.#opened.add(name)
    this.#reread()
  }

  /** @param {Preview} preview */
  #question({ unsure, columns }) {
    if (unsure === "answers") {
      const { count, column, answers } = unknownAnswers(columns)
      const all = new Map(answers.map(({ answer, meaning }) => [answer, meaning]))
      const merged = { ...column, answers: [...all.keys()], meanings: [...all.values()] }
      const text = `What do these answers mean? They stand in ${counted(count, "column")}, such as “${column.name}”.`
      return [
        element("p", {}, text),
        meaningMenus("ask", merged, (...given) => this.#give(...given, true)),
      ]
    }
    if (unsure !== "shape") return []
    const [person, question, answer] = ["person", "question", "answer"].map(
      (role) => columns.find((c) => c.role === role)?.name,
    )
    if (!person || !question || !answer)
      return [
        element(
          "p",
          {},
          "Say below which columns hold the person, which question, and the answer.",
        ),
      ]
    /** @type {(text: string, shape: string) => HTMLElement} */
    const button = (text, shape) =>
      element("button", { onclick: () => this.#reread({ ...this.#layout, shape }) }, text)
    return [
      element(
        "p",
        {},
        `Is each row one vote, by “${person}” on “${question}”, with the answer in “${answer}”?`,
      ),
      element(
        "div",
        { className: "row" },
        button("Yes, a row per vote", "row per vote"),
        button("No, a row per person", "row per person"),
      ),
    ]
  }

  /** @param {(place: number) => boolean} wanted */
  #tick(wanted) {
    this.#boxes.forEach((box, k) => (box.checked = wanted(k)))
    this.#countTicks()
  }

  #countTicks() {
    const ticks = this.#boxes.map((box) => box.checked)
    const [count, most] = [ticks.filter(Boolean).length, data.limits.max_items]
    const suggested = this.#preview?.questions.every(({ chosen }, k) => chosen === ticks[k])
    const why =
      suggested && count < ticks.length
        ? `The ${count} most divided questions are ticked, since those that nearly all answer alike hide a divide.`
        : `${counted(count, "question")} ticked.`
    setText(
      $("#table-choice"),
      ticks.length ? `${why} You can choose up to ${Math.min(most, ticks.length)}.` : "",
    )
    $("#table-ticks").hidden = ticks.length < 5
    $("#table-use", HTMLButtonElement).disabled = !count
  }

  /** @param {Preview["questions"]} questions Ticks stay while the same ones are suggested. */
  #listQuestions(questions) {
    const list = $("#table-questions")
    const before = isStale(
      list,
      questions.map(({ name, chosen }) => [name, chosen]),
    )
      ? []
      : this.#boxes
    const rows = questions.map(({ name, counts, chosen }, k) => {
      const box = element("input", { type: "checkbox", checked: before[k]?.checked ?? chosen })
      const [yes, no, blank] = counts.map((count) => formatWhole(count))
      const label = element(
        "label",
        { className: "switch" },
        box,
        element("bdi", {}, name || `question ${k + 1}`),
      )
      return element(
        "li",
        {},
        label,
        element("small", {}, `${yes} for, ${no} against, ${blank} blank`),
      )
    })
    list.replaceChildren(...rows)
    this.#countTicks()
  }

  /** @param {Preview} preview */
  #show(preview) {
    const { sheet, sheets, header, shape, columns, notes, people } = (this.#preview = preview)
    const [focused, dialog] = [document.activeElement?.id, $("#table-dialog", HTMLDialogElement)]
    setText($("#table-summary"), headline(preview))
    setText($("#table-notes"), notes.join(" "))
    const question = this.#question(preview)
    $("#table-ask").replaceChildren(...question)
    $("#table-ask").hidden = !question.length
    const menu = $("#table-sheet", HTMLSelectElement)
    menu.replaceChildren(
      ...sheets.map((name) => element("option", { value: name, selected: name === sheet }, name)),
    )
    $("#table-layout > :first-child").hidden = sheets.length < 2
    $("#table-header", HTMLInputElement).value = `${header}`
    $("#table-shape", HTMLSelectElement).value = shape
    const alike = $("#table-alike", HTMLInputElement)
    /** @type {Parameters<typeof columnRow>[2]} */
    const table = {
      ofVotes: shape === "row per vote",
      opened: this.#opened,
      give: (...given) => this.#give(...given, alike.checked),
      cast: (column, role) => this.#cast(column, role),
    }
    $("#table-columns").replaceChildren(...columns.map((column, k) => columnRow(column, k, table)))
    this.#listQuestions(preview.questions)
    const details = $("#table-details", HTMLDetailsElement)
    details.open = (dialog.open && details.open) || (!people && question.length < 2)
    if (!dialog.open) return this.#page.dialogs.open("table-dialog")
    const again = focused && document.getElementById(focused)
    if (again) again.focus({ preventScroll: true })
    else if (!dialog.contains(document.activeElement)) $("#table-shape").focus()
  }
}
