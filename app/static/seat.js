// A student's page. Only this module and main.js act on import.

/** @import { SeatPacket } from "./protocol/types.js" */
/** @import { RoomState } from "./rooms/seat/connection.js" */
import { keptCopy, roomInAddress } from "./rooms/copy.js"
import { SeatConnection } from "./rooms/seat/connection.js"
import { drawCurves, drawSociety, opinionOf, unpack } from "./rooms/seat/picture.js"
import { showTask } from "./rooms/seat/task.js"
import { inColour } from "./views/colours.js"
import { $, element, isStale, root, setText } from "./views/dom.js"
import { itemLabel } from "./views/format.js"
import { prefersDark } from "./views/theme.js"

/** @type {Record<string, string>} */
const TROUBLES = {
  unknown: "There is no room with this code. Check it, and try again.",
  awaited: "The room is not open just now. This page keeps trying.",
  wait: "Many wrong codes have come from this network. This page keeps trying; the QR code is quicker.",
  locked: "The room is locked. Ask the teacher to unlock it; this page keeps trying.",
  full: "Every seat is taken. This page keeps trying.",
  lost: "The connection was lost. Your seat and answers are kept, and this page keeps trying.",
  moved: "Your seat has moved to another tab. Reload to have it here.",
  closed: "The room has closed, and the server has deleted your answers.",
  malformed: "Something went wrong. Reload the page.",
}

/**
 * @param {RoomState} room
 * @param {SeatPacket} frame
 */
function showOwnAgent({ agent, of_class, names, answers }, frame) {
  $("#own").hidden = agent === null || !of_class
  if (agent === null) return
  const opinion = opinionOf(frame, agent) / 127
  const side = opinion > 0.3 ? "for" : opinion < -0.3 ? "against" : "undecided"
  $("#own").dataset.side = side
  setText($("#own-word"), side)
  const { about = null, reminded } = frame
  const answer = ["You were against.", "You gave no answer.", "You were for."][
    answers[about ?? 0] + 1
  ]
  const reminder =
    reminded && (unpack(reminded, agent) ? "You were reminded." : "You were not reminded.")
  const context =
    about === null ? ["No statement is on air."] : [`“${names[about]}”`, answer, reminder]
  setText($("#own-context"), context.filter(Boolean).join(" "))
}

/** @param {RoomState} room */
function status({ teacher_away, activity, agent, of_class }) {
  if (teacher_away) return "The teacher's page is away. The room goes on when it is back."
  const watching = of_class && activity.kind === "society" && agent === null
  return watching ? "The society was formed without answers from you, so you watch." : ""
}

/** @param {string} code */
function takeSeat(code) {
  const connection = new SeatConnection(
    code,
    new URLSearchParams(location.search).get("pass")?.slice(0, 40) ?? "",
  )
  /** @type {{ room?: RoomState, frame?: SeatPacket }} */
  const latest = {}
  /** @type {number[] | null} Given, but not yet confirmed. */
  let pending = null

  function draw() {
    const { room, frame } = latest
    if (!room || !frame) return
    setText($("#sentence"), frame.sentence)
    $("#first-topic").hidden = frame.topics === 1
    drawSociety($("#society", HTMLCanvasElement), frame)
    drawCurves($("#curves", HTMLCanvasElement), frame)
    showOwnAgent(room, frame)
  }

  connection.on("room", (room) => {
    const { names, activity } = room
    // On a slow line, the reply to one tap must not undo the next.
    const overtaken =
      pending &&
      String(pending) !== String(room.answers) &&
      activity.round === latest.room?.activity.round &&
      !activity.closed
    latest.room = room
    $("#seat").hidden = false
    $("#copy").hidden = room.of_class
    setText($("#status"), status(room))
    if (isStale($("#keys"), names))
      $("#keys").replaceChildren(
        ...names.map((_, k) =>
          inColour(k, element("span", { className: "key" }, itemLabel(names, k))),
        ),
      )
    draw()
    if (overtaken) return
    pending = null
    showTask(room, (answers) => connection.answer(activity.round, (pending = answers)))
  })
  connection.on("packet", (frame) => {
    latest.frame = frame
    draw()
  })
  connection.on("trouble", (reason) => {
    setText($("#status"), TROUBLES[reason])
    $("#join").hidden = reason !== "unknown" && reason !== "closed" && Boolean(latest.room)
    if (reason === "closed") $("#seat").hidden = true
  })
  connection.on("room", () => ($("#join").hidden = true))
  connection.on("copy", ({ query, speed }) => {
    keptCopy.set({ query, speed })
    location.assign(`app?room=${encodeURIComponent(code)}`)
  })
  $("#copy").onclick = () => connection.send("copy")
  addEventListener("resize", draw)
  setText($("#code"), code)
}

const code = (roomInAddress() ?? "")
  .toUpperCase()
  .replace(/[^A-Z0-9]/g, "")
  .slice(0, 20)
root.classList.toggle("dark", prefersDark())
$("#join").hidden = Boolean(code)
if (code) takeSeat(code)
