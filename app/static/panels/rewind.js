// Going back to an earlier moment.

/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Connection } from "../stream/connection.js" */
import { $ } from "../dom.js"

/** @param {{ connection: Connection, dialogs: Dialogs }} parts */
export function wireRewind({ connection, dialogs }) {
  const slider = $("#rewind-slider", HTMLInputElement)
  const time = $("#rewind-time", HTMLInputElement)

  dialogs.on("rewind-dialog", () => {
    const now = connection.frame?.time ?? 0
    Object.assign(slider, { max: now, step: now > 100 ? 1 : 0.1, value: now / 2 })
    time.value = slider.value
  })
  slider.oninput = () => (time.value = slider.value)
  $("#rewind-form").onsubmit = (event) => {
    event.preventDefault()
    connection.send("rewind", { time: time.value })
    dialogs.close()
  }
}
