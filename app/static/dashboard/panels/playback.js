// Which scenario runs, whether it plays, and how far it has come.

/** @import { Connection } from "../../protocol/connection.js" */
/** @import { Frame } from "../../protocol/frame.js" */
/** @import { Appearance } from "../../views/appearance.js" */
/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, root, setText } from "../../views/dom.js"
import { formatTime, formatWhole } from "../../views/format.js"

const CLOCK_PAUSE = 220 // milliseconds; faster digits cannot be read, and each redraws the page

/** @param {Connection} connection */
function wirePlayButton(connection) {
  const button = $("#play")
  let sentAt = 0
  /** @param {boolean} playing */
  function show(playing) {
    button.classList.toggle("paused", !playing)
    button.ariaLabel = playing ? "Pause" : "Play"
  }

  button.onclick = () => {
    const playing = button.classList.contains("paused")
    sentAt = connection.send("play", { playing })
    show(playing)
  }
  connection.on("frame", ({ applied, playing }) => {
    if (applied >= sentAt) show(playing)
  })
}

/**
 * @param {Connection} connection
 * @param {Appearance} appearance
 */
function wireScenarioMenu(connection, appearance) {
  const menu = $("#scenario", HTMLSelectElement)
  let sentAt = 0

  /** @type {string[] | null} */
  let overlays = null
  menu.onchange = () => {
    sentAt = connection.send("preset", { name: menu.value })
    $(".headline").scrollIntoView({ block: "nearest" })
  }
  connection.on("society", ({ irregular }) => {
    const wanted = irregular
      ? ["mean_field"]
      : connection.frame?.preset === data.theory_fails
        ? ["paper"]
        : null
    if (root.classList.contains("in-lesson")) overlays = null
    else if (String(wanted) !== String(overlays)) appearance.direct((overlays = wanted))
  })
  // The menu names a scenario only while that scenario is untouched, so it can be chosen afresh.
  connection.on("frame", ({ applied, preset }) => {
    if (applied >= sentAt && menu.value !== (preset ?? "")) menu.value = preset ?? ""
  })
}

/** @param {Frame} frame */
function speedText({ playing, settings: { speed }, speed_reached: reached }) {
  if (!playing) return "paused"
  // Near the chosen speed, the last digits would only flicker.
  const shown = !reached || Math.abs(reached / speed - 1) < 0.1 ? speed : +reached.toPrecision(2)
  return !reached && shown >= data.limits.max_speed
    ? "top speed"
    : `${formatTime(shown)} per second`
}

let clockSetAt = 0

/** @param {Frame} frame */
function showProgress(frame) {
  const format = frame.playing && frame.settings.speed > 10 ? formatWhole : formatTime
  if (!frame.playing || performance.now() - clockSetAt > CLOCK_PAUSE) {
    clockSetAt = performance.now()
    setText($("#time"), `t = ${format(frame.time)}`)
  }
  setText($("#speed-reached"), speedText(frame))
  $("#replay").hidden = frame.replay === null
  if (frame.replay !== null) $("#replay progress", HTMLProgressElement).value = frame.replay
}

/** @param {Page} page */
export function wirePlayback({ connection, appearance }) {
  wirePlayButton(connection)
  wireScenarioMenu(connection, appearance)
  connection.on("frame", showProgress)
}
