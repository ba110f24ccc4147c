// The host's side of a room. This tab holds what the room is doing, and can reopen it from that.

/** @import { Shelf } from "../page/storage.js" */
/** @import { Connection } from "../stream/connection.js" */
/** @import { Keeper } from "../stream/keeper.js" */
import { Emitter } from "../emitter.js"
import { inThisTab } from "../page/storage.js"

/**
 * See rooms/activity.py.
 * @typedef {object} Activity
 * @property {"follow" | "question" | "statements" | "society"} kind
 * @property {string} [round]
 * @property {string} [text]
 * @property {string[]} [options]
 * @property {boolean} [closed]
 * @property {string} [right]
 */

/** @typedef {{ secret: string, locked: boolean, activity: Activity }} State */

/** @type {Shelf<State>} */
const shelf = inThisTab("room")

const randomWord = () => crypto.getRandomValues(new Uint32Array(4)).join("-")

/** @extends {Emitter<{ change: void }>} */
export class Room extends Emitter {
  state = shelf.get()
  seats = 0
  answered = 0
  /** @type {number[] | null} */
  tally = null
  #connection
  #keeper

  /** @param {{ connection: Connection, keeper: Keeper }} parts */
  constructor({ connection, keeper }) {
    super()
    this.#connection = connection
    this.#keeper = keeper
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
    shelf.set((this.state = state))
    if (!state) Object.assign(this, { seats: 0, answered: 0, tally: null })
    this.emit("change", undefined)
  }

  #announce() {
    if (!this.state) return
    const page = new URL("join", location.href).href
    this.#connection.send("room_open", { ...this.state, route: this.#keeper.run.route, page })
  }
}
