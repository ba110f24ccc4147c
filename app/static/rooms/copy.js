// A seat's copy of the teacher's moment, handed from its page to the dashboard in the same tab.

/** @import { Stored } from "../views/storage.js" */
import { inThisTab } from "../views/storage.js"

/** @type {Stored<{ query: string, speed: number }>} */
export const keptCopy = inThisTab("copy")

export const roomInAddress = () => new URLSearchParams(location.search).get("room")

/** @param {string} code */
export const seatAddress = (code) => `join?room=${encodeURIComponent(code)}`
