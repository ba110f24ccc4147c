// Rewind, links and files.

import { current, on, send } from "../stream/connection.js"
import { $, $$, data, download, formatTime, setText } from "../dom.js"
import { notify } from "./notices.js"

on("rewind-dialog", () => {
  const now = current.frame.time
  const step = now > 100 ? 1 : 0.1
  Object.assign($("#rewind-slider"), { max: now, step, value: now / 2 })
  $("#rewind-time").value = $("#rewind-slider").value
})
$("#rewind-slider").oninput = ({ target }) => ($("#rewind-time").value = target.value)
$("#rewind-form").onsubmit = (event) => {
  event.preventDefault()
  send("rewind", { time: $("#rewind-time").value })
  $("#rewind-dialog").close()
}

on("share-dialog", () => {
  $("#share-link").hidden = $("#share-file").hidden = true
  send("share", { address: location.origin + location.pathname })
})
on("share", ({ link, qr, time }) => {
  $(link ? "#share-link" : "#share-file").hidden = false
  if (!link) return
  $("#share-url").value = link
  $("#share-qr").src = qr
  $("#share-local").hidden = !["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)
  setText($("#share-time"), `t\u00a0=\u00a0${formatTime(time)}`)
  setText($("#share-copy"), "Copy")
})
$("#share-copy").onclick = () => {
  $("#share-url").select()
  // The newer clipboard interface is missing on plain HTTP, which is how a classroom is served.
  setText($("#share-copy"), document.execCommand("copy") ? "Copied" : "Press Ctrl+C")
}

for (const button of $$("[data-export]")) button.onclick = () => send("export", { what: button.dataset.export })
on("download", ({ name, content }) => download(name, new Blob([content], { type: "application/octet-stream" })))

$("#open").onclick = () => $("#open-file").click()
$("#open-file").onchange = ({ target }) => {
  const [file] = target.files
  target.value = ""
  $("#save-dialog").close()
  if (!file) return
  if (file.size > data.max_upload_kb * 1024) {
    notify(`The file was not opened: it is larger than the limit of ${data.max_upload_kb} KB.`)
    return
  }
  const reader = new FileReader()
  reader.onload = () => send("open", { data: reader.result.split("base64,")[1] ?? "" })
  reader.onerror = () => notify("The file could not be read.")
  reader.readAsDataURL(file)
}
