// Getting in, and getting back in: after a dropped connection, a server restart, or giving way.

/** @import { Action } from "../views/notices.js" */
/** @import { Page } from "./page.js" */
/** @import { SavedRun } from "./saved_run.js" */
import { data } from "../views/data.js"
import { newRoute } from "./saved_run.js"

const SAVE_INTERVAL = 2000
const TOUCH_INTERVAL = 1000

const LOST = "The connection was lost. Your run is safe, and comes back when the server does."
const FULL = "The demo is full right now. This page will keep trying."
const GAVE_WAY =
  "The demo was full and nothing was touched here, so a newcomer has your place. Your run is safe."
const NO_SOCKET =
  "The page has loaded, but its live connection (a WebSocket) was refused. A proxy, firewall or " +
  "filter on the way may block WebSockets; try another network, or tell whoever hosts this page."
const SANDBOXED =
  "The dashboard cannot connect from a sandboxed frame. Open it in a tab of its own, or add " +
  "allow-same-origin to the frame's sandbox."

/**
 * @param {Pick<Page, "connection" | "dialogs" | "notices"> & { subscription: Pick<Page["subscription"], "report"> }} page
 * @param {SavedRun} savedRun
 * @param {() => boolean} inRoom Whether this page runs a room, which ties it to its process.
 */
export function stayConnected({ connection, dialogs, notices, subscription }, savedRun, inRoom) {
  const { run } = savedRun
  /** @type {"sight" | "touch" | null} What the next attempt waits for. */
  let awaiting = null
  let retry = 0
  let failures = 0
  let everInside = false

  function keep() {
    savedRun.note(connection.newest)
    if (everInside) savedRun.save()
  }

  // A page that nobody sees takes no place.
  function connect() {
    clearTimeout(retry)
    awaiting = document.hidden ? "sight" : null
    if (awaiting) return
    try {
      connection.open(run.route)
    } catch {
      stay(NO_SOCKET, "Try again")
    }
  }

  function touch() {
    const quiet = Date.now() - (run.activeAt ?? 0) > TOUCH_INTERVAL
    if (quiet) connection.send("touch")
    if (quiet) run.activeAt = Date.now()
    if (awaiting === "touch") connect()
  }

  /**
   * @param {string} text
   * @param {string} label
   * @param {number} [retryAfter] At least, in milliseconds; a class must not retry in step.
   */
  function stay(text, label, retryAfter) {
    keep()
    connection.close()
    document.body.classList.add("connecting")
    dialogs.close()
    /** @type {Action} */
    const action = [label, connect]
    notices.show(text, { kind: "connection", action })
    if (retryAfter) retry = setTimeout(connect, retryAfter * (1 + Math.random()))
  }

  connection.on("open", () => {
    const { query, events, playing, speed } = run.start
    const idle_for = Math.max(0, Date.now() - (run.activeAt ?? Infinity)) / 1000
    const replay = new TextEncoder().encode(JSON.stringify({ query, events }))
    connection.send("hello", { token: run.token, idle_for })
    connection.send("start", { playing, speed }, replay)
    connection.send("subscribe", subscription.report())
  })
  connection.on("welcome", ({ token, version }) => {
    Object.assign(run, { token, activeAt: run.activeAt ?? Date.now() })
    document.cookie = `cm_visitor=${token}; path=/; samesite=lax`
    // A page from before an upgrade cannot read what follows. A fresh one is not reloaded in a loop.
    if (version !== data.version && everInside) {
      connection.close()
      return location.reload()
    }
    everInside = true
    failures = 0
    document.body.classList.remove("connecting")
    notices.dismiss("connection")
  })
  connection.on("lost", () => {
    const delay = Math.min(300 * 2 ** failures++, everInside ? 4000 : 30_000)
    if (window.origin === "null") stay(SANDBOXED, "Try again")
    else if (everInside) stay(LOST, "Get my run back", delay)
    else stay(NO_SOCKET, "Try again", delay)
  })
  connection.on("full", () => {
    if (!everInside) run.activeAt = null // waiting in line is not idleness
    if (!inRoom()) run.route = newRoute() // another process may have room
    stay(FULL, "Try again", 10_000)
  })
  connection.on("room_route", ({ code }) => {
    run.route = code
    keep()
    connect()
  })
  connection.on("gave_way", () => {
    run.activeAt = null
    stay(GAVE_WAY, "Get my run back")
    awaiting = "touch"
  })
  connection.on("moved", () => {
    run.token = ""
    stay("This run has moved to another tab.", "Replay it here")
  })

  for (const type of ["pointerdown", "keydown", "wheel"])
    addEventListener(type, touch, { capture: true, passive: true })
  connection.on("action", () => (run.activeAt = Date.now()))
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) keep()
    else if (awaiting) connect()
  })
  addEventListener("pageshow", () => (run.left = false))
  addEventListener("pagehide", () => {
    run.left = true
    keep()
  })
  setInterval(() => document.hidden || keep(), SAVE_INTERVAL)
  connect()
}
