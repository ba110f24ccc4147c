// The bridge to the server: commands out, replies and frames in.

import { unpack } from "./packet.js"

const HOUSEKEEPING = ["drawn", "ping", "tab", "zoom"]
const PING_AFTER = 4000
const GIVE_UP_AFTER = 20_000

const listeners = new Map()
let bridge = null
let serial = 0
let acknowledged = 0
let waiting = null
let heardAt = performance.now()
let lost = false

/** The frame on screen, and the parts of earlier ones that still hold. */
export const current = { frame: null, society: null, story: null, drawn: 0 }

export function on(type, listener) {
  listeners.set(type, [...(listeners.get(type) ?? []), listener])
}

export function emit(type, message) {
  for (const listener of listeners.get(type) ?? []) listener(message)
}

/** Returns the command's serial number; a frame's `applied` says when it has been carried out. */
export function send(type, content = {}) {
  serial += 1
  if (!HOUSEKEEPING.includes(type)) emit("action")
  if (bridge && !lost) bridge.command = JSON.stringify({ type, serial, ...content })
  return serial
}

export const lastSent = () => serial

export function lose() {
  if (lost) return
  lost = true
  emit("lost")
}

// Only the newest frame is drawn. What the skipped ones alone carried is passed on to it.
function receive(frame) {
  if (!waiting) requestAnimationFrame(draw)
  waiting = { society: waiting?.society, story: waiting?.story, ...frame }
}

function draw() {
  const frame = waiting
  waiting = null
  current.frame = frame
  current.society = frame.society ?? current.society
  current.story = frame.story ?? current.story
  current.drawn += 1
  // Every other frame is enough, and a receipt costs the server almost as much as a frame.
  if (frame.number >= acknowledged + 2) send("drawn", { frame: (acknowledged = frame.number) })
  if (frame.society) emit("society", frame.society)
  emit("frame", frame)
}

// A dropped wireless link closes nothing, so silence has to be noticed.
function watchSilence() {
  let checkedAt = performance.now()
  setInterval(() => {
    const now = performance.now()
    if (now - checkedAt > 3000) heardAt = now - PING_AFTER // this page was asleep, not the server
    checkedAt = now
    if (now - heardAt > GIVE_UP_AFTER) lose()
    else if (now - heardAt >= PING_AFTER) send("ping")
  }, 1000)
}

export async function connect() {
  watchSilence()
  const find = () => window.Bokeh?.documents[0]?.get_model_by_name("bridge")
  while (!find()?.document?.is_idle) await new Promise((go) => setTimeout(go, 20))
  bridge = find()
  bridge.document.on_event("connection_lost", lose)
  bridge.properties.frame.change.connect(() => {
    heardAt = performance.now()
    receive(unpack(bridge.frame))
  })
  bridge.properties.reply.change.connect(() => {
    heardAt = performance.now()
    const reply = JSON.parse(bridge.reply)
    emit(reply.type, reply)
  })
}
