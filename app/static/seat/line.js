// A seat's socket, which finds its way back to the same seat after any outage.

/** @import { Shelf } from "../page/storage.js" */
/** @import { Activity } from "../room/room.js" */
/** @import { Glimpse } from "./picture.js" */
import { Emitter } from "../emitter.js"
import { data } from "../page/data.js"
import { inThisBrowser } from "../page/storage.js"
import { decode } from "../stream/packet.js"

/**
 * See rooms/room.py.
 * @typedef {object} Told
 * @property {Required<Activity>} activity
 * @property {number[] | null} tally
 * @property {string[]} names
 * @property {boolean} of_class Whether the society is made of this class.
 * @property {boolean} host_away
 * @property {string} ticket
 * @property {number[]} answers
 * @property {number | null} agent
 */

/** @typedef {{ round: string, answers: number[], agent: number | null }} Kept */
/** @typedef {{ room: Told, glimpse: Glimpse, copy: { query: string, speed: number }, trouble: string }} Events */

const FINAL = ["closed", "moved", "malformed"]
const PATIENCE = 8000 // milliseconds for an answer; a dropped wireless link closes nothing
const ASK_EVERY = 15_000

/** @type {Shelf<{ code: string, ticket: string, kept?: Kept }>} */
const shelf = inThisBrowser("seat")

/** @extends {Emitter<Events>} */
export class SeatLine extends Emitter {
  /** @type {WebSocket | null} */
  #socket = null
  #timer = 0
  #failures = 0
  #over = false
  #hostAway = false
  #seat
  #pass

  /**
   * @param {string} code
   * @param {string} pass
   */
  constructor(code, pass) {
    super()
    const before = shelf.get()
    this.#seat = before?.code === code ? before : { code, ticket: "" }
    this.#pass = pass
    // A locked phone is not in the room, and is back as soon as it is looked at.
    document.addEventListener("visibilitychange", () => this.#connect())
    addEventListener("online", () => this.#connect())
    // With its host away, the room may have moved to another process.
    setInterval(() => (this.#hostAway ? this.#connect() : this.send("ping")), ASK_EVERY)
    this.#connect()
  }

  /**
   * @param {string} type
   * @param {object} [content]
   */
  send(type, content) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return
    this.#socket.send(JSON.stringify({ type, ...content }))
    this.#timer ||= setTimeout(() => this.#retry("lost"), PATIENCE)
  }

  /**
   * @param {string} round
   * @param {number[]} answers
   */
  answer(round, answers) {
    this.#keep({ round, answers, agent: null })
    this.send("answer", { round, answers })
  }

  /** @param {Kept} kept */
  #keep(kept) {
    shelf.set(Object.assign(this.#seat, { kept }))
  }

  #hangUp() {
    clearTimeout(this.#timer)
    this.#timer = 0
    if (this.#socket) this.#socket.onopen = this.#socket.onclose = this.#socket.onmessage = null
    this.#socket?.close()
    this.#socket = null
  }

  #connect() {
    this.#hangUp()
    if (this.#over || document.hidden) return
    const address = new URL(`app/seat?route=${encodeURIComponent(this.#seat.code)}`, location.href)
    const socket = (this.#socket = new WebSocket(address.href.replace("http", "ws")))
    socket.binaryType = "arraybuffer"
    socket.onopen = () =>
      this.send("hello", { ...this.#seat, link_pass: this.#pass, version: data.version })
    socket.onclose = () => this.#retry("lost")
    socket.onmessage = ({ data }) => this.#receive(data)
    this.#timer = setTimeout(() => this.#retry("lost"), PATIENCE)
  }

  /** @param {string} reason */
  #retry(reason) {
    this.#hangUp()
    // A room that was known is probably waiting for its host, after a restart of the server.
    const known = Boolean(this.#seat.ticket || this.#pass)
    this.#over = FINAL.includes(reason) || (reason === "unknown" && !known)
    if (reason === "closed") shelf.set(null)
    if (reason === "upgraded") return location.reload()
    const delay = Math.min(500 * 2 ** this.#failures++, 4000) * (1 + Math.random())
    if (!this.#over) this.#timer = setTimeout(() => this.#connect(), delay)
    this.emit("trouble", known && (reason === "unknown" || reason === "wait") ? "awaited" : reason)
  }

  /** @param {string | ArrayBuffer} message */
  #receive(message) {
    clearTimeout(this.#timer)
    this.#timer = 0
    if (typeof message !== "string")
      return this.emit("glimpse", /** @type {any} */ (decode(message)))
    const reply = JSON.parse(message)
    if (reply.type === "refused") return this.#retry(reply.reason)
    if (reply.type === "room") {
      this.#failures = 0
      this.#hostAway = reply.host_away
      this.#seat.ticket = reply.ticket
      this.#keep({ round: reply.activity.round, answers: reply.answers, agent: reply.agent })
    }
    this.emit(reply.type, reply)
  }
}
