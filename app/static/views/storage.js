// Storage that a browser may refuse. The window's name then stands in: it lasts as long as the tab.

/**
 * One remembered value.
 * @template Value
 * @typedef {{ get(): Value | null, set(value: Value | null): void }} Stored
 */

/** @returns {Record<string, string>} */
function inWindowName() {
  try {
    return { ...JSON.parse(window.name) }
  } catch {
    return {}
  }
}

/** @type {Pick<Storage, "getItem" | "setItem">} */
const standIn = {
  getItem: (key) => inWindowName()[key] ?? null,
  setItem: (key, text) => (window.name = JSON.stringify({ ...inWindowName(), [key]: text })),
}

/** @param {"sessionStorage" | "localStorage"} kind */
function usable(kind) {
  try {
    return window[kind] ?? standIn
  } catch {
    return standIn
  }
}

/**
 * @template Value
 * @param {"sessionStorage" | "localStorage"} kind
 * @param {string} name
 * @returns {Stored<Value>}
 */
function stored(kind, name) {
  const key = `collective-memory.${name}`
  return {
    get() {
      try {
        return JSON.parse(standIn.getItem(key) ?? usable(kind).getItem(key) ?? "null")
      } catch {
        return null
      }
    },
    set(value) {
      const text = JSON.stringify(value)
      try {
        ;(standIn.getItem(key) ? standIn : usable(kind)).setItem(key, text)
      } catch {
        standIn.setItem(key, text)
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
