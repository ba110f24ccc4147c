// A student on a copy keeps their seat, and hears when the class is asked something.

/** @import { Page } from "../dashboard/page.js" */
import { $, root } from "../views/dom.js"
import { keptCopy, seatAddress } from "./copy.js"
import { SeatConnection } from "./seat/connection.js"

/**
 * @param {Page} page
 * @param {string} code
 */
export function keepSeat({ notices }, code) {
  const address = seatAddress(code)
  Object.assign($("#back-to-room"), { hidden: false, href: address })
  root.classList.add("copy")
  if (!keptCopy.get())
    notices.show("This tab has no copy of the teacher's moment, so it starts afresh.")
  new SeatConnection(code, "").on("room", ({ activity, answers }) => {
    if (activity.closed || answers.length) return notices.dismiss("room")
    notices.show("The teacher has asked the class a question.", {
      kind: "room",
      action: ["Go and answer", () => location.assign(address)],
    })
  })
}
