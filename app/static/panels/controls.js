// Widgets: they send what the user does, and otherwise show what the engine has.

import { current, on, send } from "../stream/connection.js"
import { $, $$, count, data, element, formatTime, formatWhole, inColour, setText } from "../dom.js"
import { dismiss, notify } from "./notices.js"

const DRAG_INTERVAL = 50
const widgets = $$("[data-setting]")
const sentAt = {} // per setting, the serial of its last command
const beingTyped = new Set()
let dragged = null

export function change(name, value) {
  sentAt[name] = send("set", { name, value })
}

const settled = (name, frame) => frame.applied >= (sentAt[name] ?? 0)
const isLogarithmic = (slider) => "logarithmic" in slider.dataset
const isFlatOut = (slider) => slider.dataset.setting === "speed" && +slider.value >= +slider.max

function sliderValue(slider) {
  if (isFlatOut(slider)) return data.max_speed
  return isLogarithmic(slider) ? +(10 ** slider.value).toPrecision(2) : +slider.value
}

function wireSlider(slider) {
  const [low, high] = [+slider.dataset.low, +slider.dataset.high]
  if (isLogarithmic(slider)) Object.assign(slider, { min: Math.log10(low), max: Math.log10(high).toFixed(1), step: 0.05 })
  else Object.assign(slider, { min: low, max: high, step: high > 2 ? 0.1 : 0.01 })

  const name = slider.dataset.setting
  let timer = null
  let unsent = null
  function flush() {
    timer = unsent === null ? null : setTimeout(flush, DRAG_INTERVAL)
    if (unsent !== null) change(name, unsent)
    unsent = null
  }
  slider.oninput = () => {
    unsent = sliderValue(slider)
    sentAt[name] = Infinity
    for (const box of $$(`input[type=text][data-setting=${name}]`)) box.value = unsent
    if (timer === null) flush()
  }
  slider.onchange = () => {
    clearTimeout(timer)
    flush()
  }
  slider.onpointerdown = () => (dragged = slider)
}

function show(widget, value) {
  if (widget.type === "checkbox") widget.checked = value
  else if (widget.type === "range") {
    if (widget !== dragged) widget.value = isLogarithmic(widget) ? Math.log10(value) : value
    widget.setAttribute("aria-valuetext", value)
  } else {
    const text = Array.isArray(value) ? value.join(" ") : String(value)
    if (!beingTyped.has(widget) && widget.value !== text) widget.value = text
  }
}

for (const widget of widgets) {
  const name = widget.dataset.setting
  if (widget.type === "range") wireSlider(widget)
  else if (widget.type === "checkbox") widget.onchange = () => change(name, widget.checked)
  else {
    widget.oninput = () => beingTyped.add(widget)
    widget.onblur = () => beingTyped.delete(widget)
    widget.onchange = () => {
      beingTyped.delete(widget)
      change(name, widget.value)
    }
  }
}
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (dragged = null))
for (const button of $$("[data-command]")) button.onclick = () => send(button.dataset.command)

const showPlaying = (playing) => $("#play").setAttribute("aria-label", playing ? "Pause" : "Play")
$("#play").onclick = () => {
  const playing = $("#play").getAttribute("aria-label") === "Play"
  sentAt.playing = send("play", { playing })
  showPlaying(playing)
}
$("#scenario").onchange = ({ target }) => (sentAt.scenario = send("preset", { name: target.value }))

// The menu names a scenario only while that scenario is untouched, so it can be chosen afresh.
function showScenario(frame) {
  const menu = $("#scenario")
  const { title, preset } = current.society
  const isPreset = $$("option", menu).some((option) => option.value && option.text === title)
  const name = (frame.untouched && preset) || ""
  setText(menu.options[0], isPreset ? `Changed: ${title}` : title || "Your own settings")
  if (menu.value !== name) menu.value = name
}

function speedText({ playing, settings, speed_reached: reached }) {
  if (!playing) return "paused"
  // Near the chosen speed, the last digits would only flicker.
  const shown = !reached || Math.abs(reached / settings.speed - 1) < 0.1 ? settings.speed : +reached.toPrecision(2)
  return !reached && shown >= data.max_speed ? "top speed" : `${formatTime(shown)} per second`
}

on("society", ({ items }) => {
  if ($("#spike-buttons").children.length === items.length) return
  const button = (k) =>
    element("button", { ariaLabel: `Spike item ${k + 1}`, onclick: () => send("spike", { item: k + 1 }) }, `${k + 1}`)
  $("#spike-buttons").replaceChildren(...count(items.length).map((k) => inColour(k, button(k))))
})

let shownError = null
on("frame", (frame) => {
  for (const widget of widgets) {
    const name = widget.dataset.setting
    if (settled(name, frame)) show(widget, frame.settings[name])
  }
  if (settled("playing", frame)) showPlaying(frame.playing)
  if (settled("scenario", frame)) showScenario(frame)
  const format = frame.playing && frame.settings.speed > 10 ? formatWhole : formatTime
  setText($("#time"), `t = ${format(frame.time)}`)
  setText($("#speed-reached"), speedText(frame))
  $("#replay").hidden = frame.replay === null
  if (frame.replay !== null) $("#replay progress").value = frame.replay
  if (frame.error !== shownError) {
    shownError = frame.error
    const action = ["Restart", () => send("restart")]
    if (frame.error) notify(`The simulation stopped: ${frame.error}`, { kind: "error", action })
    else dismiss("error")
  }
})
on("action", () => dismiss("notice")) // a complaint is about the action before
on("notice", ({ text }) => notify(`${text}${/[.?]$/.test(text) ? "" : "."}`))
