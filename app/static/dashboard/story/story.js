// The story's steps. Each waits for the reader's action, plays it, and says what came of it.

/** @import { Connection } from "../../protocol/connection.js" */
/** @import { Frame } from "../../protocol/frame.js" */
import { data } from "../../views/data.js"
import { $, setText } from "../../views/dom.js"
import { readTheme } from "../../views/theme.js"
import { TURNS } from "../panels/shortcuts.js"
import { PeopleGrid } from "../people/grid.js"
import { Faces } from "./faces.js"
import { Reminder } from "./reminder.js"

const NEXT = { waiting: "Show me", playing: "Skip", done: "Next" }
const WHOLE = 0.9
const HURRIED = 1000 // time units a second

/** @type {(frame: Frame) => number} With the first picture. */
const agreement = ({
  opinions,
  society: {
    items: [heart],
  },
}) => heart.reduce((sum, side, k) => sum + side * (opinions?.[k] ?? 0), 0) / heart.length / 127 ** 2

export class Story {
  /** One past the last step is the ending. */
  #index = 0
  /** @type {"waiting" | "playing" | "done"} */
  #phase = "waiting"
  #sentAt = Infinity
  #theme = readTheme()
  #faces = new Faces((person) => this.#step.flips && this.#act(person))
  #grid = new PeopleGrid(() => this.#connection.send("subscribe", this.report()))
  #reminder = new Reminder(this.#theme)
  #connection

  /** @param {Connection} connection */
  constructor(connection) {
    this.#connection = connection
    $("#action").onclick = () => this.#act()
    $("#back").onclick = () => this.#turn(-1)
    $("#next").onclick = () => this.#turn(1)
    addEventListener(
      "keydown",
      ({ key, repeat, altKey }) => key in TURNS && !repeat && !altKey && this.#turn(TURNS[key]),
    )
    document.addEventListener("visibilitychange", () => connection.send("subscribe", this.report()))
    connection.on("welcome", () => this.#open(this.#index))
    connection.on("frame", (frame) => this.#draw(frame))
    this.#open(Math.min(data.story.length, history.state?.step ?? 0))
  }

  /** What the server is to send. */
  report() {
    const parts = this.#step.view === "faces" ? ["opinions", "heat_map"] : ["opinions", "ties_of"]
    return {
      parts,
      overlays: [],
      zooms: {},
      hidden: document.hidden,
      person: this.#grid.pointer.person,
    }
  }

  get #step() {
    return data.story[Math.min(this.#index, data.story.length - 1)]
  }

  /** @param {1 | -1} way Next does what the reader has left undone, so that nothing is missed. */
  #turn(way) {
    if (way > 0 && this.#phase === "waiting" && this.#index < data.story.length) return this.#act()
    if (way > 0 && this.#phase === "playing")
      return void this.#connection.send("set", { name: "speed", value: HURRIED })
    const index = this.#index + way
    if (index >= 0 && index <= data.story.length) this.#open(index)
  }

  /** @param {number} index */
  #open(index) {
    const ending = (this.#index = index) === data.story.length
    history.replaceState({ step: index }, "") // so the browser's Back leaves the story
    this.#phase = "waiting"
    this.#grid.pointer.enabled = data.story.slice(0, index + 1).some(({ points }) => points)
    this.#showSomeTies(index === data.story.length - 1)
    this.#connection.send("subscribe", this.report())
    // The ending shows the heart once more, as it stood before the ties were cut.
    this.#sentAt = this.#connection.send("story", { step: index + (ending ? 0 : 1), act: false })
    $("#step").hidden = ending
    $("#ending").hidden = !ending
    $("#back", HTMLButtonElement).disabled = !index
    $("#next", HTMLButtonElement).disabled = ending
    Object.assign($("#progress"), { max: data.story.length + 1, value: index + 1 })
    setText($("#text"), this.#step.text)
    setText($("#action"), this.#step.action)
    this.#say("")
    if (ending) $("#ending").focus({ preventScroll: true })
  }

  #act(person = 0) {
    const { flips, damages } = this.#step
    const sides = this.#connection.frame?.society.items[0]
    const flipped = Array.from({ length: 6 }, (_, k) =>
      k !== person ? "." : (sides?.[k] ?? 0) > 0 ? "-" : "+",
    )
    const signs = flips ? flipped.join("") : damages ? this.#reminder.signs() : null
    this.#sentAt = this.#connection.send("story", { step: this.#index + 1, act: true, signs })
    this.#phase = "playing"
    this.#showSomeTies(Boolean(damages))
    this.#say("")
  }

  /** @param {boolean} shown One person's, so that they are seen to pull, and to be cut. */
  #showSomeTies(shown) {
    const side = Math.sqrt(this.#connection.frame?.opinions?.length ?? 0)
    this.#grid.pointer.choose(shown && side > 6 ? Math.floor(side / 2) * (side + 1) : null)
  }

  /** @param {string} outcome */
  #say(outcome) {
    setText($("#after"), outcome)
    $("#action").classList.toggle("done", this.#phase !== "waiting")
    const atEnd = this.#index === data.story.length
    setText($("#next"), NEXT[atEnd ? "done" : this.#phase])
    $("#next").classList.toggle("primary", Boolean(outcome))
  }

  /** @param {Frame} frame */
  #draw(frame) {
    if (frame.applied < this.#sentAt || frame.replay !== null) return
    const step = this.#step
    const over = frame.time >= step.until
    const inCrowd = step.view === "crowd"
    const reminding = step.damages && this.#phase === "playing" && frame.reminding
    const news = reminding ? "reminder" : frame.on_air !== null && frame.time > 0 ? "on" : "off"
    for (const state of ["off", "on", "reminder"]) $(`#news-${state}`).hidden = state !== news
    $("#faces", SVGElement).toggleAttribute("hidden", inCrowd)
    $("#crowd").hidden = !inCrowd
    $("#reminder").hidden = !step.damages
    const ties = this.#grid.pointer.enabled ? "all" : (step.ties ?? [])
    const known = ties === "all" ? 2 : ties.length - +(this.#phase !== "done")
    $("#trust-key").hidden = known < 1
    $("#distrust-key").hidden = known < 2
    if (inCrowd) this.#grid.show(frame, this.#theme)
    else this.#faces.show(frame, step, this.#theme)
    if (inCrowd) this.#reminder.offer(frame.society.items[0])
    if (this.#phase !== "playing" || !over) return
    this.#phase = "done"
    this.#say(step.otherwise && agreement(frame) < WHOLE ? step.otherwise : step.after)
    this.#draw(frame)
  }
}
