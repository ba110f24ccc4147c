// One large place that any panel can take, and a few small ones beside it.

/** @import { Connection } from "../protocol/connection.js" */
/** @import { Appearance } from "../views/appearance.js" */
import { data } from "../views/data.js"
import { $, $$, attribute, root } from "../views/dom.js"

/** @typedef {{ stage: string, beside: string[] }} Arrangement */

/** @type {Record<string, Arrangement>} By the kind of news. */
const USUAL = {
  random: { stage: "agreement", beside: ["network", "ties", "shape"] },
  pictures: { stage: "society", beside: ["agreement", "ties", "shape"] },
  answers: { stage: "network", beside: ["agreement", "ties"] },
  theory_fails: { stage: "ties", beside: ["memory", "agreement", "shape"] },
  contacts: { stage: "network", beside: ["agreement", "memory", "ties"] },
  pictured_contacts: { stage: "society", beside: ["network", "agreement", "memory"] },
  topics: { stage: "topics", beside: ["agreement", "ties", "shape"] },
}

export class Stage {
  /** The panel on the stage. */
  name = ""

  #usual = USUAL.random
  /** @type {Arrangement | null} */
  #directed = null
  #menu = $("#stage-menu", HTMLSelectElement)
  #appearance

  /**
   * @param {Connection} connection
   * @param {Appearance} appearance
   */
  constructor(connection, appearance) {
    this.#appearance = appearance
    const ofTopics = $("#stage-menu [value=topics]")
    this.#menu.onchange = () => this.show(this.#menu.value)
    for (const button of $$("[data-enlarge]")) {
      button.onclick = () => {
        this.show(attribute(button, "data-enlarge"))
        this.#menu.focus() // the button has just vanished
      }
    }
    /** @type {object | null} */
    let failing = null
    connection.on("frame", ({ settings, society, preset }) => {
      const [before, topics] = [this.#usual, Number(settings.n_topics) > 1]
      const pictures = settings.pattern_kind === "pictures"
      const plain = society.contacts ? "contacts" : society.own ? "answers" : "random"
      const kind = pictures ? (society.contacts ? "pictured_contacts" : "pictures") : plain
      if (preset === data.theory_fails) failing = society // a slider must not move the panels
      this.#usual = USUAL[society === failing ? "theory_fails" : topics ? "topics" : kind]
      root.classList.toggle("topics", topics)
      if (!topics)
        ofTopics.remove() // Safari would show a hidden option
      else if (!ofTopics.isConnected) this.#menu.append(ofTopics)
      if (this.#menu.value !== this.name && this.#usual !== before) this.#menu.value = this.name
      if (this.#usual !== before && !this.#directed) this.direct(null)
    })
    this.direct(null)
  }

  /** @param {Arrangement | null} arrangement That of a lesson's step; null for the usual one. */
  direct(arrangement) {
    this.#directed = arrangement
    this.show((arrangement ?? this.#usual).stage)
  }

  /** @param {string} name */
  show(name) {
    const { stage, beside } = this.#directed ?? this.#usual
    // The panel that gives up the stage takes the place of the newcomer, or else the first one.
    const freed = name === stage ? null : beside.includes(name) ? name : beside[0]
    const others = beside.map((other) => (other === freed ? stage : other))
    /** @param {string} name */
    const panel = (name) => $(`[data-panel=${name}]`)
    const wanted = [name, ...others].map(panel)
    const present = $$("#on-stage .panel, #beside .panel")
    this.name = this.#menu.value = name
    if (wanted.length === present.length && wanted.every((node, k) => node === present[k])) return
    $("#backstage").append(...present)
    $("#on-stage").append(wanted[0])
    $("#beside").append(...wanted.slice(1))
    this.#appearance.refresh()
  }
}
