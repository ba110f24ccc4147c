// A student on a copy keeps their seat, and hears when the class is asked something.

/** @import { Notices } from "../page/notices.js" */
import { $ } from "../dom.js"
import { seatAddress } from "./copy.js"

/** @param {{ code: string, notices: Notices }} parts */
export async function keepSeat({ code, notices }) {
  const address = seatAddress(code)
  Object.assign($("#back-to-room"), { hidden: false, href: address })
  const { SeatLine } = await import("../seat/line.js") // no other visitor needs it
  new SeatLine(code, "").on("room", ({ activity, answers }) => {
    if (activity.closed || answers.length) return notices.dismiss("room")
    notices.show("The teacher has asked the class a question.", {
      kind: "room",
      action: ["Go and answer", () => location.assign(address)],
    })
  })
}
