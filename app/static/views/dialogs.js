// The dialogs behind the header's buttons.

import { $, $$, attribute, setText } from "./dom.js"
import { Emitter } from "./emitter.js"

/**
 * Emits a dialog's id just before it opens, so that it can be brought up to date.
 * @extends {Emitter<Record<string, void>>}
 */
export class Dialogs extends Emitter {
  #dialogs = $$("dialog", HTMLDialogElement)

  constructor() {
    super()
    for (const button of $$("[data-dialog]")) {
      button.onclick = () => this.open(attribute(button, "data-dialog"))
    }
    for (const dialog of this.#dialogs) {
      dialog.onpointerdown = ({ target, offsetX: x, offsetY: y }) => {
        const outside = x < 0 || y < 0 || x > dialog.offsetWidth || y > dialog.offsetHeight
        if (target === dialog && outside) dialog.close()
      }
    }
  }

  /** @param {string} id */
  open(id) {
    this.close()
    this.showError("")
    this.emit(id, undefined)
    $(`#${id}`, HTMLDialogElement).showModal()
  }

  /**
   * A notice would be out of reach behind an open dialog. Returns whether one has shown the text.
   * @param {string} text
   */
  showError(text) {
    for (const place of $$("dialog .error")) setText(place, place.closest("[open]") ? text : "")
    return $$("dialog[open] .error").length > 0
  }

  /**
   * Asks before something is deleted, over any other dialog.
   * @param {string} text
   * @param {string} label
   * @param {() => void} act
   */
  confirm(text, label, act) {
    const [dialog, button] = [$("#confirm-dialog", HTMLDialogElement), $("#confirm")]
    setText($("#confirm-text"), text)
    setText(button, label)
    button.onclick = () => {
      dialog.close()
      act()
    }
    dialog.showModal()
  }

  close() {
    for (const dialog of this.#dialogs) dialog.close()
  }
}
