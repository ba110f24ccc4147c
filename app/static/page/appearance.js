// Theme, projector mode and the theory switches.

/** @import { Shelf } from "./storage.js" */
import { $, root } from "../dom.js"
import { Emitter } from "../emitter.js"
import { inThisBrowser, inThisTab } from "./storage.js"

/** @typedef {ReturnType<typeof readLook>} Look */

function readLook() {
  const style = getComputedStyle(root)
  /** @param {string} name */
  const variable = (name) => style.getPropertyValue(`--${name}`).trim()
  return {
    page: variable("page"),
    card: variable("card"),
    ink: variable("ink"),
    muted: variable("muted"),
    rule: variable("rule"),
    edge: variable("edge"),
    accent: variable("accent"),
    second: variable("second"),
    for: variable("for"),
    against: variable("against"),
    trust: variable("trust"),
    distrust: variable("distrust"),
    line: +variable("line"),
    type: Math.round(0.86 * parseFloat(style.fontSize)),
    font: style.fontFamily,
  }
}

/**
 * Says "change" when what is drawn has to be drawn again, although the frame is the same.
 * @extends {Emitter<{ change: void }>}
 */
export class Appearance extends Emitter {
  /** @type {Look | null} */
  #look = null
  #projector
  #theories

  constructor() {
    super()
    const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches
    this.#preference("dark", inThisBrowser, prefersDark, { on: "dark" })
    this.#projector = this.#preference("projector", inThisTab, false, { on: "projector" })
    this.#theories = new Map([
      ["paper", this.#preference("show-paper", inThisTab, true, { off: "no-paper" })],
      [
        "mean_field",
        this.#preference("show-mean-field", inThisTab, false, { off: "no-mean-field" }),
      ],
    ])
    addEventListener("resize", () => this.refresh())
  }

  /** The stylesheet's variables: the same object until the next change. */
  get look() {
    return (this.#look ??= readLook())
  }

  get projector() {
    return this.#projector.checked
  }

  /**
   * Whether a source's curves are wanted. Only the theories can be switched off.
   * @param {string} source
   */
  shows(source) {
    return this.#theories.get(source)?.checked ?? true
  }

  showBothTheories() {
    for (const box of this.#theories.values()) if (!box.checked) box.click()
  }

  /** For whoever changes the page's style or layout. */
  refresh() {
    this.#look = null
    this.emit("change", undefined)
  }

  /**
   * A checkbox that is remembered, and sets a class on the page while it is on, or off.
   * @param {string} id
   * @param {(key: string) => Shelf<boolean>} shelfFor
   * @param {boolean} initially
   * @param {{ on?: string, off?: string }} classes
   */
  #preference(id, shelfFor, initially, { on, off }) {
    const box = $(`#${id}`, HTMLInputElement)
    const shelf = shelfFor(id)
    function apply() {
      if (on) root.classList.toggle(on, box.checked)
      if (off) root.classList.toggle(off, !box.checked)
    }
    box.checked = shelf.get() ?? initially
    apply()
    box.onchange = () => {
      shelf.set(box.checked)
      apply()
      this.refresh()
    }
    return box
  }
}
