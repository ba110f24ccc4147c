// The server keeps a run for a while under a token; this tab keeps what is needed to replay it.

/** @import { Frame } from "../protocol/frame.js" */
/** @import { Stored } from "../views/storage.js" */
import { data } from "../views/data.js"
import { inThisTab } from "../views/storage.js"

const MAX_KEPT_RUNS = 5

/**
 * @typedef {object} KeptRun
 * @property {string} search The address that it belongs to.
 * @property {string} token
 * @property {string} route Leads a proxy to the process that has the run.
 * @property {{ query: string, playing: boolean, speed?: number, events?: object[] }} start
 * @property {number | null} activeAt When the user last did anything; null counts as now.
 * @property {boolean} left Whether its page has closed.
 */

/** @type {Stored<KeptRun[]>} One for each dashboard that Back can return to. */
const stored = inThisTab("runs")

/** @type {Stored<{ search: string, query?: string, playing: boolean, speed: number }>} */
const storedByFirstRelease = inThisTab("run")

const address = () => (data.story ? "story" : location.search)

export const newRoute = () => Math.random().toString(36).slice(2)

/** @type {(start: KeptRun["start"]) => KeptRun} */
const newRun = (start) => {
  return {
    search: address(),
    token: "",
    route: newRoute(),
    start,
    activeAt: null,
    left: false,
  }
}

/** @returns {KeptRun | undefined} */
function keptHere() {
  const kept = stored.get()?.find(({ search }) => search === address())
  const old = storedByFirstRelease.get()
  if (kept || !old?.query || old.search !== location.search) return kept
  return newRun({ query: old.query, playing: old.playing, speed: old.speed })
}

export class SavedRun {
  /** @type {KeptRun} */
  run

  /** @param {KeptRun["start"]} start For a page that has no run to return to. */
  constructor(start) {
    const [visit] = performance.getEntriesByType("navigation")
    const how = visit instanceof PerformanceNavigationTiming ? visit.type : null
    // A frame cannot tell that the page around it was reloaded.
    const mayReturn = how !== "navigate" || !location.search || window.parent !== window
    const kept = mayReturn ? keptHere() : undefined
    this.returning = Boolean(kept)
    this.run = kept ?? newRun(start)
    // A duplicated tab has the same storage, but must not take the run from its twin.
    this.duplicated = stored.get()?.[0]?.left === false && how !== "reload"
    if (!this.run.left && how !== "reload") this.run.token = ""
    this.run.left = false
  }

  /** @param {Frame | null} frame */
  note(frame) {
    if (!frame || frame.replay !== null) return
    if (frame.society.of_room) {
      this.run.start = { query: "", playing: true } // the room brings it back, for as long as it may
      return
    }
    const query = new URLSearchParams(frame.society.query)
    query.set("t", String(frame.time))
    this.run.start = {
      query: String(query),
      events: frame.events.map(({ at, set, spike, cue, signal }) => ({
        at,
        set,
        spike,
        cue,
        signal,
      })),
      playing: frame.playing,
      speed: frame.settings.speed,
    }
  }

  save() {
    const others = (stored.get() ?? []).filter(({ search }) => search !== this.run.search)
    stored.set([this.run, ...others].slice(0, MAX_KEPT_RUNS))
  }
}
