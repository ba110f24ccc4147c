// What the server refuses, and a simulation that has failed.

/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Notices } from "../page/notices.js" */
/** @import { Connection } from "../stream/connection.js" */

/** @param {{ connection: Connection, dialogs: Dialogs, notices: Notices }} parts */
export function wireComplaints({ connection, dialogs, notices }) {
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
  connection.on("notice", ({ text }) => {
    const sentence = `${text}${/[.?]$/.test(text) ? "" : "."}`
    if (!dialogs.complain(sentence)) notices.show(sentence)
  })
  // A complaint is about the action before.
  connection.on("action", () => {
    notices.dismiss("notice")
    dialogs.complain("")
  })
}
