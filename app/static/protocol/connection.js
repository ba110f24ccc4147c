// The dashboard's connection: commands out, replies and frames in.

/** @import { Frame } from "./frame.js" */
/** @import { Commands, Replies, Society } from "./types.js" */
import { data } from "../views/data.js"
import { nextFrame } from "./frame.js"
import { Socket } from "./socket.js"

const SECONDS_OF_PATIENCE = 20

/**
 * "society" comes before the first frame of each run.
 * @extends {Socket<Commands, Replies & { society: Society, frame: Frame }>}
 */
export class Connection extends Socket {
  /** @type {Frame | null} The frame on screen. */
  frame = null
  /** @type {Frame | null} The newest of this socket, which may not have been drawn yet. */
  newest = null
  /** How many frames were drawn. */
  drawn = 0

  #drawing = false
  #acknowledged = 0
  #awaited = 0

  constructor() {
    super("app/stream", SECONDS_OF_PATIENCE)
    this.on("action", (serial) => (this.#awaited = serial))
    this.on("reply", () => (this.#awaited = 0))
    this.on("too_large", () => (this.#awaited = 0))
    // Every packet counts, but only the newest frame is drawn.
    this.on("packet", (packet) => {
      this.newest = nextFrame(this.newest, packet)
      if (!this.#drawing) this.#draw()
    })
  }

  /** @param {string} [route] */
  open(route) {
    super.open(route)
    this.newest = null
    this.#acknowledged = this.#awaited = 0
  }

  expectsMessage() {
    const frame = this.newest
    const due = !frame || frame.playing || frame.replay !== null || frame.applied < this.#awaited
    return due && !document.hidden && !this.#drawing
  }

  /** Ahead of the browser's next picture, so that Bokeh's plots are painted in the same one. */
  #draw() {
    const frame = this.newest
    this.#drawing = false
    if (!frame || frame === this.frame) return
    this.#drawing = true
    requestAnimationFrame(() => setTimeout(() => this.#draw()))
    const isNewSociety = frame.society !== this.frame?.society
    this.frame = frame
    this.drawn += 1
    if (frame.number >= this.#acknowledged + data.limits.frames_per_receipt) {
      this.#acknowledged = frame.number
      this.send("drawn", { frame: frame.number })
    }
    if (isNewSociety) this.emit("society", frame.society)
    this.emit("frame", frame)
  }
}
