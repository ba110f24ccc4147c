// Saving, exporting and opening files.

/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Notices } from "../page/notices.js" */
/** @import { Connection } from "../stream/connection.js" */
import { $, $$, download } from "../dom.js"
import { data } from "../page/data.js"

/**
 * Gives the chosen file as base 64, or else a reason.
 * @param {HTMLInputElement} picker
 * @param {(content: string, name: string) => void} use
 * @param {(reason: string) => void} refuse
 */
export function onUpload(picker, use, refuse) {
  picker.onchange = () => {
    const [file, limit] = [picker.files?.[0], data.max_upload_kb]
    picker.value = ""
    if (!file) return
    if (file.size > limit * 1024)
      return refuse(`The file was not opened: it is larger than the limit of ${limit} KB.`)
    const reader = new FileReader()
    reader.onload = () => use(String(reader.result).split("base64,")[1] ?? "", file.name)
    reader.onerror = () => refuse("The file could not be read.")
    reader.readAsDataURL(file)
  }
}

/** @param {{ connection: Connection, dialogs: Dialogs, notices: Notices }} parts */
export function wireFiles({ connection, dialogs, notices }) {
  for (const button of $$("[data-export]")) {
    button.onclick = () => connection.send("export", { what: button.dataset.export })
  }
  connection.on("download", ({ name, content }) =>
    download(name, new Blob([content], { type: "application/octet-stream" })),
  )

  connection.on("offer", ({ text, name, content }) =>
    notices.show(`${text}.`, {
      kind: "offer",
      action: ["Save it as a file", () => download(name, new Blob([content]))],
    }),
  )

  const picker = $("#open-file", HTMLInputElement)
  $("#open").onclick = () => picker.click()
  picker.addEventListener("change", () => dialogs.close())
  onUpload(
    picker,
    (data) => connection.send("open", { data }),
    (reason) => notices.show(reason),
  )
}
