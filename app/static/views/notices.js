// Messages at the foot of the page. One of a kind is shown at a time.

import { $, element } from "./dom.js"

/** @typedef {"notice" | "error" | "paused" | "connection" | "offer" | "room"} Kind */
/** @typedef {[label: string, act: () => void]} Action */

export class Notices {
  /** @type {Map<Kind, HTMLElement>} */
  #shown = new Map()

  /**
   * With an action, it stays until it is dealt with.
   * @param {string} text
   * @param {{ kind?: Kind, action?: Action }} [options]
   */
  show(text, { kind = "notice", action } = {}) {
    this.dismiss(kind)
    const [label, act] = action ?? ["OK", () => {}]
    const onclick = () => {
      this.dismiss(kind)
      act()
    }
    const button = element("button", { onclick }, label)
    const box = element("div", { className: "message" }, element("p", {}, text), button)
    this.#shown.set(kind, box)
    $("#notices").append(box)
    if (!action) setTimeout(() => box.remove(), 20_000)
  }

  /** @param {Kind} kind */
  dismiss(kind) {
    this.#shown.get(kind)?.remove()
    this.#shown.delete(kind)
  }
}
