// Saving, exporting and opening files.

/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Notices } from "../page/notices.js" */
/** @import { Connection } from "../stream/connection.js" */
import { $, $$, download } from "../dom.js"
import { data } from "../page/data.js"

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

  /** @param {File} file */
  function upload(file) {
    const limit = data.max_upload_kb
    if (file.size > limit * 1024) {
      notices.show(`The file was not opened: it is larger than the limit of ${limit} KB.`)
      return
    }
    const reader = new FileReader()
    reader.onload = () =>
      connection.send("open", { data: String(reader.result).split("base64,")[1] ?? "" })
    reader.onerror = () => notices.show("The file could not be read.")
    reader.readAsDataURL(file)
  }

  const picker = $("#open-file", HTMLInputElement)
  $("#open").onclick = () => picker.click()
  picker.onchange = () => {
    const file = picker.files?.[0]
    picker.value = ""
    dialogs.close()
    if (file) upload(file)
  }
}
