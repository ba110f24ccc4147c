// Cueing the running society: with a scribble, or with a part of an item.

/** @import { Page } from "../page.js" */
import { $, element, root } from "../../views/dom.js"
import { itemLabel } from "../../views/format.js"
import { onStrokes, showCells, stroke } from "./strokes.js"

const BRUSH = 0.06
const SHORTEST = 0.03 // a mere tap is no cue
const WAIT_FOR_MORE = 500 // milliseconds, in which another stroke joins the first

/** @param {Page} page */
function wireScribbling({ connection, appearance }) {
  const [society, overlay] = [$("#opinions", HTMLCanvasElement), $("#scribble", HTMLCanvasElement)]
  let cells = new Uint8Array(1)
  let length = 0
  let timer = 0
  const show = () => showCells(overlay, cells, appearance.theme.ink, "transparent")

  /** @param {boolean} completed */
  function finish(completed) {
    if (completed && length > SHORTEST && cells.includes(1))
      connection.send("scribble", { strokes: Array.from(cells, (cell) => ".+"[cell]).join("") })
    length = 0
    cells.fill(0)
    show()
  }

  onStrokes(
    society,
    (from, to) => {
      if (!society.closest("#on-stage") || root.classList.contains("in-story")) return
      clearTimeout(timer)
      if (cells.length !== society.width ** 2) cells = new Uint8Array(society.width ** 2)
      length += Math.hypot(to[0] - from[0], to[1] - from[1])
      stroke(cells, from, to, BRUSH, 1)
      show()
    },
    (completed) => (timer = setTimeout(finish, WAIT_FOR_MORE, completed)),
  )
}

/** @param {Page} page */
export function wireCues(page) {
  const { connection } = page
  const [part, item] = ["part", "item"].map((name) =>
    $(`#cue-form [name=${name}]`, HTMLSelectElement),
  )
  let listed = ""
  connection.on("society", ({ names }) => {
    const options = names.map((_, k) =>
      element("option", { value: `${k + 1}` }, itemLabel(names, k)),
    )
    if (JSON.stringify(names) === listed) return
    listed = JSON.stringify(names)
    item.replaceChildren(...options)
    part.value = connection.frame?.settings.pattern_kind === "pictures" ? "top" : "third"
  })
  $("#cue-form").onsubmit = (event) => {
    event.preventDefault()
    connection.send("remind", { item: +item.value, part: part.value })
  }
  wireScribbling(page)
}
