// The easel, where items are drawn, written or taken from images.

/** @import { Appearance } from "../page/appearance.js" */
/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Shelf } from "../page/storage.js" */
/** @import { Connection } from "../stream/connection.js" */
import { $, element, setText } from "../dom.js"
import { itemLabel } from "../format.js"
import { data } from "../page/data.js"
import { inThisTab } from "../page/storage.js"
import { fromImage, fromWords, speckled, tooAlike } from "./raster.js"
import { onStrokes, showCells, stroke } from "./strokes.js"

/** @typedef {{ name: string, cells: Uint8Array }} Drawing */

const BRUSH = 0.045

/** @type {Shelf<{ speckle: boolean, drawings: { name: string, cells: string }[] }>} */
const shelf = inThisTab("drawings")

/** @returns {Drawing} */
const blank = () => ({ name: "", cells: new Uint8Array(data.drawing_side ** 2) })

export class Easel {
  #drawings = [blank()]
  #chosen = 0
  #canvas = $("#drawing", HTMLCanvasElement)
  #name = $("#drawing-name", HTMLInputElement)
  #word = $("#drawing-word", HTMLInputElement)
  #speckle = $("#speckle", HTMLInputElement)
  #parts

  /** @param {{ connection: Connection, appearance: Appearance, dialogs: Dialogs }} parts */
  constructor(parts) {
    this.#parts = parts
    const { connection, dialogs } = parts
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
      this.#change({ name: word, cells: fromWords(word, data.drawing_side) })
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
    const [kept, { frame }] = [shelf.get(), this.#parts.connection]
    const size = data.drawing_side ** 2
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
      return this.#choose(Math.min(items.length, data.max_drawings - 1))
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
      const cells = await fromImage(file, data.drawing_side)
      this.#change({
        cells,
        name: this.#present.name || file.name.replace(/\.\w+$/, "").slice(0, 40),
      })
    } catch (error) {
      this.#parts.dialogs.complain(error instanceof Error ? error.message : String(error))
    }
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} index
   */
  #paint(canvas, index) {
    const { look } = this.#parts.appearance
    showCells(canvas, this.#items()[index], look.for, look.against)
    return canvas
  }

  /** @param {Partial<Drawing>} changes */
  #change(changes) {
    Object.assign(this.#present, changes)
    const drawings = this.#drawings.map(({ name, cells }) => ({ name, cells: cells.join("") }))
    shelf.set({ speckle: this.#speckle.checked, drawings })
    this.#parts.dialogs.complain("")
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
    if (count < data.max_drawings)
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
      return void this.#parts.dialogs.complain(
        `Item ${gap + 1} is blank. Draw on it, or remove it.`,
      )
    const items = this.#items()
      .map((cells, k) => ({
        name: this.#drawings[k].name,
        signs: Array.from(cells, (cell) => "-+"[cell]).join(""),
      }))
      .filter(({ signs }) => signs.includes("+"))
    if (items.length) this.#parts.connection.send("drawings", { items })
    else this.#parts.dialogs.complain("Draw something first, write a word, or use an image.")
  }
}
