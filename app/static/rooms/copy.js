// A seat's copy of the teacher's moment, handed from its page to the dashboard in the same tab.

/** @import { Stored } from "../views/storage.js" */
import { data } from "../views/data.js"
import { inThisTab } from "../views/storage.js"

/** @type {Stored<{ query: string, speed: number }>} */
export const keptCopy = inThisTab("copy")

/** The code as people type it or paste its link. rooms/keys.py does the same on the server. */
export function roomInAddress() {
  const typed = new URLSearchParams(location.search).get("room") ?? ""
  const letters = [...(/room=(\w+)/i.exec(typed)?.[1] ?? typed).normalize("NFKC").toUpperCase()]
  return letters
    .map((letter) => data.lookalikes[letter] ?? letter)
    .filter((letter) => /[\p{L}\d]/u.test(letter))
    .slice(0, 20)
    .join("")
}

/** @param {string} code */
export const seatAddress = (code) => `join?room=${encodeURIComponent(code)}`
