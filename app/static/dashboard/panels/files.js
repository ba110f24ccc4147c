// Saving, exporting and opening files.

/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, $$, attribute, download } from "../../views/dom.js"

/**
 * @param {HTMLInputElement} picker
 * @param {"open" | "table"} command It sets the limit.
 * @param {(content: Uint8Array, name: string) => void} use
 * @param {(reason: string) => void} refuse
 */
export function onUpload(picker, command, use, refuse) {
  picker.onchange = () => {
    const [file, limit] = [picker.files?.[0], data.commands[command].max_attachment]
    picker.value = ""
    if (!file) return
    if (file.size > limit)
      return refuse(`The file was not opened: it is larger than the limit of ${limit / 1024} KB.`)
    file.arrayBuffer().then(
      (content) => use(new Uint8Array(content), file.name),
      () => refuse("The file could not be read."),
    )
  }
}

/** @param {Page} page */
export function wireFiles({ connection, dialogs, notices }) {
  for (const button of $$("[data-export]")) {
    button.onclick = () => connection.send("export", { what: attribute(button, "data-export") })
  }
  /** @type {string[]} */
  let pieces = []
  connection.on("open", () => (pieces = []))
  connection.on("download", ({ name, content, last }) => {
    pieces.push(content)
    if (last) download(name, new Blob(pieces.splice(0), { type: "application/octet-stream" }))
  })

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
    "open",
    (content) => connection.send("open", {}, content),
    (reason) => notices.show(reason),
  )
}
