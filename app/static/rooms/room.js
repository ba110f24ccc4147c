// The teacher's side of a room. This tab holds what the room is doing, and can reopen it from that.

/** @import { SavedRun } from "../dashboard/saved_run.js" */
/** @import { Connection } from "../protocol/connection.js" */
/** @import { ActivityFields as Activity } from "../protocol/types.js" */
/** @import { Stored } from "../views/storage.js" */
import { Emitter } from "../views/emitter.js"
import { inThisTab } from "../views/storage.js"

/** @typedef {{ secret: string, locked: boolean, activity: Activity }} State */

/** @type {Stored<State>} */
const stored = inThisTab("room")

const randomWord = () => crypto.getRandomValues(new Uint32Array(4)).join("-")

/** @extends {Emitter<{ change: void }>} */
export class Room extends Emitter {
  state = stored.get()
  seats = 0
  answered = 0
  /** @type {number[] | null} */
  tally = null
  #connection
  #savedRun

  /**
   * @param {Connection} connection
   * @param {SavedRun} savedRun
   */
  constructor(connection, savedRun) {
    super()
    this.#connection = connection
    this.#savedRun = savedRun
    connection.on("welcome", () => this.#announce())
    connection.on("room_closed", () => this.#keep(null))
    connection.on("room_society", () => this.#alter({ kind: "society" }))
    connection.on("room_counts", ({ round, seats, answered, tally }) => {
      this.seats = seats
      if (round === this.state?.activity.round) Object.assign(this, { answered, tally })
      this.emit("change", undefined)
    })
  }

  get active() {
    return Boolean(this.state)
  }

  /** Whether a question is open to votes. */
  get polling() {
    return this.state?.activity.kind === "question" && !this.state.activity.closed
  }

  open() {
    this.#keep({ secret: randomWord(), locked: false, activity: { kind: "follow" } })
    this.#announce()
  }

  /** @param {boolean} locked */
  lock(locked) {
    this.#set({ locked })
  }

  /** @param {Activity} activity It starts a round, which nobody has answered. */
  start(activity) {
    Object.assign(this, { answered: 0, tally: null })
    this.#set({ activity: { ...activity, round: randomWord().slice(0, 20) } })
  }

  /**
   * @param {string} text
   * @param {string[]} options
   */
  ask(text, options) {
    this.start({ kind: "question", text, options })
  }

  dropQuestion() {
    if (this.state?.activity.kind === "question") this.start({ kind: "follow" })
  }

  /** @param {string} [right] The choice that came true. */
  closeVote(right) {
    if (this.state?.activity.kind === "question")
      this.#alter({ closed: true, ...(right && { right }) })
  }

  /** @param {Partial<Activity>} changes */
  #alter(changes) {
    if (this.state) this.#set({ activity: { ...this.state.activity, ...changes } })
  }

  /** @param {Partial<State>} changes */
  #set(changes) {
    if (!this.state) return
    const state = { ...this.state, ...changes }
    this.#connection.send("room_set", { locked: state.locked, activity: state.activity })
    this.#keep(state)
  }

  /** @param {State | null} state */
  #keep(state) {
    stored.set((this.state = state))
    if (!state) Object.assign(this, { seats: 0, answered: 0, tally: null })
    this.emit("change", undefined)
  }

  #announce() {
    if (!this.state) return
    const page = new URL("join", location.href).href
    this.#connection.send("room_open", { ...this.state, route: this.#savedRun.run.route, page })
  }
}
