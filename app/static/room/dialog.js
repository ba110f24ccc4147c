// The Room dialog: the invitation, the statements and the door.

/** @import { Dialogs } from "../page/dialogs.js" */
/** @import { Notices } from "../page/notices.js" */
/** @import { Tabs } from "../page/tabs.js" */
/** @import { Lessons } from "../panels/lessons.js" */
/** @import { Connection } from "../stream/connection.js" */
/** @import { Room } from "./room.js" */
import { $, element, setText } from "../dom.js"

const LONGEST_STATEMENT = 80
const CLOSE_ANYWAY = "Close it, and delete the class's society"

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
 * @param {object} parts
 * @param {Connection} parts.connection
 * @param {Dialogs} parts.dialogs
 * @param {Lessons} parts.lessons
 * @param {Notices} parts.notices
 * @param {Room} parts.room
 * @param {Tabs} parts.tabs
 */
export function wireRoomDialog({ connection, dialogs, lessons, notices, room, tabs }) {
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
  dialogs.on("room-dialog", () => setText(close, "Close the room"))
  close.onclick = () => {
    const wouldLose = room.state?.activity.kind === "society" && connection.frame?.society.own
    if (wouldLose && close.textContent !== CLOSE_ANYWAY) setText(close, CLOSE_ANYWAY)
    else connection.send("room_close")
  }
  lock.onchange = () => room.lock(lock.checked)
  $("#room-ask").onclick = () => {
    const options = statements.value
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean)
    if (options.length < 2 || options.length > 5)
      return dialogs.complain(`Give two to five statements, not ${options.length}.`)
    if (options.some(({ length }) => length > LONGEST_STATEMENT))
      return dialogs.complain(`A statement may have at most ${LONGEST_STATEMENT} characters.`)
    if (lessons.active) lessons.leave()
    fill.checked = room.seats < 15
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
