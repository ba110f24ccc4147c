// The bridge to the server: commands out, replies and frames in.

/** @import { BokehObject } from "../bokeh.js" */
/** @import { Frame, Replies, Society } from "./packet.js" */
import { bokeh } from "../bokeh.js"
import { Emitter } from "../emitter.js"
import { unpack } from "./packet.js"

const HOUSEKEEPING = ["drawn", "ping", "tab", "zoom"]
const PING_AFTER = 4000
const GIVE_UP_AFTER = 20_000

/**
 * "society" comes before the first frame of each run, and "action" with each command of the user's.
 * @extends {Emitter<Replies & { frame: Frame, society: Society, action: void, lost: void }>}
 */
export class Connection extends Emitter {
  /** @type {Frame | null} The frame on screen. */
  frame = null
  /** How many frames were drawn. */
  drawn = 0
  /** The serial of the last command. */
  lastSent = 0

  /** @type {BokehObject} */
  #bridge = null
  /** @type {Frame | null} */
  #waiting = null
  #acknowledged = 0
  #heardAt = performance.now()
  #lost = false

  async open() {
    this.#watchSilence()
    const find = () => bokeh()?.documents[0]?.get_model_by_name("bridge")
    while (!find()?.document?.is_idle) await new Promise((go) => setTimeout(go, 20))
    const bridge = (this.#bridge = find())
    bridge.document.on_event("connection_lost", () => this.#lose())
    bridge.properties.frame.change.connect(() => {
      this.#heardAt = performance.now()
      this.#receive(bridge.frame)
    })
    bridge.properties.reply.change.connect(() => {
      this.#heardAt = performance.now()
      const reply = JSON.parse(bridge.reply)
      this.emit(reply.type, reply)
    })
  }

  /**
   * Returns the command's serial number; a frame's `applied` says when it has been carried out.
   * @param {string} type
   * @param {object} [content]
   */
  send(type, content = {}) {
    const serial = (this.lastSent += 1)
    if (!HOUSEKEEPING.includes(type)) this.emit("action", undefined)
    if (this.#bridge && !this.#lost)
      this.#bridge.command = JSON.stringify({ type, serial, ...content })
    return serial
  }

  #lose() {
    if (this.#lost) return
    this.#lost = true
    this.emit("lost", undefined)
  }

  /**
   * Only the newest frame is drawn.
   * @param {ArrayBuffer} packet
   */
  #receive(packet) {
    if (!this.#waiting) requestAnimationFrame(() => this.#draw())
    this.#waiting = unpack(packet, this.#waiting ?? this.frame)
  }

  #draw() {
    const frame = this.#waiting
    if (!frame) return
    const isNewSociety = frame.society !== this.frame?.society
    this.#waiting = null
    this.frame = frame
    this.drawn += 1
    // Every other frame is enough, and a receipt costs the server almost as much as a frame.
    if (frame.number >= this.#acknowledged + 2) {
      this.#acknowledged = frame.number
      this.send("drawn", { frame: frame.number })
    }
    if (isNewSociety) this.emit("society", frame.society)
    this.emit("frame", frame)
  }

  // A dropped wireless link closes nothing, so silence has to be noticed.
  #watchSilence() {
    let checkedAt = performance.now()
    setInterval(() => {
      const now = performance.now()
      // After a long gap, it was this page that was asleep, not the server.
      if (now - checkedAt > 3000) this.#heardAt = now - PING_AFTER
      checkedAt = now
      if (now - this.#heardAt > GIVE_UP_AFTER) this.#lose()
      else if (now - this.#heardAt >= PING_AFTER) this.send("ping")
    }, 1000)
  }
}
