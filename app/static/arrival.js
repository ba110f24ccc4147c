// Opening the page, and getting the run back after a reload, a dropped line or a server restart.
// The server keeps a run for a while under a token; this tab keeps what is needed to replay it.

import { current, lastSent, on, send } from "./stream/connection.js"
import { $, download, thisTab } from "./dom.js"
import { dismiss, notify } from "./panels/notices.js"

let token = ""
let greeting = Infinity
let keptAt = 0
let sentBeforePause = 0

function keep() {
  const { frame, story } = current
  if (!frame || frame.applied < greeting) return
  const kept = { ...thisTab.get("run"), token, search: location.search }
  if (frame.replay === null) {
    const query = new URLSearchParams(story.query)
    query.set("t", frame.time)
    Object.assign(kept, { query: String(query), playing: frame.playing, speed: frame.settings.speed })
  }
  thisTab.set("run", kept)
  keptAt = performance.now()
}

export function arrive() {
  const how = performance.getEntriesByType("navigation")[0]?.type
  const kept = thisTab.get("run")
  const returning = kept?.search === location.search && (how !== "navigate" || !location.search)
  if (returning && kept.query) {
    // A duplicated tab has the same storage, but must not take the run from its twin.
    const claim = how === "reload" ? kept.token : ""
    greeting = send("hello", { token: claim, query: kept.query, playing: kept.playing, restoring: true })
    send("set", { name: "speed", value: kept.speed })
    return
  }
  thisTab.set("run", null)
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches
  greeting = send("hello", { query: location.search, playing: !calm })
  if (calm) notify("The run starts paused, because you prefer reduced motion.", { action: resume("Play"), kind: "paused" })
}

const resume = (label) => [label, () => send("play", { playing: true })]

async function reloadWhenReachable() {
  for (let delay = 300; ; delay = Math.min(2 * delay, 4000)) {
    await new Promise((go) => setTimeout(go, delay * (1 + Math.random())))
    // The changing query gets past a proxy's cache.
    const probe = fetch(`${import.meta.url}?${Date.now()}`, { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(4000) })
    if ((await probe.catch(() => null))?.ok) return location.reload()
  }
}

function stop(text, label) {
  keep()
  document.body.classList.add("connecting")
  $("dialog[open]")?.close()
  notify(text, { kind: "connection", action: [label, () => location.reload()] })
}

on("welcome", (reply) => {
  token = reply.token
  document.cookie = `cm_visitor=${token}; path=/; samesite=lax`
  document.body.classList.remove("connecting")
})
on("frame", (frame) => {
  if (frame.story || !frame.playing || performance.now() - keptAt > 300) keep()
  // Frames from before an idle pause can still be on their way, and say that the run is playing.
  if (frame.playing && frame.applied > sentBeforePause) dismiss("paused")
})
on("lost", () => {
  stop("The connection was lost. Your run is safe, and comes back when the server does.", "Get my run back")
  reloadWhenReachable()
})
on("full", () => {
  stop("The demo is full right now. Try again in a moment.", "Try again")
  setTimeout(() => location.reload(), 10_000 * (1 + Math.random()))
})
on("moved", () => stop("This run has moved to another tab.", "Replay it here"))
on("idle", () => {
  sentBeforePause = lastSent()
  notify("Paused, because nothing was touched for a while.", { kind: "paused", action: resume("Resume") })
})
on("offer", ({ text, name, content }) =>
  notify(`${text}.`, { kind: "offer", action: ["Save it as a file", () => download(name, new Blob([content]))] }),
)
addEventListener("pagehide", keep)
