// A seat's connection, which finds its way back to the same seat after any outage.

/** @import { KeptAnswers, SeatCommands, SeatReplies } from "../../protocol/types.js" */
/** @import { Stored } from "../../views/storage.js" */
import { Socket } from "../../protocol/socket.js"
import { data } from "../../views/data.js"
import { inThisBrowser } from "../../views/storage.js"

/** @typedef {SeatReplies["room"] & { activity: Required<SeatReplies["room"]["activity"]> }} RoomState */

const FINAL = ["closed", "moved", "malformed"]
const SECONDS_OF_PATIENCE = 8
const ASK_EVERY = 15_000

/** @type {Stored<{ code: string, ticket: string, kept?: KeptAnswers }>} */
const stored = inThisBrowser("seat")

/** @extends {Socket<SeatCommands, Omit<SeatReplies, "room"> & { room: RoomState, trouble: string }>} */
export class SeatConnection extends Socket {
  #timer = 0
  #failures = 0
  #over = false
  #teacherAway = false
  #seat
  #pass

  /**
   * @param {string} code
   * @param {string} pass
   */
  constructor(code, pass) {
    super("app/seat", SECONDS_OF_PATIENCE)
    const before = stored.get()
    this.#seat = before?.code === code ? before : { code, ticket: "" }
    this.#pass = pass
    this.on("open", () =>
      this.send("hello", { ...this.#seat, link_pass: pass, version: data.version }),
    )
    this.on("lost", () => this.#retry("lost"))
    this.on("refused", ({ reason }) => this.#retry(reason))
    this.on("room", ({ activity: { round }, teacher_away, ticket, answers, agent }) => {
      this.#failures = 0
      this.#teacherAway = teacher_away
      stored.set(Object.assign(this.#seat, { ticket, kept: { round, answers, agent } }))
    })
    // A locked phone is not in the room, and is back as soon as it is looked at.
    document.addEventListener("visibilitychange", () => this.#connect())
    addEventListener("online", () => this.#connect())
    // With its teacher away, the room may have moved to another process.
    setInterval(() => (this.#teacherAway ? this.#connect() : this.send("ping")), ASK_EVERY)
    this.#connect()
  }

  /**
   * @param {string} round
   * @param {number[]} answers
   */
  answer(round, answers) {
    stored.set(Object.assign(this.#seat, { kept: { round, answers, agent: null } }))
    this.send("answer", { round, answers })
  }

  #connect() {
    clearTimeout(this.#timer)
    this.close()
    if (!this.#over && !document.hidden) this.open(this.#seat.code)
  }

  /** @param {string} reason */
  #retry(reason) {
    this.close()
    // A room that was known is probably waiting for its teacher, after a restart of the server.
    const known = Boolean(this.#seat.ticket || this.#pass)
    this.#over = FINAL.includes(reason) || (reason === "unknown" && !known)
    if (reason === "closed") stored.set(null)
    if (reason === "upgraded") return location.reload()
    const delay = Math.min(500 * 2 ** this.#failures++, 4000) * (1 + Math.random())
    if (!this.#over) this.#timer = setTimeout(() => this.#connect(), delay)
    this.emit("trouble", known && (reason === "unknown" || reason === "wait") ? "awaited" : reason)
  }
}
