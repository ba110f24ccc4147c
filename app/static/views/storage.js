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

/**
 * Frames in one tab share its storage, and are told apart by their places.
 * @param {Window} frame
 * @returns {string}
 */
function placeOf(frame) {
  const { parent } = frame
  if (parent === frame) return ""
  const place = Array.from({ length: parent.length }, (_, k) => parent[k]).indexOf(frame)
  return `${placeOf(parent)}.${place}`
}

/** @type {<Value>(key: string) => Stored<Value>} */
export const inThisTab = (key) => stored("sessionStorage", key + placeOf(window))

/** @type {<Value>(key: string) => Stored<Value>} */
export const inThisBrowser = (key) => stored("localStorage", key)
