// The Room dialog: the invitation, the door, the statements and the society.

/** @import { Page } from "../dashboard/page.js" */
/** @import { Lessons } from "../dashboard/panels/lessons.js" */
/** @import { Connection } from "../protocol/connection.js" */
/** @import { Room } from "./room.js" */
import { data } from "../views/data.js"
import { $, element, root, setText } from "../views/dom.js"
import { keptRooms } from "./kept_rooms.js"

/** @type {Record<string, string>} */
const ENDINGS = {
  expired: "The room has closed, because its time was up.",
  moved: "The room has moved to another tab. Room can bring it back here.",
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
function wireDoor({ connection, dialogs, notices }, room, lessons) {
  const lock = $("#room-lock", HTMLInputElement)
  $("#room-open").onclick = () => {
    room.open()
    lessons.askRoom()
  }
  function offerKeptRooms() {
    const buttons = keptRooms().map(({ code, secret }) => {
      // Another tab may have added answers since the dialog opened.
      const onclick = () => room.open(keptRooms().find((kept) => kept.secret === secret))
      return element("button", { className: "primary", onclick }, `Return to room ${code}`)
    })
    $("#kept-rooms").replaceChildren(...buttons)
    $("#room-open").classList.toggle("primary", !buttons.length)
  }
  dialogs.on("room-dialog", offerKeptRooms)
  lock.onchange = () => room.set({ locked: lock.checked })
  $("#room-close").onclick = () => {
    const close = () => connection.send("room_close")
    if (!room.results.length && !room.state?.society) return close()
    const text =
      "Closing deletes all votes and answers, and the class's society. To keep the totals, print or save the Results first."
    dialogs.confirm(text, "Close it and delete them", close)
  }
  connection.on("room_closed", ({ reason }) => {
    offerKeptRooms()
    if (reason in ENDINGS) notices.show(ENDINGS[reason])
  })
  room.on("change", () => {
    const { state, counts } = room
    lock.checked = Boolean(state?.locked)
    if (!state) $("#no-room").hidden = false
    if (!state) $("#in-room").hidden = true
    setText($("#room-seats"), `${counts.seats} connected`)
    setText($("#room-badge"), state ? `${counts.seats}` : "")
  })
}

/**
 * @param {Page} page
 * @param {Room} room
 * @param {Lessons} lessons
 */
function wireStatements({ connection, dialogs }, room, lessons) {
  const { max_statements, max_name } = data.limits
  const box = $("#statements", HTMLTextAreaElement)
  const typed = () =>
    box.value
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean)
  const asked = () => (room.round?.activity.kind === "statements" ? room.round : null)
  const isAsked = () => String(asked()?.activity.options) === String(typed())

  function show() {
    const { asked: all, answered } = room.counts
    const count = `${answered} of ${all} ${answered === 1 ? "has" : "have"} answered`
    $("#room-forming").hidden = !asked()
    $("#room-ask").hidden = isAsked()
    $("#poll-count").hidden = !room.polling
    setText($("#room-answered"), asked() ? count : "")
    setText($("#poll-count"), count)
  }
  box.oninput = show
  room.on("change", show)
  connection.on("room_opened", () => {
    const rounds = [asked(), ...room.results.reverse()]
    const last = rounds.find((round) => round?.activity.kind === "statements")
    if (last && box.value === box.defaultValue) box.value = last.activity.options.join("\n")
  })

  $("#room-ask").onclick = () => {
    const options = typed()
    if (options.length < 2 || options.length > max_statements)
      return dialogs.showError(`Give 2 to ${max_statements} statements, not ${options.length}.`)
    const long = options.findIndex((line) => [...line].length > max_name)
    if (long >= 0)
      return dialogs.showError(`Shorten statement ${long + 1} to ${max_name} characters.`)
    dialogs.showError("")
    if (lessons.active) lessons.leave()
    room.ask("statements", "Are you for or against?", options)
  }
  $("#room-stop").onclick = () => room.set({ present: null })
  $("#room-erase").onclick = () =>
    dialogs.confirm(
      "This deletes the answers to these statements, and asks them afresh.",
      "Delete them",
      () => room.erase(),
    )
  $("#room-form").onclick = () => {
    const round = asked()
    if (!round) return
    if (!Object.keys(round.answers).length) return dialogs.showError("Nobody has answered yet.")
    connection.send("room_society", {
      round: round.activity.round,
      statements: round.activity.options,
    })
    room.set({ present: null, speaking: false })
    dialogs.close()
  }
}

/**
 * @param {Page} page
 * @param {Room} room
 * @param {Lessons} lessons
 */
function wireSociety({ connection, dialogs, tabs }, room, lessons) {
  const speaking = $("#speaking", HTMLInputElement)
  function show() {
    const { state } = room
    const [showing, frozen] = [connection.frame?.society.of_room, connection.frame?.settings.frozen]
    root.classList.toggle("of-room", Boolean(showing))
    $("#room-return").hidden = !state?.society || Boolean(showing)
    $("#room-leave").hidden = !showing
    speaking.checked = Boolean(state?.speaking)
    speaking.disabled = !frozen
  }
  room.on("change", show)
  connection.on("frame", show)
  connection.on("society", ({ of_room }) => of_room && tabs.show("live"))
  speaking.onchange = () => {
    room.set({ speaking: speaking.checked })
    connection.send("play", { playing: true })
  }
  $("#room-return").onclick = () => {
    if (lessons.active) lessons.leave()
    connection.send("room_return")
    dialogs.close()
  }
  $("#room-leave").onclick = () => {
    connection.send("defaults")
    dialogs.close()
  }
}

/**
 * @param {Page} page
 * @param {Room} room
 * @param {Lessons} lessons
 */
export function wireRoomDialog(page, room, lessons) {
  wireInvitation(page.connection)
  for (const wire of [wireDoor, wireStatements, wireSociety]) wire(page, room, lessons)
}
