import { download } from "./dom.js"

/** @typedef {(string | number | null | undefined)[][]} Rows */

/** @param {Rows[0][0]} cell */
const write = (cell) => (typeof cell === "string" ? `"${cell.replaceAll('"', '""')}"` : cell)

/** @param {string} text A user's words, which a spreadsheet must not take for a formula. */
export const asText = (text) => (/^\s*[=+\-@]/.test(text) ? `'${text}` : text)

/**
 * @param {string} name
 * @param {Rows} rows
 */
export function saveCsv(name, rows) {
  const lines = rows.map((row) => `${row.map(write).join(",")}\n`)
  // Without the byte-order mark, Excel misreads the Greek letters.
  download(`${name}.csv`, new Blob(["\ufeff", ...lines], { type: "text/csv" }))
}
