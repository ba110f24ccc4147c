// The society as a square of dots, in which anyone can be pointed at.

/** @import { Frame } from "../../protocol/frame.js" */
/** @import { Theme } from "../../views/theme.js" */
import { paint } from "../../views/canvas.js"
import { $, isInUse } from "../../views/dom.js"
import { drawDots } from "../../views/dots.js"
import { PersonPointer } from "./pointer.js"

/**
 * Between the first half of the people and the rest.
 * @param {CanvasRenderingContext2D} pen
 * @param {(dot: number) => number[]} places
 * @param {number} dots Fewer than the people, in a large society.
 * @param {number} people
 * @param {Theme} theme
 */
function drawBorder(pen, places, dots, people, theme) {
  const [side, fullSide] = [Math.sqrt(dots), Math.ceil(Math.sqrt(people))]
  const [x, y, radius] = places(side * Math.round((side * people) / 2 / fullSide ** 2))
  pen.fillStyle = theme.ink
  pen.fillRect(x - radius - 12, y - radius - 1, 2 * radius * side + 24, 2)
}

export class PeopleGrid {
  canvas = $("#opinions", HTMLCanvasElement)
  pointer
  /** @type {[Frame, Theme] | null} */
  #shown = null
  /** @type {Int8Array | undefined} The ties of whoever was pointed at before. */
  #outdated

  /** @param {(person: number | null) => void} subscribe Asks the server for someone's ties. */
  constructor(subscribe) {
    this.pointer = new PersonPointer(this.canvas, () => {
      this.#outdated = this.#shown?.[0].ties_of
      subscribe(this.pointer.person)
      this.#paint()
    })
    new ResizeObserver(() => this.#paint()).observe(this.canvas)
  }

  /**
   * @param {Frame} frame
   * @param {Theme} theme
   */
  show(frame, theme) {
    const [before, themeBefore] = this.#shown ?? []
    this.#shown = [frame, theme]
    const same = frame.opinions === before?.opinions && frame.ties_of === before?.ties_of
    if (!same || theme !== themeBefore) this.#paint()
  }

  #paint() {
    const [frame, theme] = this.#shown ?? []
    const opinions = frame?.opinions
    if (!opinions || !theme || !isInUse(this.canvas)) return
    const current = frame.ties_of !== this.#outdated && frame.ties_of?.length === opinions.length
    paint(this.canvas, (pen, width, height) => {
      const places = drawDots(pen, width, height, opinions, theme)
      const { network_kind, n_agents } = frame.settings
      if (network_kind === "communities") drawBorder(pen, places, opinions.length, n_agents, theme)
      const ties = current ? frame.ties_of : undefined
      this.pointer.draw(pen, theme, places, opinions.length, ties, n_agents)
    })
  }
}
