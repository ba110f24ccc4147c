// People as dots, coloured by opinion, with some of the trust between them as lines.

/** @import { Image, Society } from "../../protocol/types.js" */
/** @import { Theme } from "../../views/theme.js" */
/** @import { Page } from "../page.js" */
import { mirrored } from "../../protocol/frame.js"
import { paint } from "../../views/canvas.js"
import { opinionColour } from "../../views/colours.js"
import { $, element, isInUse, setText } from "../../views/dom.js"
import { formatWhole } from "../../views/format.js"
import { ForceLayout } from "./force_layout.js"
import { PersonPointer } from "./pointer.js"

const STEPS_PER_SECOND = 90
// Milliseconds between two pictures.
const PAUSE_WHEN_LARGE = 40
const PAUSE_WHEN_SMALL = 125
const AT_REST = 1e-4
const STEPS_TO_SETTLE = 600 // once the ties stand still; some would circle for ever
const FRESH = 50 // time units
const SHADES = 4
const FEW_CONTACTS = 400
const LINES_PER_PERSON = 7 // all of them would be a blot

/** The largest groups' marks, each with its corners and their turn. */
const MARKS = /** @type {const} */ ([
  ["●", 0, 0],
  ["■", 4, 0.5],
  ["▲", 3, 0],
  ["◆", 4, 0],
  ["▼", 3, 0.5],
])

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} circle Its x, y and radius.
 * @param {number | undefined} group
 */
function outline(pen, [x, y, radius], group = 0) {
  const [, corners, turn] = MARKS[group] ?? ["", 0, 0]
  pen.beginPath()
  if (!corners) pen.arc(x, y, group in MARKS ? radius : 0.6 * radius, 0, 2 * Math.PI)
  for (let k = 0; k < corners; k += 1) {
    const angle = (2 * Math.PI * (k + turn)) / corners
    pen.lineTo(x + 1.3 * radius * Math.sin(angle), y - 1.3 * radius * Math.cos(angle))
  }
  pen.closePath()
}

/** @param {string[]} names */
function showGroups(names) {
  const keys = names.slice(0, MARKS.length).map((name, k) => `${MARKS[k][0]} ${name}`)
  if (names.length > MARKS.length) keys.push("• others")
  $("#group-keys").replaceChildren(...keys.map((text) => element("span", {}, text)))
}

/**
 * Young, weak ties count for more than their size, as in the heat map.
 * @param {Image} heatMap
 */
const strengths = (heatMap) =>
  new Float32Array(mirrored(heatMap)).map((tie) => Math.sign(tie) * Math.sqrt(Math.abs(tie) / 127))

/**
 * @param {number} size
 * @returns {Generator<number[]>} Some of the pairs of a society in which all know each other.
 */
function* somePairs(size) {
  for (let i = 0; i < size; i += 1)
    for (let k = 1; k <= Math.min(LINES_PER_PERSON, size / 2); k += 1)
      yield [i, (i + (size < 30 ? k : k * k)) % size]
}

/**
 * Without a network, distrust shows as distance. On one, each contact has a line.
 * @param {CanvasRenderingContext2D} pen
 * @param {Float64Array[]} places Across and up.
 * @param {Float32Array} ties
 * @param {Society["contacts"]} contacts
 * @param {Theme} theme
 */
function drawTies(pen, [x, y], ties, contacts, theme) {
  /** @type {Map<number, Path2D>} By shade, which is negative for distrust. */
  const paths = new Map()
  for (const [i, j] of contacts?.pairs ?? somePairs(x.length)) {
    const shade = Math.round(SHADES * ties[i * x.length + j]) || 0
    if (shade <= 0 && !contacts) continue
    const path = paths.get(shade) ?? new Path2D()
    path.moveTo(x[i], y[i])
    path.lineTo(x[j], y[j])
    paths.set(shade, path)
  }
  const darkest = contacts && contacts.pairs.length < FEW_CONTACTS ? 1 : 0.45
  pen.lineWidth = 1
  for (const [shade, path] of paths) {
    pen.strokeStyle = shade > 0 ? theme.trust : shade ? theme.distrust : theme.muted
    pen.globalAlpha = darkest * Math.max(contacts ? 0.35 : 0, (shade / SHADES) ** 2)
    pen.setLineDash(shade < 0 ? [5, 2] : [])
    pen.stroke(path)
  }
  pen.setLineDash([])
  pen.globalAlpha = 1
}

/**
 * Returns where each person stands.
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} box Its width and height.
 * @param {ForceLayout} layout
 * @param {Float32Array | null} ties Null draws none.
 * @param {Image} opinions
 * @param {Society} society
 * @param {Theme} theme
 * @returns {(person: number) => number[]}
 */
function draw(pen, [width, height], layout, ties, opinions, { groups, contacts }, theme) {
  const radius = Math.max(2.5, Math.min(width, height) / (25 + 0.3 * layout.x.length))
  const middle = (/** @type {Float64Array} */ at) => (Math.max(...at) + Math.min(...at)) / 2
  const span = (/** @type {Float64Array} */ at) => Math.max(1, Math.max(...at) - Math.min(...at))
  const scale = Math.min(
    (width - 4 * radius) / span(layout.x),
    (height - 4 * radius) / span(layout.y),
  )
  const [centreX, centreY] = [middle(layout.x), middle(layout.y)]
  const x = layout.x.map((at) => width / 2 + scale * (at - centreX))
  const y = layout.y.map((at) => height / 2 + scale * (at - centreY))

  const size = x.length
  if (ties) drawTies(pen, [x, y], ties, contacts, theme)
  pen.lineWidth = 1
  pen.strokeStyle = theme.muted
  for (let i = 0; i < size; i += 1) {
    pen.fillStyle = `rgb(${opinionColour(theme, opinions[i] / 127)})`
    outline(pen, [x[i], y[i], radius], groups[i])
    pen.fill()
    pen.stroke()
  }
  return (i) => [x[i], y[i], radius]
}

export class Network {
  layout = new ForceLayout(0)

  #canvas = $("#network", HTMLCanvasElement)
  #pointer = new PersonPointer(this.#canvas, () => this.#show())
  #ties = new Float32Array()
  /** @type {Image | undefined} */
  #heatMap
  #timer = 0
  #stepsLeft = 0
  #paintedAt = 0
  #page

  /** @param {Page} page */
  constructor(page) {
    this.#page = page
    page.connection.on("society", (society) => {
      showGroups(society.group_names)
      // Strangers must not stand where the last run left its factions.
      if ((page.connection.frame?.time ?? 0) < FRESH) this.layout = new ForceLayout(0)
    })
    page.connection.on("frame", () => this.#wake())
    page.appearance.on("change", () => this.#show())
    new ResizeObserver(() => this.#show()).observe(this.#canvas)
  }

  get #pause() {
    return this.#canvas.closest("#on-stage") ? PAUSE_WHEN_LARGE : PAUSE_WHEN_SMALL
  }

  /** With a frame if it can: a picture between frames costs the browser a round of its own. */
  #wake() {
    if (performance.now() - this.#paintedAt > this.#pause) this.#show()
    else this.#timer ||= setTimeout(() => this.#show(), this.#pause)
  }

  #show() {
    clearTimeout(this.#timer)
    const patience = this.#page.connection.frame?.playing ? 1.5 : 1
    const moving = !document.hidden && this.#move(performance.now())
    this.#timer = moving ? setTimeout(() => this.#show(), patience * this.#pause) : 0
  }

  /**
   * Returns whether people are still on the move.
   * @param {number} now
   */
  #move(now) {
    const { connection, appearance, reducedMotion } = this.#page
    const { frame } = connection
    if (!frame?.sample || !frame.heat_map || !isInUse(this.#canvas)) return false
    const size = frame.sample.length
    if (frame.heat_map !== this.#heatMap || this.layout.x.length !== size) {
      this.#ties = strengths((this.#heatMap = frame.heat_map))
      this.#stepsLeft = STEPS_TO_SETTLE
    }
    if (this.#ties.length !== size * size) return false
    // With reduced motion, people move only along with the run, and at once when it is paused.
    const settling = reducedMotion && !frame.playing
    if (this.layout.x.length !== size) this.layout = new ForceLayout(size)
    const steps = settling
      ? Infinity
      : (STEPS_PER_SECOND * Math.min(200, now - this.#paintedAt)) / 1000
    const { contacts } = frame.society
    if (contacts) {
      this.layout.x.set(contacts.x)
      this.layout.y.set(contacts.y)
    }
    let moving = !contacts
    for (let step = 0; step < steps && moving; step += 1)
      moving = this.#stepsLeft-- > 0 && this.layout.step(this.#ties) > AT_REST
    this.#paintedAt = now
    const { person } = this.#pointer
    const { sample, heat_map, society } = frame
    const people = Number(frame.settings.n_agents)
    const own =
      person === null
        ? undefined
        : mirrored(heat_map)
            .subarray(person * size)
            .subarray(0, size)
    paint(this.#canvas, (pen, ...box) => {
      const { theme } = appearance
      const places = draw(pen, box, this.layout, own ? null : this.#ties, sample, society, theme)
      this.#pointer.draw(pen, theme, places, size, own, people)
    })
    setText(
      $("#network-sample"),
      people > size
        ? `${size} of ${formatWhole(people)} people${contacts ? ", chosen with some of their contacts" : ""}`
        : "",
    )
    return moving && !settling
  }
}
