// A student's page. Like the dashboard's main.js, it is the only module here that acts on import.

/** @import { Told } from "./line.js" */
/** @import { Glimpse } from "./picture.js" */
import { $, element, root, setText } from "../dom.js"
import { itemLabel } from "../format.js"
import { inColour } from "../page/colours.js"
import { keptCopy, roomInAddress } from "../room/copy.js"
import { SeatLine } from "./line.js"
import { drawCurves, drawSociety, opinionOf, unpack } from "./picture.js"
import { showTask } from "./task.js"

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
 * @param {Told} told
 * @param {Glimpse} glimpse
 */
function showOwnAgent({ agent, of_class, names, answers }, glimpse) {
  $("#own").hidden = agent === null || !of_class
  if (agent === null) return
  const opinion = opinionOf(glimpse, agent) / 127
  const side = opinion > 0.3 ? "for" : opinion < -0.3 ? "against" : "undecided"
  $("#own").dataset.side = side
  setText($("#own-word"), side)
  const { about = null, reminded } = glimpse
  const answer = ["You were against.", "You gave no answer.", "You were for."][
    answers[about ?? 0] + 1
  ]
  const reminder =
    reminded && (unpack(reminded, agent) ? "You were reminded." : "You were not reminded.")
  const context =
    about === null ? ["No statement is on air."] : [`“${names[about]}”`, answer, reminder]
  setText($("#own-context"), context.filter(Boolean).join(" "))
}

/** @param {Told} told */
function status({ host_away, activity, agent, of_class }) {
  if (host_away) return "The teacher's page is away. The room goes on when it is back."
  const watching = of_class && activity.kind === "society" && agent === null
  return watching ? "The society was formed without answers from you, so you watch." : ""
}

/** @param {string} code */
function takeSeat(code) {
  const line = new SeatLine(code, new URLSearchParams(location.search).get("pass") ?? "")
  /** @type {{ told?: Told, glimpse?: Glimpse }} */
  const latest = {}
  /** @type {number[] | null} Given, but not yet confirmed. */
  let pending = null

  function draw() {
    const { told, glimpse } = latest
    if (!told || !glimpse) return
    setText($("#sentence"), glimpse.sentence)
    $("#first-topic").hidden = glimpse.topics === 1
    drawSociety($("#society", HTMLCanvasElement), glimpse)
    drawCurves($("#curves", HTMLCanvasElement), glimpse)
    showOwnAgent(told, glimpse)
  }

  line.on("room", (told) => {
    const { names, activity } = told
    // On a slow line, the reply to one tap must not undo the next.
    const overtaken =
      pending &&
      String(pending) !== String(told.answers) &&
      activity.round === latest.told?.activity.round &&
      !activity.closed
    latest.told = told
    $("#seat").hidden = false
    $("#copy").hidden = told.of_class
    setText($("#status"), status(told))
    $("#keys").replaceChildren(
      ...names.map((_, k) =>
        inColour(k, element("span", { className: "key" }, itemLabel(names, k))),
      ),
    )
    draw()
    if (overtaken) return
    pending = null
    showTask(told, (answers) => line.answer(activity.round, (pending = answers)))
  })
  line.on("glimpse", (glimpse) => {
    latest.glimpse = glimpse
    draw()
  })
  line.on("trouble", (reason) => {
    setText($("#status"), TROUBLES[reason])
    $("#join").hidden = reason !== "unknown" && reason !== "closed" && Boolean(latest.told)
    if (reason === "closed") $("#seat").hidden = true
  })
  line.on("room", () => ($("#join").hidden = true))
  line.on("copy", ({ query, speed }) => {
    keptCopy.set({ query, speed })
    location.assign(`app?room=${encodeURIComponent(code)}`)
  })
  $("#copy").onclick = () => line.send("copy")
  addEventListener("resize", draw)
  setText($("#code"), code)
}

const code = (roomInAddress() ?? "")
  .toUpperCase()
  .replace(/[^A-Z0-9]/g, "")
  .slice(0, 20)
root.classList.toggle("dark", matchMedia("(prefers-color-scheme: dark)").matches)
$("#join").hidden = Boolean(code)
if (code) takeSeat(code)
