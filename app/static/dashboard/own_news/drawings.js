// The easel, where items are drawn, written or taken from images.

/** @import { Stored } from "../../views/storage.js" */
/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, element, setText } from "../../views/dom.js"
import { itemLabel } from "../../views/format.js"
import { inThisTab } from "../../views/storage.js"
import { fromImage, fromWords, speckled, tooAlike } from "./raster.js"
import { onStrokes, showCells, stroke } from "./strokes.js"

/** @typedef {{ name: string, cells: Uint8Array }} Drawing */

const BRUSH = 0.045

/** @type {Stored<{ speckle: boolean, drawings: { name: string, cells: string }[] }>} */
const stored = inThisTab("drawings")

/** @returns {Drawing} */
const blank = () => ({ name: "", cells: new Uint8Array(data.limits.drawing_side ** 2) })

export class Easel {
  #drawings = [blank()]
  #chosen = 0
  #canvas = $("#drawing", HTMLCanvasElement)
  #name = $("#drawing-name", HTMLInputElement)
  #word = $("#drawing-word", HTMLInputElement)
  #speckle = $("#speckle", HTMLInputElement)
  #page

  /** @param {Page} page */
  constructor(page) {
    this.#page = page
    const { connection, dialogs } = page
    const eraser = $("#eraser", HTMLInputElement)
    const picker = $("#image-file", HTMLInputElement)

    dialogs.on("news-dialog", () => this.#open())
    connection.on("own_news", () => dialogs.close())
    onStrokes(
      this.#canvas,
      (from, to) => {
        stroke(this.#present.cells, from, to, BRUSH, +!eraser.checked)
        this.#paint(this.#canvas, this.#chosen)
      },
      () => this.#change({}),
    )
    this.#name.oninput = () => this.#change({ name: this.#name.value })
    this.#word.oninput = () => {
      const word = this.#word.value
      this.#change({ name: word, cells: fromWords(word, data.limits.drawing_side) })
    }
    this.#speckle.onchange = () => this.#change({})
    $("#drawing-image").onclick = () => picker.click()
    picker.onchange = () => {
      const file = picker.files?.[0]
      picker.value = ""
      if (file) this.#takeImage(file)
    }
    $("#drawing-clear").onclick = () => this.#change(blank())
    $("#drawing-remove").onclick = () => {
      this.#drawings.splice(this.#chosen, 1)
      this.#choose(Math.max(0, this.#chosen - 1))
    }
    $("#drawings-use").onclick = () => this.#teach()
  }

  get #present() {
    return this.#drawings[this.#chosen]
  }

  /** The drawings as the society will hear them; a blank one stays blank. */
  #items() {
    return this.#drawings.map(({ cells }, k) =>
      this.#speckle.checked && cells.includes(1) ? speckled(cells, k) : cells,
    )
  }

  /** With this tab's drawings, or else with the running society's pictures. */
  #open() {
    const [kept, { frame }] = [stored.get(), this.#page.connection]
    const size = data.limits.drawing_side ** 2
    if (kept?.drawings.some(({ cells }) => cells.length === size && cells.includes("1"))) {
      this.#speckle.checked = kept.speckle
      this.#drawings = kept.drawings.map(({ name, cells }) => ({
        name,
        cells: Uint8Array.from(cells, Number),
      }))
    } else if (frame?.settings.pattern_kind === "pictures" && frame.settings.n_agents === size) {
      const { items, names } = frame.society
      this.#drawings = items.map((item, k) => ({
        name: names[k],
        cells: Uint8Array.from(item, (sign) => +(sign > 0)),
      }))
      return this.#choose(Math.min(items.length, data.limits.max_drawings - 1))
    }
    this.#choose(0)
  }

  /** @param {number} index One past the last adds a drawing. */
  #choose(index) {
    this.#drawings[(this.#chosen = index)] ??= blank()
    this.#word.value = ""
    this.#change({})
  }

  /** @param {File} file */
  async #takeImage(file) {
    try {
      const cells = await fromImage(file, data.limits.drawing_side)
      this.#change({
        cells,
        name: this.#present.name || file.name.replace(/\.\w+$/, "").slice(0, 40),
      })
    } catch (error) {
      this.#page.dialogs.showError(error instanceof Error ? error.message : String(error))
    }
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} index
   */
  #paint(canvas, index) {
    const { theme } = this.#page.appearance
    showCells(canvas, this.#items()[index], theme.for, theme.against)
    return canvas
  }

  /** @param {Partial<Drawing>} changes */
  #change(changes) {
    Object.assign(this.#present, changes)
    const drawings = this.#drawings.map(({ name, cells }) => ({ name, cells: cells.join("") }))
    stored.set({ speckle: this.#speckle.checked, drawings })
    this.#page.dialogs.showError("")
    if (this.#name.value !== this.#present.name) this.#name.value = this.#present.name
    this.#paint(this.#canvas, this.#chosen)
    this.#list()
    this.#warn()
  }

  #list() {
    const [row, count] = [$("#drawings"), this.#drawings.length]
    const buttons = this.#drawings.map(({ name }, k) =>
      element(
        "button",
        { ariaPressed: String(k === this.#chosen), onclick: () => this.#choose(k) },
        this.#paint(element("canvas"), k),
        element("span", {}, `${k + 1} ${name}`),
      ),
    )
    if (count < data.limits.max_drawings)
      buttons.push(element("button", { onclick: () => this.#choose(count) }, "Add an item"))
    const hadFocus = row.contains(document.activeElement)
    row.replaceChildren(...buttons)
    if (hadFocus) buttons[this.#chosen].focus()
  }

  #warn() {
    const used = this.#items().flatMap((cells, k) => (cells.includes(1) ? [{ cells, k }] : []))
    const pair = tooAlike(used.map(({ cells }) => cells))
    if (!pair) return setText($("#too-alike"), "")
    const names = this.#drawings.map(({ name }) => name)
    const [a, b] = [pair.first, pair.second].map((place) => itemLabel(names, used[place].k))
    const share = `${pair.same < 0.5 ? "opposite" : "the same"} in ${Math.round(100 * Math.max(pair.same, 1 - pair.same))}% of their dots`
    const remedy = this.#speckle.checked
      ? "Change one, or erase some of it."
      : "Speckle the ground to keep them apart."
    setText(
      $("#too-alike"),
      `Too alike: ${a} and ${b} are ${share}, and may blur into one. ${remedy}`,
    )
  }

  #teach() {
    const inked = this.#drawings.map(({ cells }) => cells.includes(1))
    const gap = inked.indexOf(false)
    if (gap >= 0 && gap < inked.lastIndexOf(true))
      return void this.#page.dialogs.showError(
        `Item ${gap + 1} is blank. Draw on it, or remove it.`,
      )
    const items = this.#items()
      .map((cells, k) => ({
        name: this.#drawings[k].name,
        signs: Array.from(cells, (cell) => "-+"[cell]).join(""),
      }))
      .filter(({ signs }) => signs.includes("+"))
    if (items.length) this.#page.connection.send("drawings", { items })
    else this.#page.dialogs.showError("Draw something first, write a word, or use an image.")
  }
}
