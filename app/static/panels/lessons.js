// A lesson's step goes: predict, watch, explain.

import { pointAt, showBothTheories, showTab } from "./appearance.js"
import { emit, on, send } from "../stream/connection.js"
import { $, $$, data, element, root, setText, thisTab } from "../dom.js"

let place = null // {name, index, stage, guess}
let sceneSentAt = 0

const lesson = () => data.lessons[place.name]
const step = () => lesson().steps[place.index]
const button = (text, onclick, className = "") => element("button", { onclick, className }, text)
const paragraph = (lead, text) => element("p", {}, element("b", {}, lead), " ", text)

function setScene(stage) {
  sceneSentAt = send("scene", { lesson: place.name, step: place.index + 1, stage })
}

function ask(name, index) {
  place = { name, index, stage: "predict" }
  if (step().control === "mean_field") showBothTheories()
  setScene("start")
  show()
  $("#lesson-text").focus()
}

function watch(guess) {
  place = { ...place, stage: "watch", guess }
  setScene("watch")
  show()
  $("#lesson-text").focus()
}

function explain() {
  place.stage = "explain"
  show()
}

function leave() {
  place = null
  show()
}

function content() {
  const { name, index, stage, guess } = place
  const { question, choices, answer, explanation, try_next } = step()
  if (stage === "predict") {
    return [[paragraph("Predict.", question)], choices.map((choice, k) => button(choice, () => watch(k + 1)))]
  }
  if (stage === "watch") {
    return [[paragraph("Watch.", `${question} You said: ${choices[guess - 1]}.`)], [button("Skip to the end", () => setScene("end"))]]
  }
  const verdict = `${guess === answer ? "You were right" : "The answer"}: ${choices[answer - 1]}.`
  const onward =
    index + 1 < lesson().steps.length
      ? button("Next step", () => ask(name, index + 1), "primary")
      : button("Finish", () => (leave(), $("[data-dialog=lessons-dialog]").click()), "primary")
  return [[paragraph(verdict, explanation), paragraph("Try it.", try_next)], [onward, button("Watch again", () => watch(guess))]]
}

function show() {
  thisTab.set("lesson", place)
  $("#lesson").hidden = !place
  root.classList.toggle("in-lesson", Boolean(place))
  const used = place ? lesson().controls : []
  for (const control of $$("[data-control]")) control.classList.toggle("in-lesson", used.includes(control.dataset.control))
  if (root.classList.contains("projector") && $("#more .in-lesson")) $("#more").open = true
  pointAt(place && step().control)
  if (place) {
    const [text, buttons] = content()
    setText($("#lesson-title"), `${lesson().title} · ${place.index + 1} of ${lesson().steps.length}`)
    $("#lesson-text").replaceChildren(...text)
    $("#lesson-buttons").replaceChildren(...buttons)
  } else $("#lesson-buttons").replaceChildren()
  emit("appearance")
}

for (const entry of $$("[data-lesson]")) {
  entry.onclick = () => {
    $("#lessons-dialog").close()
    showTab("live")
    ask(entry.dataset.lesson, 0)
  }
}
$("#lesson-close").onclick = leave
$("#scenario").addEventListener("change", leave)

on("frame", ({ applied, time }) => {
  if (place?.stage === "watch" && applied >= sceneSentAt && time >= step().end) explain()
})
on("welcome", () => {
  const kept = thisTab.get("lesson")
  if (!thisTab.get("run") || !data.lessons[kept?.name]?.steps[kept.index]) return
  place = kept
  show()
})
