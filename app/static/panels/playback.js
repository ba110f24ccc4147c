// Which scenario runs, whether it plays, and how far it has come.

/** @import { Appearance } from "../page/appearance.js" */
/** @import { Connection } from "../stream/connection.js" */
/** @import { Frame } from "../stream/frame.js" */
import { $, root, setText } from "../dom.js"
import { formatTime, formatWhole } from "../format.js"
import { data } from "../page/data.js"

/** @param {Connection} connection */
function wirePlayButton(connection) {
  const button = $("#play")
  let sentAt = 0
  /** @param {boolean} playing */
  const show = (playing) => button.setAttribute("aria-label", playing ? "Pause" : "Play")

  button.onclick = () => {
    const playing = button.getAttribute("aria-label") === "Play"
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
  menu.onchange = () => (sentAt = connection.send("preset", { name: menu.value }))
  connection.on("society", ({ preset, irregular }) => {
    const wanted = irregular
      ? ["mean_field"]
      : preset === "take-off"
        ? ["paper", "mean_field"]
        : null
    if (root.classList.contains("in-lesson")) overlays = null
    else if (String(wanted) !== String(overlays)) appearance.direct((overlays = wanted))
  })
  // The menu names a scenario only while that scenario is untouched, so it can be chosen afresh.
  connection.on("frame", ({ applied, untouched, society: { title, preset } }) => {
    if (applied < sentAt) return
    const isPreset = [...menu.options].some((option) => option.value && option.text === title)
    const name = (untouched && preset) || ""
    setText(menu.options[0], isPreset ? `Changed: ${title}` : title || "Your own settings")
    if (menu.value !== name) menu.value = name
  })
}

/** @param {Frame} frame */
function speedText({ playing, settings: { speed }, speed_reached: reached }) {
  if (!playing) return "paused"
  // Near the chosen speed, the last digits would only flicker.
  const shown = !reached || Math.abs(reached / speed - 1) < 0.1 ? speed : +reached.toPrecision(2)
  return !reached && shown >= data.max_speed ? "top speed" : `${formatTime(shown)} per second`
}

/** @param {Frame} frame */
function showProgress(frame) {
  const format = frame.playing && frame.settings.speed > 10 ? formatWhole : formatTime
  setText($("#time"), `t = ${format(frame.time)}`)
  setText($("#speed-reached"), speedText(frame))
  $("#replay").hidden = frame.replay === null
  if (frame.replay !== null) $("#replay progress", HTMLProgressElement).value = frame.replay
}

/** @param {{ connection: Connection, appearance: Appearance }} parts */
export function wirePlayback({ connection, appearance }) {
  wirePlayButton(connection)
  wireScenarioMenu(connection, appearance)
  connection.on("frame", showProgress)
}
