// The teacher's side of a room. This browser holds all of it, and can open it again from that.

/** @import { SavedRun } from "../dashboard/saved_run.js" */
/** @import { Connection } from "../protocol/connection.js" */
/** @import { ActivityFields as Activity, Backup, Replies } from "../protocol/types.js" */
/** @import { KeptRoom } from "./kept_rooms.js" */
import { Emitter } from "../views/emitter.js"
import { forgetRoom, keepRoom, keptRooms, newRoom, roomOfTab, totals } from "./kept_rooms.js"

const SAVE_DELAY = 200
const PURGE_INTERVAL = 60_000

const randomWord = () => crypto.getRandomValues(new Uint32Array(4)).join("-")
const newRoundName = () => randomWord().slice(0, 20)

/** @extends {Emitter<{ change: void }>} */
export class Room extends Emitter {
  /** @type {KeptRoom | null} */
  state = null
  counts = { seats: 0, asked: 0, answered: 0 }
  #saving = 0
  #societySeen = false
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
    const own = savedRun.duplicated ? null : roomOfTab.get()
    this.state = keptRooms().find(({ secret }) => secret === own?.secret) ?? null
    // Older pages kept a room in its tab alone.
    if (own?.locked !== undefined) this.state = newRoom(own.secret, own.locked)
    roomOfTab.set(this.state && { secret: this.state.secret })

    connection.on("welcome", () => this.#announce())
    connection.on("room_opened", ({ code, seconds_left }) => {
      this.#note({ code, endsAt: Date.now() + 1000 * seconds_left })
      this.#save()
    })
    connection.on("room_closed", ({ reason }) => this.#end(reason))
    connection.on("room_society", ({ society }) => this.#note({ society }))
    connection.on("room_counts", (counts) => this.#count(counts))
    connection.on("frame", ({ society, findings }) => this.#follow(society.of_room, findings))
    addEventListener("pagehide", () => this.#save())
    document.addEventListener("visibilitychange", () => this.#save())
    setInterval(() => {
      if ((this.state?.endsAt ?? Infinity) < Date.now()) this.#end("expired")
      keptRooms()
    }, PURGE_INTERVAL)
  }

  get active() {
    return Boolean(this.state)
  }

  /** The round on the phones. */
  get round() {
    return (this.state?.present && this.state.rounds[this.state.present]) || null
  }

  /** The rounds that anybody has answered. */
  get results() {
    return Object.values(this.state?.rounds ?? {}).filter(
      ({ answers }) => Object.keys(answers).length,
    )
  }

  get #question() {
    return this.round?.activity.kind === "question" ? this.round : null
  }

  /** Whether a question is open to votes. */
  get polling() {
    return Boolean(this.#question && !this.#question.activity.closed)
  }

  /** Whether the class has seen the answer to its question. */
  get revealed() {
    return Boolean(this.#question?.activity.right)
  }

  get tally() {
    return this.#question?.activity.closed ? totals(this.#question).flat() : null
  }

  /** @param {KeptRoom} [kept] One that this browser has opened before. */
  open(kept = newRoom(randomWord())) {
    this.state = kept
    roomOfTab.set({ secret: kept.secret })
    this.#announce()
    this.emit("change", undefined)
  }

  /** @param {Partial<KeptRoom>} changes */
  set(changes) {
    this.#note(changes)
    if (this.state) this.#connection.send("room_set", this.#settings(this.state))
  }

  /**
   * What was asked before comes back with its answers. It is open, unless its answer was shown.
   * @param {"question" | "statements"} kind
   * @param {string} text
   * @param {string[]} options
   */
  ask(kind, text, options) {
    if (!this.state) return
    const present = JSON.stringify([kind, text, options])
    const fresh = {
      activity: { kind, text, options, round: newRoundName() },
      answers: {},
      findings: {},
    }
    const { activity } = (this.state.rounds[present] ??= fresh)
    activity.closed = Boolean(activity.right)
    this.set({ present })
  }

  /** Deletes the answers to the round on the phones, and asks it afresh. */
  erase() {
    const { round, state } = this
    if (!round || !state?.present) return
    const { kind, text = "", options } = round.activity
    this.#connection.send("room_erase", { round: round.activity.round })
    delete state.rounds[state.present]
    if (kind !== "follow") this.ask(kind, text, options)
  }

  dropQuestion() {
    if (this.#question) this.set({ present: null })
  }

  /** @param {{ right: number, explanation: string }} [answer] */
  closeVote(answer) {
    if (!this.#question) return
    Object.assign(this.#question.activity, { closed: true }, answer)
    this.set({})
  }

  /** @param {KeptRoom} state */
  #settings({ locked, speaking }) {
    /** @type {Activity} */
    const activity = this.round?.activity ?? { kind: "follow" }
    return { locked, speaking, activity }
  }

  /** @param {Replies["room_counts"]} counts */
  #count({ round, seats, asked, answered, changes }) {
    for (const { activity, answers } of Object.values(this.state?.rounds ?? {}))
      Object.assign(answers, changes[activity.round])
    const isPresent = round === this.round?.activity.round
    this.counts = isPresent ? { seats, asked, answered } : { seats, asked: seats, answered: 0 }
    this.#note({})
  }

  /**
   * @param {boolean} showing
   * @param {Record<string, string>} findings
   */
  #follow(showing, findings) {
    const { state } = this
    // After an outage the page first gets another run, which the teacher has not chosen.
    const known = (this.#societySeen ||= showing)
    if (known && state && state.showing !== showing) this.#note({ showing })
    const round = showing && this.results.find((r) => r.activity.round === state?.society?.round)
    if (!round || Object.entries(findings).every(([key, text]) => round.findings[key] === text))
      return
    Object.assign(round.findings, findings)
    this.#note({})
  }

  /** @param {Partial<KeptRoom>} changes */
  #note(changes) {
    if (!this.state) return
    Object.assign(this.state, changes)
    if (!this.#saving) this.#saving = setTimeout(() => this.#save(), SAVE_DELAY)
    this.emit("change", undefined)
  }

  #save() {
    this.#saving = 0
    if (this.state?.code) keepRoom(this.state)
  }

  /** @param {Replies["room_closed"]["reason"]} reason */
  #end(reason) {
    if (this.state && (reason === "closed" || reason === "expired")) forgetRoom(this.state.secret)
    roomOfTab.set((this.state = null))
    this.counts = { seats: 0, asked: 0, answered: 0 }
    this.emit("change", undefined)
  }

  #announce() {
    const { state } = this
    this.#societySeen = false
    if (!state) return
    const { secret, endsAt, society, showing } = state
    const answers = Object.fromEntries(this.results.map((r) => [r.activity.round, r.answers]))
    /** @type {Backup} */
    const backup = { answers, society, showing }
    const fields = {
      ...this.#settings(state),
      secret,
      route: this.#savedRun.run.route,
      page: new URL("join", location.href).href,
      seconds_left: endsAt && (endsAt - Date.now()) / 1000,
    }
    this.#connection.send("room_open", fields, new TextEncoder().encode(JSON.stringify(backup)))
  }
}
