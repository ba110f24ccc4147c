// What the server refuses, and a simulation that has failed.

/** @import { Page } from "../page.js" */

/** @param {Page} page */
export function wireErrors({ connection, dialogs, notices }) {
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
  /** @param {string} text */
  function show(text) {
    const first = /^[a-z]+[_\d]/.test(text) ? text[0] : text[0].toUpperCase() // n_agents stays so
    const sentence = `${first}${text.slice(1)}${/[.?]$/.test(text) ? "" : "."}`
    if (!dialogs.showError(sentence)) notices.show(sentence)
  }
  connection.on("notice", ({ text }) => show(text))
  connection.on("too_large", (limit) => show(`That is larger than the limit of ${limit / 1024} KB`))
  // An error is about the action before.
  connection.on("action", () => {
    notices.dismiss("notice")
    dialogs.showError("")
  })
}
