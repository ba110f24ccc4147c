// Tells the server what is in sight, so that it sends nothing else.

/** @import { Connection } from "../protocol/connection.js" */
/** @import { Appearance } from "../views/appearance.js" */
import { $$, attribute, isInUse } from "../views/dom.js"

export class Subscription {
  /** @type {Record<string, number[]>} The ends of each time axis that the user has zoomed. */
  #zooms = {}
  /** The elements that show a part of the stream. */
  #displays = $$("[data-part]")
  /** @type {Set<Element>} */
  #scrolledAway = new Set()
  /** @type {number | null} */
  #person = null
  #sent = ""
  #connection
  #appearance

  /**
   * @param {Connection} connection
   * @param {Appearance} appearance
   */
  constructor(connection, appearance) {
    this.#connection = connection
    this.#appearance = appearance
    const observer = new IntersectionObserver(
      (entries) => {
        for (const { target, isIntersecting } of entries)
          this.#scrolledAway[isIntersecting ? "delete" : "add"](target)
        this.update()
      },
      { rootMargin: "25%" },
    )
    for (const display of this.#displays) observer.observe(display)
    appearance.on("change", () => this.update())
    connection.on("frame", () => this.update())
    document.addEventListener("visibilitychange", () => this.update())
  }

  /** What the server must know, which from here on counts as sent. */
  report() {
    // A page that stands still, or is about to be saved as pictures, is kept whole.
    const whole = !this.#connection.frame?.playing || $$("#save-dialog[open]").length
    const shown = this.#displays.filter(
      (display) => isInUse(display) && (whole || !this.#scrolledAway.has(display)),
    )
    const report = {
      parts: [...new Set(shown.flatMap((display) => attribute(display, "data-part").split(" ")))],
      overlays: ["paper", "mean_field"].filter((source) => this.#appearance.shows(source)),
      zooms: this.#zooms,
      hidden: document.hidden,
      person: this.#person,
    }
    this.#sent = JSON.stringify(report)
    return report
  }

  /**
   * @param {string} view
   * @param {number[] | null} range Null follows the run.
   */
  zoom(view, range) {
    if (range) this.#zooms[view] = range
    else delete this.#zooms[view]
    this.update()
  }

  /** @param {number | null} person Whose ties are shown. */
  pointAt(person) {
    this.#person = person
    this.update()
  }

  update() {
    const before = this.#sent
    const report = this.report()
    if (this.#sent !== before) this.#connection.send("subscribe", report)
  }
}
