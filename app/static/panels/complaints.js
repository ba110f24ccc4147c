// What the server refuses, and a simulation that has failed.

/** @import { Notices } from "../page/notices.js" */
/** @import { Connection } from "../stream/connection.js" */

/** @param {{ connection: Connection, notices: Notices }} parts */
export function wireComplaints({ connection, notices }) {
  /** @type {string | null} */
  let shownError = null
  const restart = () => connection.send("restart")

  connection.on("frame", ({ error }) => {
    if (error === shownError) return
    shownError = error
    if (!error) return notices.dismiss("error")
    notices.show(`The simulation stopped: ${error}`, {
      kind: "error",
      action: ["Restart", restart],
    })
  })
  connection.on("notice", ({ text }) => notices.show(`${text}${/[.?]$/.test(text) ? "" : "."}`))
  connection.on("action", () => notices.dismiss("notice")) // a complaint is about the action before
}
