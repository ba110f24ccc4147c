// Numbers as the page writes them.

export const formatWhole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format
export const formatTime = new Intl.NumberFormat("en", { maximumFractionDigits: 1 }).format

/** @param {number | null | undefined} value */
export const formatValue = (value, digits = 4) =>
  typeof value === "number" && Number.isFinite(value) ? value.toFixed(digits) : "–"

/** @type {(names: string[], item: number) => string} */
export const itemLabel = (names, item) =>
  `item ${item + 1}${names[item] ? ` (${names[item]})` : ""}`
