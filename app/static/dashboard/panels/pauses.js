// Pauses that the user did not ask for.

/** @import { Action } from "../../views/notices.js" */
/** @import { Page } from "../page.js" */

/**
 * @param {Page} page
 * @param {boolean} startsPaused
 */
export function wirePauses({ connection, notices }, startsPaused) {
  let sentBeforePause = 0

  /**
   * @param {string} text
   * @param {string} label
   */
  function explain(text, label) {
    sentBeforePause = connection.lastSent
    /** @type {Action} */
    const action = [label, () => connection.send("play", { playing: true })]
    notices.show(text, { kind: "paused", action })
  }

  if (startsPaused) explain("The run starts paused, because you prefer reduced motion.", "Play")
  connection.on("idle", () => explain("Paused, because nothing was touched for a while.", "Resume"))
  connection.on("frame", ({ playing, applied }) => {
    // Frames from before the pause can still be on their way, and say that the run is playing.
    if (playing && applied > sentBeforePause) notices.dismiss("paused")
  })
}
