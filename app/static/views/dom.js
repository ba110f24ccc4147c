// Small helpers for the page. Text always goes in as text, never as markup.

export const root = document.documentElement

/**
 * Every match that is of a kind, such as HTMLInputElement.
 * @template {Element} [Kind=HTMLElement]
 * @param {string} selector
 * @param {new () => Kind} [kind]
 * @param {ParentNode} [within]
 * @returns {Kind[]}
 */
export function $$(selector, kind, within = document) {
  /** @type {(node: Element) => node is Kind} */
  const fits = (node) => node instanceof (kind ?? HTMLElement)
  return [...within.querySelectorAll(selector)].filter(fits)
}

/**
 * The first such match, which the page must have.
 * @template {Element} [Kind=HTMLElement]
 * @param {string} selector
 * @param {new () => Kind} [kind]
 * @param {ParentNode} [within]
 * @returns {Kind}
 */
export function $(selector, kind, within) {
  const [found] = $$(selector, kind, within)
  if (!found) throw new Error(`The page has no ${kind?.name ?? "element"} at ${selector}`)
  return found
}

/**
 * An attribute that the node must have.
 * @param {Element} node
 * @param {string} name
 */
export function attribute(node, name) {
  const value = node.getAttribute(name)
  if (value === null) throw new Error(`A ${node.localName} has no ${name}`)
  return value
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

/** @param {Element} node */
export const isShown = (node) => node.getClientRects().length > 0

/**
 * Whether its panel and tab are open. Unlike `isShown`, this makes the browser lay nothing out.
 * @param {Element} node
 */
export const isInUse = (node) => !node.closest("[hidden]")

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  const pen = canvas.getContext("2d")
  if (!pen) throw new Error("The browser cannot draw on a canvas")
  return pen
}

/** @type {WeakMap<Node, string>} The browser may have translated what stands in a node since. */
const written = new WeakMap()

/**
 * Whether a node is to show something else than it was last given.
 * @param {Node} node
 * @param {unknown} content
 */
export function isStale(node, content) {
  const key = typeof content === "string" ? content : JSON.stringify(content)
  return written.get(node) !== key && Boolean(written.set(node, key))
}

/**
 * Returns whether it has changed.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  const stale = isStale(node, text)
  if (stale) node.textContent = text
  return stale
}

/** @param {HTMLElement} box Its type shrinks until all that is in it fits its height. */
export function fitText(box) {
  for (let share = 100; share >= 60; share -= 8) {
    box.style.fontSize = `${share}%`
    if (box.scrollHeight <= box.clientHeight + 1) break
  }
}

/**
 * The first row and the first column are headings.
 * @param {HTMLElement} table
 * @param {string[][]} rows
 */
export function fillTable(table, [head, ...rows]) {
  if (!isStale(table, [head, rows])) return
  /** @type {(scope: string, text: string) => HTMLElement} */
  const heading = (scope, text) => element("th", { scope }, text)
  /** @param {string[]} row */
  const line = ([name, ...cells]) =>
    element("tr", {}, heading("row", name), ...cells.map((text) => element("td", {}, text)))
  table.replaceChildren(
    element("tr", {}, ...head.map((text) => heading("col", text))),
    ...rows.map(line),
  )
}

/**
 * @param {string} name
 * @param {Blob} blob
 */
export function download(name, blob) {
  const href = URL.createObjectURL(blob)
  element("a", { href, download: `collective-memory-${name}` }).click()
  setTimeout(() => URL.revokeObjectURL(href), 10_000)
}
