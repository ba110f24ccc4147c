// Opening the page, and getting the run back after a reload, a dropped line or a server restart.
// The server keeps a run for a while under a token; this tab keeps what is needed to replay it.

/** @import { Dialogs } from "./page/dialogs.js" */
/** @import { Action, Notices } from "./page/notices.js" */
/** @import { Shelf } from "./page/storage.js" */
/** @import { Connection } from "./stream/connection.js" */
/** @import { Story } from "./stream/packet.js" */
import { download } from "./dom.js"
import { inThisTab } from "./page/storage.js"

/** @typedef {{ query: string, playing: boolean, speed: number }} Replay */

/** @type {Shelf<{ token: string, search: string } & Partial<Replay>>} */
export const keptRun = inThisTab("run")

async function reloadWhenReachable() {
  for (let delay = 300; ; delay = Math.min(2 * delay, 4000)) {
    await new Promise((go) => setTimeout(go, delay * (1 + Math.random())))
    // The changing query gets past a proxy's cache.
    const probe = fetch(`${import.meta.url}?${Date.now()}`, {
      method: "HEAD",
      cache: "no-store",
      signal: AbortSignal.timeout(4000),
    })
    if ((await probe.catch(() => null))?.ok) return location.reload()
  }
}

/**
 * Call `greet` once the connection is open.
 * @param {{ connection: Connection, dialogs: Dialogs, notices: Notices }} parts
 */
export function wireArrival({ connection, dialogs, notices }) {
  let token = ""
  let greeting = Infinity
  let keptAt = 0
  let sentBeforePause = 0
  /** @type {Story | null} */
  let story = null

  /** @type {(label: string) => Action} */
  const resume = (label) => [label, () => connection.send("play", { playing: true })]

  function keep() {
    const { frame } = connection
    if (!frame || frame.applied < greeting) return
    const kept = { ...keptRun.get(), token, search: location.search }
    if (frame.replay === null) {
      const query = new URLSearchParams(frame.story.query)
      query.set("t", String(frame.time))
      Object.assign(kept, {
        query: String(query),
        playing: frame.playing,
        speed: frame.settings.speed,
      })
    }
    keptRun.set(kept)
    keptAt = performance.now()
  }

  function greet() {
    const [visit] = performance.getEntriesByType("navigation")
    const how = visit instanceof PerformanceNavigationTiming ? visit.type : null
    const kept = keptRun.get()
    const returning = kept?.search === location.search && (how !== "navigate" || !location.search)
    if (returning && kept.query) {
      // A duplicated tab has the same storage, but must not take the run from its twin.
      const claim = how === "reload" ? kept.token : ""
      greeting = connection.send("hello", {
        token: claim,
        query: kept.query,
        playing: kept.playing,
        restoring: true,
      })
      connection.send("set", { name: "speed", value: kept.speed })
      return
    }
    keptRun.set(null)
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches
    greeting = connection.send("hello", { query: location.search, playing: !calm })
    if (calm)
      notices.show("The run starts paused, because you prefer reduced motion.", {
        action: resume("Play"),
        kind: "paused",
      })
  }

  /**
   * @param {string} text
   * @param {string} label
   */
  function stop(text, label) {
    keep()
    document.body.classList.add("connecting")
    dialogs.close()
    notices.show(text, { kind: "connection", action: [label, () => location.reload()] })
  }

  connection.on("welcome", (reply) => {
    token = reply.token
    document.cookie = `cm_visitor=${token}; path=/; samesite=lax`
    document.body.classList.remove("connecting")
  })
  connection.on("frame", (frame) => {
    if (frame.story !== story || !frame.playing || performance.now() - keptAt > 300) keep()
    story = frame.story
    // Frames from before an idle pause can still be on their way, and say that the run is playing.
    if (frame.playing && frame.applied > sentBeforePause) notices.dismiss("paused")
  })
  connection.on("lost", () => {
    stop(
      "The connection was lost. Your run is safe, and comes back when the server does.",
      "Get my run back",
    )
    reloadWhenReachable()
  })
  connection.on("full", () => {
    stop("The demo is full right now. Try again in a moment.", "Try again")
    setTimeout(() => location.reload(), 10_000 * (1 + Math.random()))
  })
  connection.on("moved", () => stop("This run has moved to another tab.", "Replay it here"))
  connection.on("idle", () => {
    sentBeforePause = connection.lastSent
    notices.show("Paused, because nothing was touched for a while.", {
      kind: "paused",
      action: resume("Resume"),
    })
  })
  connection.on("offer", ({ text, name, content }) =>
    notices.show(`${text}.`, {
      kind: "offer",
      action: ["Save it as a file", () => download(name, new Blob([content]))],
    }),
  )
  addEventListener("pagehide", keep)
  return { greet }
}
