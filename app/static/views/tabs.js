// The Live, Experiments and Model tabs.

/** @import { Appearance } from "./appearance.js" */
import { $, $$, attribute } from "./dom.js"
import { Emitter } from "./emitter.js"

/** @param {HTMLElement} tab */
const nameOf = (tab) => attribute(tab, "aria-controls")

/**
 * Emits a tab's name when it has been opened.
 * @extends {Emitter<Record<string, void>>}
 */
export class Tabs extends Emitter {
  #tabs = $$("[role=tab]")
  #appearance

  /** @param {Appearance} appearance */
  constructor(appearance) {
    super()
    this.#appearance = appearance
    this.#tabs.forEach((tab, index, tabs) => {
      tab.onclick = () => this.show(nameOf(tab))
      tab.onkeydown = ({ key }) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key]
        if (!step) return
        const next = tabs[(index + step + tabs.length) % tabs.length]
        next.focus()
        next.click()
      }
    })
    for (const tab of this.#tabs.slice(1)) tab.tabIndex = -1
  }

  /** @param {string} name */
  show(name) {
    for (const tab of this.#tabs) {
      const chosen = nameOf(tab) === name
      tab.setAttribute("aria-selected", String(chosen))
      tab.tabIndex = chosen ? 0 : -1
      $(`#${nameOf(tab)}`).hidden = !chosen
    }
    this.#appearance.refresh()
    this.emit(name, undefined)
  }
}
