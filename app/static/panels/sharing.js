// A link to this moment.

/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Connection } from "../stream/connection.js" */
import { $, setText } from "../dom.js"
import { formatTime } from "../format.js"

/** @param {{ connection: Connection, dialogs: Dialogs }} parts */
export function wireSharing({ connection, dialogs }) {
  const url = $("#share-url", HTMLInputElement)
  const copy = $("#share-copy")

  dialogs.on("share-dialog", () => {
    $("#share-link").hidden = $("#share-file").hidden = true
    connection.send("share", { address: location.origin + location.pathname })
  })
  connection.on("share", (reply) => {
    $(reply.link ? "#share-link" : "#share-file").hidden = false
    if (!reply.link) return
    url.value = reply.link
    $("#share-qr", HTMLImageElement).src = reply.qr
    $("#share-local").hidden = !["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)
    setText($("#share-time"), `t\u00a0=\u00a0${formatTime(reply.time)}`)
    setText(copy, "Copy")
  })
  copy.onclick = () => {
    url.select()
    // The newer clipboard interface is missing on plain HTTP, which is how a classroom is served.
    setText(copy, document.execCommand("copy") ? "Copied" : "Press Ctrl+C")
  }
}
