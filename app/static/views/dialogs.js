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

  /** Closes the one that is open, if any. */
  close() {
    this.#dialogs.find((dialog) => dialog.open)?.close()
  }
}
