// Choosing one person in a picture, by mouse, touch or keyboard, and showing their ties.

/** @import { Theme } from "../../views/theme.js" */
import { data } from "../../views/data.js"
import { $, setText } from "../../views/dom.js"
import { formatWhole } from "../../views/format.js"

const REST = 250 // milliseconds for which a mouse must stay on someone
const TAP = 8 // pixels that a finger may move
const WEAKEST = 4 // of 127; a weaker tie counts as none
const MOST_LINES = 48

/** @typedef {(person: number) => number[]} Places Each one's x, y and radius. */

export class PersonPointer {
  /** @type {number | null} */
  person = null
  enabled = true
  /** @type {Places} */
  #places = () => [0, 0, 0]
  #count = 0
  #note
  #usualNote
  #changed

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} changed
   */
  constructor(canvas, changed) {
    this.#changed = changed
    this.#note = $(`#${canvas.id}-note`)
    this.#usualNote = this.#note.textContent ?? ""
    let timer = 0
    let down = [0, 0]
    /** @type {(type: string, listener: (event: PointerEvent) => void) => void} */
    const on = (type, listener) =>
      canvas.addEventListener(type, (event) => {
        clearTimeout(timer)
        if (event instanceof PointerEvent) listener(event)
      })
    on("pointermove", ({ offsetX: x, offsetY: y, buttons }) => {
      if (buttons && Math.hypot(x - down[0], y - down[1]) > TAP) this.choose(null)
      if (!buttons) timer = setTimeout(() => this.choose(this.#nearest(x, y)), REST)
    })
    on("pointerdown", ({ offsetX, offsetY }) => (down = [offsetX, offsetY]))
    on("pointerup", ({ offsetX: x, offsetY: y }) => {
      if (Math.hypot(x - down[0], y - down[1]) <= TAP) this.choose(this.#nearest(x, y))
    })
    on("pointerleave", ({ pointerType }) => pointerType === "touch" || this.choose(null))
    addEventListener("pointerdown", ({ target }) => target === canvas || this.choose(null))
    canvas.addEventListener("blur", () => this.choose(null))
    canvas.addEventListener("keydown", (event) => {
      const row = Math.round(Math.sqrt(this.#count))
      const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -row, ArrowDown: row }[event.key]
      if (event.key === "Escape") this.choose(null)
      if (!step || !this.enabled) return
      event.preventDefault()
      event.stopPropagation()
      const middle = Math.floor((this.#count + row) / 2)
      this.choose(
        ((this.person === null ? middle : this.person + step) + this.#count) % this.#count,
      )
    })
  }

  /** @param {number | null} person */
  choose(person) {
    if ((this.enabled ? person : null) === this.person) return
    this.person = this.enabled ? person : null
    if (this.person === null) setText(this.#note, this.#usualNote)
    this.#changed()
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #nearest(x, y) {
    const distances = Array.from({ length: this.#count }, (_, person) => {
      const [across, up, radius] = this.#places(person)
      return Math.hypot(across - x, up - y) - radius
    })
    const least = Math.min(...distances)
    return least < 20 ? distances.indexOf(least) : null
  }

  /**
   * Called with each picture, so that it knows who stands where.
   * @param {CanvasRenderingContext2D} pen
   * @param {Theme} theme
   * @param {Places} places
   * @param {number} count
   * @param {Int8Array} [ties] Of the chosen person with each of the others.
   * @param {number} [people] In the whole society, if only some are shown.
   */
  draw(pen, theme, places, count, ties, people = count) {
    this.#places = places
    this.#count = count
    if (this.person === null || this.person >= count) return
    const [x, y, radius] = places(this.person)
    const others = [...(ties?.keys() ?? [])].filter(
      (k) => ties && ties[k] !== data.nobody && Math.abs(ties[k]) >= WEAKEST,
    )
    // The golden ratio spreads the lines evenly over the picture.
    const spread = (/** @type {number} */ k) =>
      others[Math.floor(((k * 0.618034) % 1) * others.length)]
    const drawn =
      others.length > MOST_LINES ? Array.from({ length: MOST_LINES }, (_, k) => spread(k)) : others
    for (const other of drawn) {
      const [tie, [across, up]] = [(ties?.[other] ?? 0) / 127, places(other)]
      const line = new Path2D(`M${x} ${y}L${across} ${up}m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0`)
      pen.setLineDash(tie < 0 ? [6, 3] : [])
      for (const halo of [2.5, 0]) {
        pen.strokeStyle = halo ? theme.card : tie > 0 ? theme.trust : theme.distrust
        pen.lineWidth = 1 + 2 * Math.abs(tie) + halo
        pen.stroke(line)
      }
    }
    pen.setLineDash([])
    for (const halo of [3, 0]) {
      Object.assign(pen, { strokeStyle: halo ? theme.card : theme.ink, lineWidth: 3 + halo })
      pen.beginPath()
      pen.arc(x, y, radius + 4, 0, 2 * Math.PI)
      pen.stroke()
    }
    if (!ties) return
    const trusted = others.filter((other) => ties[other] > 0).length
    const counts = `trusts ${formatWhole(trusted)} and distrusts ${formatWhole(others.length - trusted)}`
    const among = people > count ? " of those shown" : ""
    setText(
      this.#note,
      others.length
        ? `This one ${counts}${among}. Solid lines are trust, dashed ones distrust.`
        : "This person has no ties yet.",
    )
  }
}
