// A lesson's step goes: predict, watch, explain.

/** @import { Stored } from "../../views/storage.js" */
/** @import { Page } from "../page.js" */
import { data } from "../../views/data.js"
import { $, $$, attribute, element, fitText, root, setText } from "../../views/dom.js"
import { pointAt } from "../../views/pointing.js"
import { inThisTab } from "../../views/storage.js"
import { tallyList } from "../../views/tally.js"

/**
 * @typedef {object} Place
 * @property {string} name The lesson's.
 * @property {number} index The step's.
 * @property {"predict" | "watch" | "explain"} phase
 * @property {number} guess Counted from 1; 0 for none.
 */

/**
 * What a lesson needs of a room.
 * @typedef {object} Poll
 * @property {boolean} polling
 * @property {boolean} revealed
 * @property {number[] | null} tally
 * @property {(kind: "question", text: string, options: string[]) => void} ask
 * @property {(answer?: { right: number, explanation: string }) => void} closeVote
 * @property {() => void} erase
 * @property {() => void} dropQuestion
 * @property {(type: "change", listener: () => void) => void} on
 */

/** @type {Stored<Place>} */
const keptPlace = inThisTab("lesson")

/** @param {{ name: string, index: number }} place */
const stepAt = ({ name, index }) => data.lessons[name]?.steps?.[index]

/** @type {(text: string, onclick: () => void, className?: string) => HTMLElement} */
const button = (text, onclick, className = "") =>
  element("button", { onclick, className, dir: "auto" }, text)

/** @type {(lead: string, text: string) => HTMLElement} */
const paragraph = (lead, text) =>
  element("p", {}, element("b", {}, lead), " ", element("bdi", {}, text))

/** @param {Place} place */
function paragraphs(place) {
  const { question, choices, answer, explanation, try_next } = stepAt(place)
  const { phase, guess } = place
  if (phase === "predict") return [paragraph("Predict.", question)]
  if (phase === "watch")
    return [paragraph("Watch.", question + (guess ? ` You said: ${choices[guess - 1]}.` : ""))]
  const verdict = `${guess === answer ? "You were right" : "The answer"}: ${choices[answer - 1]}.`
  return [paragraph(verdict, explanation), ...(try_next ? [paragraph("Try it.", try_next)] : [])]
}

export class Lessons {
  /** @type {Place | null} */
  #place = null
  #sceneSentAt = 0
  #page
  #room

  /**
   * @param {Page} page
   * @param {Poll} room
   * @param {boolean} returning Whether the page has opened on the run that it had before.
   */
  constructor(page, room, returning) {
    this.#page = page
    this.#room = room
    const { connection, dialogs, tabs } = page
    for (const entry of $$("[data-lesson]")) {
      entry.onclick = () => {
        dialogs.close()
        tabs.show("live")
        this.#ask(attribute(entry, "data-lesson"), 0)
      }
    }
    $("#lesson-close").onclick = () => this.leave()
    connection.on("frame", ({ applied, time, replay }) => {
      const place = this.#place
      if (place?.phase !== "watch" || applied < this.#sceneSentAt || replay !== null) return
      const { end, answer, explanation } = stepAt(place)
      if (time < end) return
      this.#show({ ...place, phase: "explain" })
      room.closeVote({ right: answer, explanation })
    })
    new ResizeObserver(() => fitText($("#lesson-text"))).observe($("#lesson"))
    let poll = ""
    room.on("change", () => {
      const before = poll
      poll = `${room.polling} ${room.tally}`
      if (poll !== before && this.#place) this.#show(this.#place)
    })

    const kept = keptPlace.get()
    if (returning && kept && stepAt(kept)) this.#show({ ...kept, phase: kept.phase ?? "predict" })
    let linked = !returning && linksToLesson()
    connection.on("welcome", () => {
      if (linked) this.#followLink()
      linked = false
    })
  }

  get active() {
    return Boolean(this.#place)
  }

  /** The link to this step. */
  get query() {
    return (
      this.#place && `lesson=${encodeURIComponent(this.#place.name)}&step=${this.#place.index + 1}`
    )
  }

  /** @param {1 | -1} way One press of a clicker. */
  turn(way) {
    if (!this.#place) return
    const { name, index, phase } = this.#place
    const justClosed = this.#room.tally && !this.#room.revealed // Back opens that vote again
    if (way < 0)
      this.#ask(name, phase === "predict" && !justClosed ? Math.max(0, index - 1) : index)
    else if (phase === "predict" && this.#room.polling) this.#room.closeVote()
    else if (phase === "predict") this.#watch(this.#place)
    else if (phase === "watch") this.#setScene(this.#place, "end")
    else if (stepAt({ name, index: index + 1 })) this.#ask(name, index + 1)
    else {
      this.leave()
      this.#page.dialogs.open("lessons-dialog")
    }
  }

  /** Puts the present question, if there is one, on the room's phones. */
  askRoom() {
    if (this.#place?.phase !== "predict") return
    const { question: text, choices: options } = stepAt(this.#place)
    this.#room.ask("question", text, options)
  }

  leave() {
    this.#page.connection.send("tidy_up")
    this.#show(null)
    this.#room.dropQuestion()
  }

  /** A lesson is given by its name, or by its number in the menu. */
  #followLink() {
    const query = new URLSearchParams(location.search.toLowerCase())
    const [lesson, step] = [query.get("lesson") ?? "", query.get("step") ?? "1"]
    const place = { name: Object.keys(data.lessons)[+lesson - 1] ?? lesson, index: +step - 1 }
    if (stepAt(place)) return this.#ask(place.name, place.index)
    this.#page.notices.show(`There is no step ${step} of a lesson “${lesson}”. See Lessons.`)
  }

  /**
   * @param {Place} place
   * @param {"start" | "watch" | "end"} phase
   */
  #setScene({ name, index }, phase) {
    const scene = { lesson: name, step: index + 1, phase }
    this.#sceneSentAt = this.#page.connection.send("scene", scene)
  }

  /**
   * @param {string} name
   * @param {number} index
   */
  #ask(name, index) {
    /** @type {Place} */
    const place = { name, index, phase: "predict", guess: 0 }
    this.#setScene(place, "start")
    this.#show(place)
    this.askRoom()
    $("#lesson-text").focus({ preventScroll: true })
  }

  /** @param {Place} place */
  #watch(place) {
    this.#setScene(place, "watch")
    this.#show({ ...place, phase: "watch" })
    this.#room.closeVote()
    $("#lesson-text").focus({ preventScroll: true })
  }

  #voteAgain() {
    const text = "This deletes the votes on this question, and asks it afresh."
    this.#page.dialogs.confirm(text, "Delete the votes", () => this.#room.erase())
  }

  /** @param {Place | null} place The class's votes stay in sight beside what comes of them. */
  #showVotes(place) {
    const tally = place?.phase !== "predict" && this.#room.tally
    $("#votes").hidden = !place || !tally
    if (!place || !tally) return
    const { question, choices, answer } = stepAt(place)
    const list = tallyList(choices, tally, place.phase === "explain" ? answer : 0)
    $("#votes").replaceChildren(element("p", { dir: "auto" }, question), list)
  }

  /** @param {Place} place */
  #choices(place) {
    const { polling, tally, revealed } = this.#room
    const buttons = stepAt(place).choices.map((choice, k) => {
      const chosen = button(choice, () => this.#watch({ ...place, guess: k + 1 }), "choice")
      if (!tally) return chosen
      chosen.append(element("b", {}, `${tally[k]}`))
      chosen.style.setProperty("--share", `${(100 * tally[k]) / Math.max(1, ...tally)}%`)
      return chosen
    })
    if (place.index || (tally && !revealed))
      buttons.push(button("Back", () => this.turn(-1), "quiet"))
    if (revealed) buttons.push(button("Vote again", () => this.#voteAgain(), "quiet"))
    if (polling || tally)
      buttons.push(button(polling ? "Show the tally" : "Watch", () => this.turn(1), "primary"))
    return buttons
  }

  /** @param {Place} place */
  #buttons(place) {
    const back = button("Back", () => this.turn(-1))
    if (place.phase === "watch") return [back, button("Skip to the end", () => this.turn(1))]
    if (place.phase === "predict") return this.#choices(place)
    const onward = stepAt({ ...place, index: place.index + 1 }) ? "Next step" : "Finish"
    const again = button("Watch again", () => this.#watch(place))
    return [back, again, button(onward, () => this.turn(1), "primary")]
  }

  /** @param {Place | null} place Null leaves the lesson, and nothing of it on the page. */
  #show(place) {
    const step = place && stepAt(place)
    const isNewStep = step !== (this.#place && stepAt(this.#place))
    this.#place = place
    keptPlace.set(place)
    $("#lesson").hidden = !place
    $("#lesson-text").replaceChildren(...(place ? paragraphs(place) : []))
    $("#lesson-buttons").replaceChildren(...(place ? this.#buttons(place) : []))
    root.classList.toggle("predicting", Boolean(place && place.phase !== "explain"))
    this.#showVotes(place)
    if (isNewStep) this.#arrange(place)
    fitText($("#lesson-text"))
  }

  /** @param {Place | null} place */
  #arrange(place) {
    const step = place && stepAt(place)
    root.classList.toggle("in-lesson", Boolean(place))
    const used = step ? [step.control, ...step.controls] : []
    for (const control of $$("[data-control]"))
      control.classList.toggle("in-step", used.includes(attribute(control, "data-control")))
    $("#more", HTMLDetailsElement).open = Boolean(step)
    pointAt(step && step.control)
    this.#page.stage.direct(step)
    this.#page.appearance.direct(step && step.overlays)
    if (!place) return
    const { title, steps } = data.lessons[place.name]
    setText($("#lesson-title"), `${title} · ${place.index + 1}\u00a0of\u00a0${steps.length}`)
  }
}

export const linksToLesson = () => new URLSearchParams(location.search.toLowerCase()).has("lesson")
