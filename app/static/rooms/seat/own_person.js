// A student's own person in the class's society, and their voice in it.

/** @import { SeatPacket } from "../../protocol/types.js" */
/** @import { RoomState } from "./connection.js" */
import { $, $$, attribute, setText } from "../../views/dom.js"
import { opinionOf, unpack } from "./picture.js"

/** @type {Record<number, string>} */
const ANSWERS = { 1: "You were for.", [-1]: "You were against." }

/**
 * @param {NonNullable<RoomState["own"]>} own
 * @param {string[]} names
 * @param {SeatPacket} frame
 */
function describe({ agent, answers }, names, frame) {
  const { about = null, reminded } = frame
  const opinion = opinionOf(frame, agent) / 127
  const side = opinion > 0.3 ? "for" : opinion < -0.3 ? "against" : "undecided"
  return [
    about !== null && `“\u2068${names[about]}\u2069”`,
    about !== null && (ANSWERS[answers[about]] ?? "You gave no answer, so a coin chose one."),
    reminded && (unpack(reminded, agent) ? "You were reminded." : "You were not reminded."),
    `Your person is now ${side}.`,
  ]
    .filter(Boolean)
    .join(" ")
}

/**
 * @param {RoomState} room
 * @param {SeatPacket} frame
 * @param {boolean} peeking
 */
export function showOwnPerson({ own, names, speaking }, frame, peeking) {
  $("#own").hidden = !own
  $("#speak").hidden = !speaking
  const hidden = "You are one of the people in this society."
  setText($("#own-text"), own && peeking ? describe(own, names, frame) : hidden)
  for (const button of $$("[data-push]"))
    button.ariaPressed = String(+attribute(button, "data-push") === own?.push)
}
