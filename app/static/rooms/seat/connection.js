// A seat's connection, which finds its way back to the same seat after any outage.

/** @import { SeatCommands, SeatReplies } from "../../protocol/types.js" */
/** @import { Stored } from "../../views/storage.js" */
import { Socket } from "../../protocol/socket.js"
import { data } from "../../views/data.js"
import { inThisBrowser } from "../../views/storage.js"

/** @typedef {SeatReplies["room"] & { activity: Required<SeatReplies["room"]["activity"]> }} RoomState */

const FINAL = ["closed", "moved", "malformed"]
const SECONDS_OF_PATIENCE = 8
const ASK_EVERY = 15_000

/** @type {Stored<{ code: string, ticket: string }>} A phone stores no answer. */
const stored = inThisBrowser("seat")

/** @extends {Socket<SeatCommands, Omit<SeatReplies, "room"> & { room: RoomState, state: RoomState & { counted: boolean }, trouble: string }>} */
export class SeatConnection extends Socket {
  #timer = 0
  #failures = 0
  #over = false
  #teacherAway = false
  /** @type {{ round: string, answers: number[] } | null} Until the room surely has it. */
  #given = null
  #inFlight = false
  #seat
  #pass

  /**
   * @param {string} code
   * @param {string} pass
   */
  constructor(code, pass) {
    super("app/seat", SECONDS_OF_PATIENCE)
    const before = stored.get()
    if (before) stored.set({ code: before.code, ticket: before.ticket }) // older pages stored more
    this.#seat = { code, ticket: before?.code === code ? before.ticket : "" }
    this.#pass = pass
    this.on("open", () => {
      this.#inFlight = false
      this.send("hello", { ...this.#seat, link_pass: pass, version: data.version })
    })
    this.on("pong", () => this.#inFlight || this.#teacherAway || (this.#given = null))
    this.on("lost", () => this.#retry("lost"))
    this.on("refused", ({ reason }) => this.#retry(reason))
    this.on("room", (room) => {
      this.#failures = 0
      this.#teacherAway = room.teacher_away
      stored.set(Object.assign(this.#seat, { ticket: room.ticket }))
      this.#reconcile(room)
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
    this.#given = { round, answers }
    this.#inFlight = true
    this.send("answer", this.#given)
  }

  /**
   * A restarted server may have missed the last answer, and none counts while the teacher is away.
   * On a slow line, the reply to one tap must not undo the next.
   * @param {RoomState} room
   */
  #reconcile(room) {
    const { round, closed } = room.activity
    if (this.#given?.round !== round || closed) this.#given = null
    const counted = !this.#given || String(this.#given.answers) === String(room.answers)
    if (counted || room.teacher_away) this.#inFlight = false
    else if (!this.#inFlight && this.#given) this.answer(round, this.#given.answers)
    this.emit("state", { ...room, answers: this.#given?.answers ?? room.answers, counted })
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
    if (reason === "closed") this.#given = null
    if (reason === "upgraded") return location.reload()
    const delay = Math.min(500 * 2 ** this.#failures++, 4000) * (1 + Math.random())
    if (!this.#over) this.#timer = setTimeout(() => this.#connect(), delay)
    this.emit("trouble", known && (reason === "unknown" || reason === "wait") ? "awaited" : reason)
  }
}
