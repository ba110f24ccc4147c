// The reader's own reminder of the heart, which they spoil by rubbing over it.

/** @import { Theme } from "../../views/theme.js" */
import { paint } from "../../views/canvas.js"
import { $ } from "../../views/dom.js"
import { drawDots } from "../../views/dots.js"
import { onStrokes, stroke } from "../own_news/strokes.js"

const BRUSH = 0.11

export class Reminder {
  #canvas = $("#pad", HTMLCanvasElement)
  /** @type {Int8Array} */
  #whole = new Int8Array()
  #noise = new Int8Array()
  #spoilt = new Uint8Array()
  #theme

  /** @param {Theme} theme */
  constructor(theme) {
    this.#theme = theme
    onStrokes(
      this.#canvas,
      (from, to) => {
        stroke(this.#spoilt, from, to, BRUSH, 1)
        this.#paint()
      },
      () => {},
    )
    $("#pad-clear").onclick = () => {
      this.#spoilt.fill(0)
      this.#paint()
    }
    new ResizeObserver(() => this.#paint()).observe(this.#canvas)
  }

  /** @param {Int8Array} picture */
  offer(picture) {
    if (picture.length === this.#whole.length) return
    this.#whole = picture
    this.#noise = picture.map(() => (Math.random() < 0.5 ? 127 : -127))
    this.#spoilt = new Uint8Array(picture.length)
    this.#paint()
  }

  /** For a reader who has not touched it, the top is spoilt. */
  signs() {
    if (!this.#spoilt.includes(1)) stroke(this.#spoilt, [0, 0.2], [1, 0.35], 0.3, 1)
    this.#paint()
    return Array.from(this.#opinions(), (side) => (side > 0 ? "+" : "-")).join("")
  }

  #opinions() {
    return this.#whole.map((side, k) => (this.#spoilt[k] ? this.#noise[k] : side))
  }

  #paint() {
    if (!this.#whole.length) return
    paint(this.#canvas, (pen, width, height) =>
      drawDots(pen, width, height, this.#opinions(), this.#theme),
    )
  }
}
