// Theme, projector mode and the theory switches.

/** @import { Stored } from "./storage.js" */
/** @import { Theme } from "./theme.js" */
import { $, root } from "./dom.js"
import { Emitter } from "./emitter.js"
import { inThisBrowser, inThisTab } from "./storage.js"
import { prefersDark, readTheme } from "./theme.js"

/** Their switches. */
const OVERLAYS = { paper: "show-paper", mean_field: "show-mean-field" }

/**
 * Says "change" when what is drawn has to be drawn again, although the frame is the same.
 * @extends {Emitter<{ change: void }>}
 */
export class Appearance extends Emitter {
  /** @type {Theme | null} */
  #theme = null
  /** @type {Map<string, (checked?: boolean) => void>} */
  #setters = new Map()
  #directed = false

  constructor() {
    super()
    this.#preference("dark", inThisBrowser, prefersDark(), { on: "dark" })
    // With forced colours the system paints the page, and the plots must match it.
    if (matchMedia("(forced-colors: active)").matches) this.#setters.get("dark")?.(prefersDark())
    this.#preference("projector", inThisTab, false, { on: "projector" })
    this.#preference(OVERLAYS.paper, inThisTab, true, { off: "no-paper" })
    this.#preference(OVERLAYS.mean_field, inThisTab, false, { off: "no-mean-field" })
    addEventListener("resize", () => this.refresh())
    document.fonts.ready.then(() => this.refresh())
  }

  /** The stylesheet's variables: the same object until the next change. */
  get theme() {
    return (this.#theme ??= readTheme())
  }

  /**
   * Whether a source's curves are wanted. Only the theories can be switched off.
   * @param {string} source
   */
  shows(source) {
    return !root.classList.contains(`no-${source.replace("_", "-")}`)
  }

  /** @param {string[] | null} overlays Those of a step or scenario; null for the user's own. */
  direct(overlays) {
    this.#directed = Boolean(overlays)
    for (const [source, id] of Object.entries(OVERLAYS))
      this.#setters.get(id)?.(overlays?.includes(source))
    this.refresh()
  }

  /** For whoever changes the page's style or layout. */
  refresh() {
    this.#theme = null
    this.emit("change", undefined)
  }

  /**
   * A checkbox that is remembered, and sets a class on the page while it is on, or off.
   * @param {string} id
   * @param {(key: string) => Stored<boolean>} storedFor
   * @param {boolean} initially
   * @param {{ on?: string, off?: string }} classes
   */
  #preference(id, storedFor, initially, { on, off }) {
    const box = $(`#${id}`, HTMLInputElement)
    const stored = storedFor(id)
    function set(checked = stored.get() ?? initially) {
      box.checked = checked
      if (on) root.classList.toggle(on, checked)
      if (off) root.classList.toggle(off, !checked)
    }
    set()
    this.#setters.set(id, set)
    box.onchange = () => {
      if (!this.#directed || !Object.values(OVERLAYS).includes(id)) stored.set(box.checked)
      set(box.checked)
      this.refresh()
    }
  }
}
