// The one-minute story: one large picture and one sentence at a time.

/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, root, setText } from "../../views/dom.js"

export class Story {
  /** @type {number | null} */
  #beat = null
  #sentAt = 0
  #connection
  #stage

  /** @param {Page} page */
  constructor({ connection, stage }) {
    this.#connection = connection
    this.#stage = stage
    $("#story-start").onclick = () => {
      this.#tell(0)
      $("#story-text").focus()
    }
    $("#story-back").onclick = () => this.turn(-1)
    $("#story-next").onclick = () => this.turn(1)
    $("#story-pause").onclick = () => $("#play").click()
    $("#story-leave").onclick = () => this.#tell(null)
    addEventListener("keydown", ({ key }) => key === "Escape" && this.active && this.#tell(null))
    connection.on("welcome", () => this.active && this.turn(0))
    connection.on("frame", ({ applied, time, replay, playing }) => {
      if (this.#beat === null || applied < this.#sentAt || replay !== null) return
      if (time >= data.story[this.#beat].until) this.turn(1)
      else setText($("#story-pause"), playing ? "Pause" : "Play")
    })
  }

  get active() {
    return this.#beat !== null
  }

  /** @param {number} way */
  turn(way) {
    const beat = Math.max(0, (this.#beat ?? 0) + way)
    this.#tell(beat < data.story.length ? beat : null)
  }

  /** @param {number | null} beat Null ends in the dashboard, with the story's society. */
  #tell(beat) {
    this.#beat = beat
    root.classList.toggle("in-story", this.active)
    $("#story").hidden = !this.active
    this.#stage.direct(this.active ? { stage: "society", beside: [] } : null)
    if (beat === null) {
      this.#connection.send("leave_story")
      return $("#stage-menu").focus()
    }
    this.#sentAt = this.#connection.send("story", { beat: beat + 1 })
    setText($("#story-text"), data.story[beat].text)
    Object.assign($("#story-progress"), { max: data.story.length, value: beat + 1 })
  }
}
