// The easel, where items are drawn, written or taken from images.

/** @import { Stored } from "../../views/storage.js" */
/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, element } from "../../views/dom.js"
import { inThisTab } from "../../views/storage.js"
import { fromImage } from "./images.js"
import { onStrokes, showCells, stroke } from "./strokes.js"
import { fromWords } from "./words.js"

/** @typedef {{ name: string, cells: Uint8Array }} Drawing */

const BRUSH = 0.035

/** @type {Stored<{ drawings: { name: string, cells: string }[] }>} */
const stored = inThisTab("drawings")

/** @returns {Drawing} */
const blank = () => ({ name: "", cells: new Uint8Array(data.limits.drawing_side ** 2) })

export class Easel {
  #drawings = [blank()]
  #chosen = 0
  #canvas = $("#drawing", HTMLCanvasElement)
  #name = $("#drawing-name", HTMLInputElement)
  #word = $("#drawing-word", HTMLInputElement)
  #page

  /** @param {Page} page */
  constructor(page) {
    this.#page = page
    const { connection, dialogs } = page
    const eraser = $("#eraser", HTMLInputElement)
    const picker = $("#image-file", HTMLInputElement)

    dialogs.on("news-dialog", () => this.#open())
    connection.on("own_news", () => {
      dialogs.close()
      scrollTo(0, 0) // on a phone, what comes of it is at the top
    })
    onStrokes(
      this.#canvas,
      (from, to, erasing) => {
        stroke(this.#present.cells, from, to, BRUSH, +!(erasing || eraser.checked))
        this.#paint(this.#canvas, this.#chosen)
      },
      () => this.#change({}),
    )
    this.#name.oninput = () => this.#change({ name: this.#name.value })
    this.#word.oninput = () => {
      const word = this.#word.value
      this.#change({ name: word, cells: fromWords(word, data.limits.drawing_side) })
    }
    $("#drawing-image").onclick = () => picker.click()
    picker.onchange = () => {
      this.#takeImages([...(picker.files ?? [])])
      picker.value = ""
    }
    this.#word.addEventListener(
      "keydown",
      ({ key, isComposing }) => key === "Enter" && !isComposing && this.#add(),
    )
    this.#takeDropsAndPastes()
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

  /** With this tab's drawings, or else with the running society's pictures. */
  #open() {
    const [kept, { frame }] = [stored.get(), this.#page.connection]
    const size = data.limits.drawing_side ** 2
    if (kept?.drawings.some(({ cells }) => cells.length === size && cells.includes("1"))) {
      this.#drawings = kept.drawings.map(({ name, cells }) => ({
        name,
        cells: Uint8Array.from(cells, Number),
      }))
    } else if (frame?.settings.pattern_kind === "pictures" && frame.settings.n_agents === size) {
      const { items, names } = frame.society
      this.#drawings = items.map((item, k) => ({
        name: names[k],
        cells: Uint8Array.from(item, (sign) => +(sign > 63)),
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

  /** Moves on to a blank drawing. Returns whether there was room for one. */
  #add() {
    const free = [...this.#drawings, blank()].findIndex(({ cells }) => !cells.includes(1))
    if (free < data.limits.max_drawings) this.#choose(free)
    else
      this.#page.dialogs.showError(`A society learns up to ${data.limits.max_drawings} pictures.`)
    return free < data.limits.max_drawings
  }

  /** An image that misses the easel would otherwise replace the page. */
  #takeDropsAndPastes() {
    /** @type {(event: Event, transfer: DataTransfer | null) => void} */
    const take = (event, transfer) => {
      const files = [...(transfer?.files ?? [])]
      if (!files.length) return
      event.preventDefault()
      if (!$("#news-dialog", HTMLDialogElement).open) this.#page.dialogs.open("news-dialog")
      this.#takeImages(files)
    }
    addEventListener(
      "dragover",
      (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
    )
    addEventListener("drop", (event) => take(event, event.dataTransfer))
    document.addEventListener("paste", (event) => take(event, event.clipboardData))
  }

  /** @param {File[]} files Each gets a drawing of its own. */
  async #takeImages(files) {
    try {
      for (const file of files) {
        const cells = await fromImage(file, data.limits.drawing_side)
        if (this.#present.cells.includes(1) && !this.#add()) return
        this.#change({
          cells,
          name: this.#present.name || file.name.replace(/\.\w+$/, "").slice(0, 40),
        })
      }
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
    showCells(canvas, this.#drawings[index].cells, theme.for, theme.page)
    return canvas
  }

  /** @param {Partial<Drawing>} changes */
  #change(changes) {
    Object.assign(this.#present, changes)
    const drawings = this.#drawings.map(({ name, cells }) => ({ name, cells: cells.join("") }))
    stored.set({ drawings })
    this.#page.dialogs.showError("")
    if (this.#name.value !== this.#present.name) this.#name.value = this.#present.name
    this.#paint(this.#canvas, this.#chosen)
    this.#list()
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
      buttons.push(
        element("button", { onclick: () => this.#add() && this.#word.focus() }, "Add an item"),
      )
    const hadFocus = row.contains(document.activeElement)
    row.replaceChildren(...buttons)
    if (hadFocus) buttons[this.#chosen].focus()
  }

  #teach() {
    const items = this.#drawings
      .filter(({ cells }) => cells.includes(1))
      .map(({ name, cells }) => ({ name, signs: Array.from(cells, (cell) => "-+"[cell]).join("") }))
    if (items.length) this.#page.connection.send("drawings", { items })
    else this.#page.dialogs.showError("Draw something first, write a word, or use an image.")
  }
}
