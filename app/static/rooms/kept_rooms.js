// The rooms that this browser has opened, with their answers. A server that has lost one gets it from here.

/** @import { ActivityFields as Activity, SavedSociety } from "../protocol/types.js" */
/** @import { Stored } from "../views/storage.js" */
import { inThisBrowser, inThisTab } from "../views/storage.js"

/**
 * One question, or one set of statements.
 * @typedef {object} Round
 * @property {Activity & { round: string, options: string[] }} activity
 * @property {Record<string, number[]>} answers By the seat's number.
 * @property {Record<string, string>} findings What came of the society that was made of them.
 */

/**
 * @typedef {object} KeptRoom
 * @property {string} secret
 * @property {string} code
 * @property {number | null} endsAt
 * @property {boolean} locked
 * @property {boolean} speaking
 * @property {Record<string, Round>} rounds By what was asked.
 * @property {string | null} present The round on the phones.
 * @property {SavedSociety | null} society
 * @property {boolean} showing Whether the society is on the page.
 */

/** @type {Stored<KeptRoom[]>} */
const all = inThisBrowser("rooms")

/** @type {Stored<{ secret: string, locked?: boolean }>} The one that this tab runs. */
export const roomOfTab = inThisTab("room")

/** @type {(secret: string, locked?: boolean) => KeptRoom} */
export const newRoom = (secret, locked = false) => ({
  ...{ secret, code: "", endsAt: null, locked, speaking: false },
  ...{ rounds: {}, present: null, society: null, showing: false },
})

/** Those whose time is up are deleted. */
export function keptRooms() {
  const before = all.get() ?? []
  const rooms = before.filter(({ endsAt }) => endsAt && endsAt > Date.now())
  if (rooms.length < before.length) all.set(rooms)
  return rooms
}

/** @param {string} secret */
export function forgetRoom(secret) {
  all.set(keptRooms().filter((room) => room.secret !== secret))
}

/** @param {KeptRoom} room */
export function keepRoom(room) {
  all.set([room, ...keptRooms().filter(({ secret }) => secret !== room.secret)])
}

/** @param {Round} round How many chose each option, or were for and against each statement. */
export function totals({ activity: { kind, options }, answers }) {
  const given = Object.values(answers)
  /** @type {(place: number, value: number) => number} */
  const count = (place, value) => given.filter((row) => row[place] === value).length
  return options.map((_, k) =>
    kind === "question" ? [count(0, k + 1)] : [count(k, 1), count(k, -1)],
  )
}
