// A link to this moment.

/** @import { Page } from "../page.js" */
/** @import { Lessons } from "./lessons.js" */
import { $, setText } from "../../views/dom.js"
import { formatTime } from "../../views/format.js"

/**
 * @param {Page} page
 * @param {Lessons} lessons
 */
export function wireSharing({ connection, dialogs }, lessons) {
  const url = $("#share-url", HTMLInputElement)
  const copy = $("#share-copy")

  const ofStep = $("#share-step", HTMLInputElement)

  function ask() {
    const query = ofStep.checked ? lessons.query : null
    $("#share-link").hidden = $("#share-file").hidden = true
    $("#share-choice").hidden = !lessons.active
    $("#share-moment").hidden = Boolean(query)
    connection.send("share", { address: location.origin + location.pathname, query })
  }

  dialogs.on("share-dialog", ask)
  ofStep.onchange = ask
  connection.on("share", (reply) => {
    $(reply.link ? "#share-link" : "#share-file").hidden = false
    $("#share-private").hidden = !reply.private
    $("#share-long").hidden = reply.private
    if (!reply.link) return
    url.value = reply.link.link
    $("#share-qr", HTMLImageElement).src = reply.link.qr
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
