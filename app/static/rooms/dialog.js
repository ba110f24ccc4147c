// The Room dialog: the invitation, the statements and the door.

/** @import { Page } from "../dashboard/page.js" */
/** @import { Lessons } from "../dashboard/panels/lessons.js" */
/** @import { Connection } from "../protocol/connection.js" */
/** @import { Room } from "./room.js" */
import { data } from "../views/data.js"
import { $, element, setText } from "../views/dom.js"

/** @type {Record<string, string>} */
const ENDINGS = {
  expired: "The room has closed, because its time was up.",
  moved: "The room has moved to another tab.",
}

/** @param {Connection} connection */
function wireInvitation(connection) {
  const network = $("#room-network", HTMLSelectElement)
  const field = $("#room-link", HTMLInputElement)
  field.onfocus = () => field.select()
  connection.on("room_opened", ({ code, links, advice }) => {
    const options = links.map(({ link }) => element("option", {}, `Address: ${new URL(link).host}`))
    const choice = Math.min(Math.max(0, network.selectedIndex), links.length - 1)
    function show() {
      const { link, qr } = links[network.selectedIndex]
      field.value = link
      $("#room-qr", HTMLImageElement).src = qr
      setText($("#room-address"), link.replace(/^http:\/\/|\?.*/g, ""))
    }
    network.replaceChildren(...options)
    Object.assign(network, { hidden: links.length < 2, selectedIndex: choice, onchange: show })
    setText($("#room-code"), code)
    setText($("#room-advice"), advice)
    $("#no-room").hidden = true
    $("#in-room").hidden = false
    show()
  })
}

/**
 * @param {Page} page
 * @param {Room} room
 * @param {Lessons} lessons
 */
export function wireRoomDialog({ connection, dialogs, notices, tabs }, room, lessons) {
  const { max_statements, max_name, full_class } = data.limits
  const [lock, fill] = ["#room-lock", "#room-fill"].map((id) => $(id, HTMLInputElement))
  const statements = $("#statements", HTMLTextAreaElement)
  const asked = room.state?.activity
  if (asked?.options && asked.kind !== "question") statements.value = asked.options.join("\n")

  wireInvitation(connection)
  $("#room-open").onclick = () => {
    room.open()
    lessons.askRoom()
  }
  const close = $("#room-close")
  let warned = false
  dialogs.on("room-dialog", () => {
    warned = false
    setText(close, "Close the room")
  })
  close.onclick = () => {
    const wouldLose = room.state?.activity.kind === "society" && connection.frame?.society.own
    if (!wouldLose || warned) return connection.send("room_close")
    warned = true
    setText(close, "Close it, and delete the class's society")
  }
  lock.onchange = () => room.lock(lock.checked)
  $("#room-ask").onclick = () => {
    const options = statements.value
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean)
    if (options.length < 2 || options.length > max_statements)
      return dialogs.showError(`Give 2 to ${max_statements} statements, not ${options.length}.`)
    if (options.some(({ length }) => length > max_name))
      return dialogs.showError(`A statement may have at most ${max_name} characters.`)
    if (lessons.active) lessons.leave()
    fill.checked = room.seats < full_class / 2
    room.start({ kind: "statements", text: "Are you for or against?", options })
  }
  $("#room-stop").onclick = () => room.start({ kind: "follow" })
  $("#room-form").onclick = () => connection.send("room_society", { fill: fill.checked })

  connection.on("room_society", () => {
    dialogs.close()
    tabs.show("live")
  })
  connection.on("room_closed", ({ reason }) => {
    $("#no-room").hidden = false
    $("#in-room").hidden = true
    if (reason in ENDINGS) notices.show(ENDINGS[reason])
  })
  room.on("change", () => {
    const { state, seats, answered } = room
    const asking = state?.activity.kind === "statements"
    const count = `${answered} of ${Math.max(seats, answered)} ${answered === 1 ? "has" : "have"} answered`
    lock.checked = Boolean(state?.locked)
    $("#room-forming").hidden = !asking
    $("#poll-count").hidden = !room.polling
    setText($("#room-ask"), asking ? "Ask afresh" : "Ask the class")
    setText($("#room-answered"), asking ? count : "")
    setText($("#poll-count"), count)
    setText($("#room-seats"), `${seats} connected`)
    setText($("#room-badge"), state ? `${seats}` : "")
  })
}
