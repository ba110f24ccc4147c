// A student's page.

/** @import { SeatPacket } from "./protocol/types.js" */
/** @import { RoomState } from "./rooms/seat/connection.js" */
import { keptCopy, roomInAddress } from "./rooms/copy.js"
import { SeatConnection } from "./rooms/seat/connection.js"
import { showOwnPerson } from "./rooms/seat/own_person.js"
import { drawCurves, drawSociety } from "./rooms/seat/picture.js"
import { showTask } from "./rooms/seat/task.js"
import { inColour } from "./views/colours.js"
import { $, $$, element, isStale, root, setText } from "./views/dom.js"
import { prefersDark } from "./views/theme.js"

/** @type {Record<string, string>} */
const TROUBLES = {
  unknown: "There is no room with this code. Check it, and try again.",
  awaited: "The room is not open just now. This page keeps trying, or you can join another.",
  wait: "Many wrong codes have come from this network. This page keeps trying; the QR code is quicker.",
  locked: "The room is locked. Ask the teacher to unlock it; this page keeps trying.",
  full: "Every seat is taken. This page keeps trying.",
  lost: "The connection was lost. Your seat and answers are kept, and this page keeps trying.",
  moved: "Your seat has moved to another tab. Reload to have it here.",
  closed: "The room has closed, and your answers have been deleted.",
  malformed: "Something went wrong. Reload the page.",
}

const PEEK = 4000 // milliseconds

/** @param {RoomState} room */
function status({ teacher_away, own, of_class }) {
  if (teacher_away) return "The teacher's page is away. Wait for it, or join another room."
  return of_class && !own ? "The society was formed without answers from you, so you watch." : ""
}

/**
 * @param {SeatPacket} frame
 * @param {string[]} names
 */
function showKeys({ items }, names) {
  if (!isStale($("#keys"), [items, names])) return
  const keys = items.map((item, k) => {
    const name = names[k] ? [" ", element("bdi", {}, names[k])] : []
    return inColour(item, element("span", { className: "key" }, `item ${item + 1}`, ...name))
  })
  $("#keys").replaceChildren(...keys)
}

/** @param {string} code */
function takeSeat(code) {
  const pass = new URLSearchParams(location.search).get("pass")?.slice(0, 40) ?? ""
  const connection = new SeatConnection(code, pass)
  /** @type {(RoomState & { counted: boolean }) | null} */
  let room = null
  /** @type {SeatPacket | null} */
  let frame = null
  let peek = 0

  function draw() {
    if (!room) return
    const { activity } = room
    showTask(room, peek > 0, (answers) => {
      connection.answer(activity.round, answers)
      room &&= { ...room, answers, counted: false }
      draw()
    })
    if (!frame) return
    setText($("#sentence"), frame.sentence)
    $("#first-topic").hidden = frame.topics === 1
    showKeys(frame, room.names)
    drawSociety($("#society", HTMLCanvasElement), frame)
    drawCurves($("#curves", HTMLCanvasElement), frame)
    showOwnPerson(room, frame, peek > 0)
  }

  /** @param {boolean} on */
  function setPeek(on) {
    clearTimeout(peek)
    peek = on ? setTimeout(() => setPeek(false), PEEK) : 0
    draw()
  }

  connection.on("state", (state) => {
    room = state
    const { kind, right } = state.activity
    $("#seat").hidden = false
    $("#join").hidden = !state.teacher_away
    $("#copy").hidden = state.of_class || state.teacher_away || (kind === "question" && !right)
    setText($("#status"), status(state))
    draw()
  })
  connection.on("packet", (packet) => {
    frame = packet
    draw()
  })
  connection.on("trouble", (reason) => {
    setText($("#status"), TROUBLES[reason])
    $("#join").hidden = reason === "lost" && Boolean(room)
    if (reason === "lost") return
    $("#seat").hidden = true
    $("#options").replaceChildren()
    isStale($("#options"), "")
    room = frame = null
  })
  connection.on("copy", ({ query, speed }) => {
    keptCopy.set({ query, speed })
    location.assign(`app?room=${encodeURIComponent(code)}`)
  })
  $("#copy").onclick = () => connection.send("copy")
  for (const button of $$("[data-peek]")) button.onclick = () => setPeek(!peek)
  for (const side of /** @type {const} */ ([1, 0, -1]))
    $(`[data-push="${side}"]`).onclick = () => connection.send("push", { side })
  addEventListener("resize", draw)
  setText($("#code"), code)
}

const code = roomInAddress()
root.classList.toggle("dark", prefersDark())
$("#join").hidden = Boolean(code)
if (code) takeSeat(code)
