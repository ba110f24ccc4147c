/** @template Events What each type of event carries. */
export class Emitter {
  /** @type {{ [Type in keyof Events]?: ((message: Events[Type]) => void)[] }} */
  #listeners = {}

  /**
   * @template {keyof Events} Type
   * @param {Type} type
   * @param {(message: Events[Type]) => void} listener
   */
  on(type, listener) {
    this.#listeners[type] = [...(this.#listeners[type] ?? []), listener]
  }

  /**
   * @protected
   * @template {keyof Events} Type
   * @param {Type} type
   * @param {Events[Type]} message
   */
  emit(type, message) {
    for (const listener of this.#listeners[type] ?? []) listener(message)
  }
}
