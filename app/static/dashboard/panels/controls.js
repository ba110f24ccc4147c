// Widgets: they send what the user does, and otherwise show what the engine has.

/** @import { Connection } from "../../protocol/connection.js" */
/** @import { Frame } from "../../protocol/frame.js" */
/** @import { Commands } from "../../protocol/types.js" */
/** @import { Page } from "../page.js" */
import { inColour } from "../../views/colours.js"
import { data } from "../../views/data.js"
import { $, $$, attribute, element, isShown, isStale, root, setText } from "../../views/dom.js"
import { itemLabel } from "../../views/format.js"
import { onDeliberateInput } from "../../views/swipes.js"

/** @typedef {number | string | boolean | number[]} Setting */

const DRAG_INTERVAL = 50

/** @param {HTMLElement} widget */
const nameOf = (widget) => attribute(widget, "data-setting")

/** Keeps frames from before a change from putting the old value back. */
class Changes {
  /** @type {Record<string, number>} Per setting, the serial of its last command. */
  #sentAt = {}
  #connection

  /** @param {Connection} connection */
  constructor(connection) {
    this.#connection = connection
  }

  /**
   * @param {string} name
   * @param {Setting} value
   */
  send(name, value) {
    this.#sentAt[name] = this.#connection.send("set", { name, value })
  }

  /** @param {string} name A setting whose change is about to be sent. */
  expect(name) {
    this.#sentAt[name] = Infinity
  }

  /**
   * @param {string} name
   * @param {(value: Setting) => boolean} show Puts the engine's value into a widget, and says
   *   whether it could: the user may be holding it.
   */
  whenSettled(name, show) {
    /** @type {Frame | null} */
    let shown = null
    this.#connection.on("frame", (frame) => {
      const { applied, settings } = frame
      const isNews = applied !== shown?.applied || settings !== shown.settings
      if (!isNews || applied < (this.#sentAt[name] ?? 0)) return
      shown = show(settings[name]) ? frame : null
    })
  }
}

/**
 * @param {HTMLInputElement} slider
 * @param {Changes} changes
 */
function wireSlider(slider, changes) {
  const name = nameOf(slider)
  const logarithmic = "logarithmic" in slider.dataset
  const [low, high] = [+attribute(slider, "data-low"), +attribute(slider, "data-high")]
  const scale = logarithmic
    ? { min: Math.log10(low), max: Math.log10(high).toFixed(1), step: 0.05 }
    : { min: low, max: high, step: high > 2 ? 0.1 : 0.01 }
  Object.assign(slider, scale)

  let dragged = false
  let timer = 0
  /** @type {number | null} */
  let unsent = null

  function read() {
    const position = +slider.value
    if (name === "speed" && position >= +slider.max) return data.limits.max_speed
    return logarithmic ? +(10 ** position).toPrecision(2) : position
  }

  function flush() {
    timer = unsent === null ? 0 : setTimeout(flush, DRAG_INTERVAL)
    if (unsent !== null) changes.send(name, unsent)
    unsent = null
  }

  function moved() {
    unsent = read()
    changes.expect(name)
    for (const box of $$(`[type=text][data-setting=${name}]`, HTMLInputElement))
      box.value = String(unsent)
    if (!timer) flush()
  }
  onDeliberateInput(slider, moved)
  slider.onchange = () => {
    clearTimeout(timer)
    flush()
  }
  slider.onpointerdown = () => (dragged = true)
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (dragged = false))
  changes.whenSettled(name, (value) => {
    if (!dragged) slider.value = String(logarithmic ? Math.log10(Number(value)) : value)
    slider.setAttribute("aria-valuetext", String(value))
    return !dragged
  })
}

/**
 * @param {HTMLInputElement} box
 * @param {Changes} changes
 */
function wireSwitch(box, changes) {
  box.onchange = () => changes.send(nameOf(box), box.checked)
  changes.whenSettled(nameOf(box), (value) => {
    box.checked = Boolean(value)
    return true
  })
}

/**
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {Changes} changes
 */
function wireField(field, changes) {
  let beingTyped = false
  field.oninput = () => (beingTyped = true)
  field.onblur = () => (beingTyped = false)
  field.onchange = () => {
    beingTyped = false
    changes.send(nameOf(field), field.value)
  }
  changes.whenSettled(nameOf(field), (value) => {
    const text = Array.isArray(value) ? value.join(" ") : String(value)
    if (!beingTyped && field.value !== text) field.value = text
    return !beingTyped
  })
}

/** @param {Connection} connection */
function wireSpikes(connection) {
  const row = $("#spike-buttons")
  const audience = $("#audience select", HTMLSelectElement)
  connection.on("society", ({ names, own }) => {
    root.classList.toggle("own", own)
    root.classList.toggle("named", names.some(Boolean))
    if (!isStale(row, names)) return
    audience.value = ""
    const buttons = names.map((name, k) => {
      const onclick = () =>
        audience.value && isShown(audience)
          ? connection.send("remind", { item: k + 1, part: audience.value })
          : connection.send("spike", { item: k + 1 })
      const properties = { ariaLabel: `Remind of ${itemLabel(names, k)}`, onclick }
      return inColour(
        k,
        element("button", properties, `${k + 1}`, element("span", { dir: "auto" }, name)),
      )
    })
    row.replaceChildren(...buttons)
  })
}

/** @param {Connection} connection */
function pointOutIneffective(connection) {
  for (const help of $$(".setting > small")) {
    const [name, usual] = [help.id.replace("-help", ""), help.textContent]
    connection.on("frame", ({ ineffective }) => {
      if (setText(help, ineffective[name] ?? usual))
        help.parentElement?.classList.toggle("ineffective", name in ineffective)
    })
  }
}

/** @param {Page} page */
export function wireControls({ connection }) {
  const changes = new Changes(connection)
  for (const input of $$("[data-setting]", HTMLInputElement)) {
    if (input.type === "range") wireSlider(input, changes)
    else if (input.type === "checkbox") wireSwitch(input, changes)
    else wireField(input, changes)
  }
  for (const menu of $$("[data-setting]", HTMLSelectElement)) wireField(menu, changes)
  for (const button of $$("[data-command]")) {
    button.onclick = () => connection.send(/** @type {keyof Commands} */ (button.dataset.command))
  }
  wireSpikes(connection)
  pointOutIneffective(connection)
}
