// Small helpers for the page. Text always goes in as text, never as markup.

export const data = JSON.parse(document.getElementById("script-data").textContent)
export const root = document.documentElement
export const $ = (selector, within = document) => within.querySelector(selector)
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)]
export const itemColour = (item) => data.colours[item % data.colours.length]
export const count = (n) => [...Array(n).keys()]

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

export function inColour(item, node) {
  node.style.setProperty("--item", itemColour(item))
  return node
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text
}

/** The first row and the first column are headings. */
export function fillTable(table, [head, ...rows]) {
  const heading = (scope, text) => element("th", { scope }, text)
  const line = ([name, ...cells]) =>
    element("tr", {}, heading("row", name), ...cells.map((text) => element("td", {}, text)))
  table.replaceChildren(element("tr", {}, ...head.map((text) => heading("col", text))), ...rows.map(line))
}

const wholeNumbers = new Intl.NumberFormat("en", { maximumFractionDigits: 0 })
const tenths = new Intl.NumberFormat("en", { maximumFractionDigits: 1 })
export const formatWhole = wholeNumbers.format
export const formatTime = tenths.format
export const formatValue = (value, digits = 4) => (Number.isFinite(value) ? value.toFixed(digits) : "–")

/** Storage that a browser may refuse; the page then works without it. */
function shelf(name) {
  return {
    get(key) {
      try {
        return JSON.parse(window[name].getItem(`collective-memory.${key}`))
      } catch {
        return null
      }
    },
    set(key, value) {
      try {
        window[name].setItem(`collective-memory.${key}`, JSON.stringify(value))
      } catch {}
    },
  }
}
export const thisTab = shelf("sessionStorage")
export const thisBrowser = shelf("localStorage")

export function download(name, blob) {
  const href = URL.createObjectURL(blob)
  element("a", { href, download: `collective-memory-${name}` }).click()
  setTimeout(() => URL.revokeObjectURL(href), 10_000)
}
