// The base of the dashboard's and the seats' connections. protocol/messages.py is its other half.

import { data } from "../views/data.js"
import { Emitter } from "../views/emitter.js"
import { decode } from "./packet.js"

const PIECES_IN_FLIGHT = 2 // more would hold up the browser's answers to the server's pings

/**
 * "lost" never comes after `close`. "action" is a command of the user's, and "too_large" one that
 * was not sent, with its limit in bytes.
 * @typedef {{ open: void, lost: void, action: number, too_large: number, packet: any, reply: void }} SocketEvents
 */

/**
 * @template Commands The fields of each.
 * @template Events
 * @extends {Emitter<Events & SocketEvents>}
 */
export class Socket extends Emitter {
  /** The serial number of the last command. */
  lastSent = 0
  /** Whether the server has said nothing since the last command. */
  unanswered = false

  /** @type {WebSocket | null} */
  #socket = null
  /** @type {(string | Uint8Array)[]} */
  #outbox = []
  #piecesInFlight = 0
  #silentFor = 0
  #path

  /**
   * @param {string} path
   * @param {number} patience Seconds. A dropped wireless link closes nothing, and is only silent.
   */
  constructor(path, patience) {
    super()
    this.#path = path
    setInterval(() => {
      this.#silentFor = this.#socket && this.expectsMessage() ? this.#silentFor + 1 : 0
      if (this.#silentFor > patience) this.#lose()
    }, 1000)
  }

  expectsMessage() {
    return this.unanswered
  }

  /** @param {string} [route] The same one leads to the same process behind a proxy. */
  open(route = "") {
    this.close()
    const address = new URL(`${this.#path}?route=${encodeURIComponent(route)}`, location.href)
    const socket = (this.#socket = new WebSocket(address.href.replace("http", "ws")))
    socket.binaryType = "arraybuffer"
    socket.onopen = () => this.#tell("open")
    socket.onclose = () => this.#lose()
    socket.onmessage = ({ data }) => this.#receive(data)
    this.unanswered = true
  }

  close() {
    if (this.#socket) this.#socket.onopen = this.#socket.onclose = this.#socket.onmessage = null
    this.#socket?.close()
    this.#socket = null
    this.#outbox = []
    this.#piecesInFlight = this.#silentFor = 0
  }

  /**
   * Returns the command's serial number; a frame's `applied` says when it has been carried out.
   * @template {keyof Commands & string} Type
   * @param {Type} type
   * @param {Commands[Type]} [fields]
   * @param {Uint8Array} [attachment]
   */
  send(type, fields, attachment = new Uint8Array()) {
    const { max_bytes, max_attachment, is_input } = data.commands[type]
    const serial = (this.lastSent += 1)
    const text = JSON.stringify({ type, serial, ...fields })
    if (is_input) this.#tell("action", serial)
    const tooLong = new TextEncoder().encode(text).length > max_bytes
    if (tooLong || attachment.length > max_attachment) {
      this.#tell("too_large", tooLong ? max_bytes : max_attachment)
      return 0
    }
    if (this.#socket?.readyState !== WebSocket.OPEN) return serial
    for (let start = 0; start < attachment.length; start += data.piece_bytes)
      this.#outbox.push(attachment.subarray(start, start + data.piece_bytes))
    this.#outbox.push(text)
    this.unanswered = true
    this.#flush()
    return serial
  }

  #flush() {
    while (this.#outbox.length && this.#piecesInFlight < PIECES_IN_FLIGHT) {
      const [message] = this.#outbox.splice(0, 1)
      if (typeof message !== "string") this.#piecesInFlight += 1
      this.#socket?.send(message)
    }
  }

  /** @type {(type: any, message?: any) => void} */
  #tell = (type, message) => this.emit(type, message)

  #lose() {
    this.close()
    this.#tell("lost")
  }

  /** @param {string | ArrayBuffer} message */
  #receive(message) {
    this.#silentFor = 0
    this.unanswered = false
    if (typeof message !== "string") return this.#tell("packet", decode(message))
    const reply = JSON.parse(message)
    if (reply.type === "received") {
      this.#piecesInFlight -= 1
      return this.#flush()
    }
    if (reply.type !== "working") this.#tell("reply")
    this.#tell(reply.type, reply)
  }
}
