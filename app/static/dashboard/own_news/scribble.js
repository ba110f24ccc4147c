// Reminding the running society with a scribble.

/** @import { Page } from "../page.js" */
import { $ } from "../../views/dom.js"
import { onStrokes, showCells, stroke } from "./strokes.js"

const BRUSH = 0.03
const SHORTEST = 0.05 // taps point at people, and count as dots only beside a stroke
const SEND_AFTER = 900 // milliseconds of rest
const FORGET_AFTER = 3500 // until then, another stroke adds to the scribble

/** @param {Page} page */
export function wireScribbling({ connection, appearance }) {
  const [society, overlay] = [$("#opinions", HTMLCanvasElement), $("#scribble", HTMLCanvasElement)]
  let cells = new Uint8Array(1)
  let length = 0
  /** @type {number[]} */
  let timers = []
  const show = () =>
    showCells(
      overlay,
      cells,
      length > SHORTEST ? appearance.theme.ink : "transparent",
      "transparent",
    )

  function send() {
    if (length > SHORTEST && cells.includes(1))
      connection.send("scribble", { strokes: Array.from(cells, (cell) => ".+"[cell]).join("") })
  }

  function forget() {
    length = 0
    cells.fill(0)
    show()
  }

  onStrokes(
    society,
    (from, to) => {
      const size = connection.frame?.opinions?.length ?? 1
      timers.forEach(clearTimeout)
      if (cells.length !== size) cells = new Uint8Array(size)
      length += Math.hypot(to[0] - from[0], to[1] - from[1])
      stroke(cells, from, to, BRUSH, 1)
      show()
    },
    (completed) => {
      timers = completed ? [setTimeout(send, SEND_AFTER), setTimeout(forget, FORGET_AFTER)] : []
      if (!completed) forget()
    },
  )
}
