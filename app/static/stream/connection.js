// The socket to the server: commands out, replies and frames in.

/** @import { Frame } from "./frame.js" */
/** @import { Replies, Society } from "./packet.js" */
import { Emitter } from "../emitter.js"
import { nextFrame } from "./frame.js"
import { decode } from "./packet.js"

const HOUSEKEEPING = ["hello", "drawn", "look", "touch", "room_open"]
const FRAMES_PER_RECEIPT = 4
const SECONDS_OF_PATIENCE = 20

/**
 * @typedef {object} Happenings
 * @property {void} open
 * @property {void} lost Never after `close`.
 * @property {Society} society Comes before the first frame of each run.
 * @property {Frame} frame
 * @property {void} action The user has given a command.
 */

/** @extends {Emitter<Replies & Happenings>} */
export class Connection extends Emitter {
  /** @type {Frame | null} The frame on screen. */
  frame = null
  /** @type {Frame | null} The newest of this socket, which may not have been drawn yet. */
  newest = null
  /** How many frames were drawn. */
  drawn = 0
  /** The serial of the last command. */
  lastSent = 0

  /** @type {WebSocket | null} */
  #socket = null
  #drawing = false
  #acknowledged = 0
  #awaited = 0
  #silentFor = 0

  constructor() {
    super()
    setInterval(() => this.#watchSilence(), 1000)
  }

  /** @param {string} [route] The same one leads to the same process behind a proxy. */
  open(route = "") {
    this.close()
    const address = new URL(`app/stream?route=${route}`, location.href)
    const socket = (this.#socket = new WebSocket(address.href.replace("http", "ws")))
    socket.binaryType = "arraybuffer"
    socket.onopen = () => this.emit("open", undefined)
    socket.onclose = () => this.#lose()
    socket.onmessage = ({ data }) => this.#receive(data)
    this.newest = null
    this.#acknowledged = this.#silentFor = 0
  }

  close() {
    if (!this.#socket) return
    this.#socket.onopen = this.#socket.onclose = this.#socket.onmessage = null
    this.#socket.close()
    this.#socket = null
  }

  /**
   * Returns the command's serial number; a frame's `applied` says when it has been carried out.
   * @param {string} type
   * @param {object} [content]
   */
  send(type, content = {}) {
    const serial = (this.lastSent += 1)
    if (!HOUSEKEEPING.includes(type)) {
      this.#awaited = serial
      this.emit("action", undefined)
    }
    if (this.#socket?.readyState === WebSocket.OPEN)
      this.#socket.send(JSON.stringify({ type, serial, ...content }))
    return serial
  }

  #lose() {
    this.close()
    this.emit("lost", undefined)
  }

  /**
   * Every packet counts, but only the newest frame is drawn.
   * @param {string | ArrayBuffer} message
   */
  #receive(message) {
    this.#silentFor = 0
    if (typeof message === "string") {
      const reply = JSON.parse(message)
      this.#awaited = 0
      return this.emit(reply.type, reply)
    }
    this.newest = nextFrame(this.newest, decode(message))
    if (!this.#drawing) requestAnimationFrame(() => this.#draw())
    this.#drawing = true
  }

  #draw() {
    const frame = this.newest
    this.#drawing = false
    if (!frame) return
    const isNewSociety = frame.society !== this.frame?.society
    this.frame = frame
    this.drawn += 1
    if (frame.number >= this.#acknowledged + FRAMES_PER_RECEIPT) {
      this.#acknowledged = frame.number
      this.send("drawn", { frame: frame.number })
    }
    if (isNewSociety) this.emit("society", frame.society)
    this.emit("frame", frame)
  }

  // A dropped wireless link closes nothing, so silence has to be noticed where a frame is due.
  #watchSilence() {
    const frame = this.newest
    const due = !frame || frame.playing || frame.replay !== null || frame.applied < this.#awaited
    const waiting = due && !document.hidden && !this.#drawing && !this.#socket?.bufferedAmount
    this.#silentFor = this.#socket && waiting ? this.#silentFor + 1 : 0
    if (this.#silentFor > SECONDS_OF_PATIENCE) this.#lose()
  }
}
