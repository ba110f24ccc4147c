// A seat's copy of the host's moment, handed from its page to the dashboard in the same tab.

/** @import { Shelf } from "../page/storage.js" */
import { inThisTab } from "../page/storage.js"

/** @type {Shelf<{ query: string, speed: number }>} */
export const keptCopy = inThisTab("copy")

export const roomInAddress = () => new URLSearchParams(location.search).get("room")

/** @param {string} code */
export const seatAddress = (code) => `join?room=${encodeURIComponent(code)}`
