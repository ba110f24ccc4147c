// Storage that a browser may refuse; the page then works without it.

/**
 * One remembered value.
 * @template Value
 * @typedef {{ get(): Value | null, set(value: Value | null): void }} Shelf
 */

/**
 * @template Value
 * @param {"sessionStorage" | "localStorage"} storage
 * @param {string} key
 * @returns {Shelf<Value>}
 */
function shelf(storage, key) {
  return {
    get() {
      try {
        return JSON.parse(window[storage].getItem(`collective-memory.${key}`) ?? "null")
      } catch {
        return null
      }
    },
    set(value) {
      try {
        window[storage].setItem(`collective-memory.${key}`, JSON.stringify(value))
      } catch {
        // It is then forgotten with the page.
      }
    },
  }
}

/** @type {<Value>(key: string) => Shelf<Value>} */
export const inThisTab = (key) => shelf("sessionStorage", key)

/** @type {<Value>(key: string) => Shelf<Value>} */
export const inThisBrowser = (key) => shelf("localStorage", key)
