// Storage that a browser may refuse; the page then works without it.

/**
 * One remembered value.
 * @template Value
 * @typedef {{ get(): Value | null, set(value: Value | null): void }} Stored
 */

/**
 * @template Value
 * @param {"sessionStorage" | "localStorage"} storage
 * @param {string} key
 * @returns {Stored<Value>}
 */
function stored(storage, key) {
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

/** @type {<Value>(key: string) => Stored<Value>} */
export const inThisTab = (key) => stored("sessionStorage", key)

/** @type {<Value>(key: string) => Stored<Value>} */
export const inThisBrowser = (key) => stored("localStorage", key)
