import { element } from "./dom.js"

/**
 * A bar for each choice.
 * @param {string[]} choices
 * @param {number[]} counts
 * @param {number} [right] Counted from 1.
 */
export function tallyList(choices, counts, right) {
  const total = counts.reduce((sum, count) => sum + count, 0)
  const rows = choices.map((choice, k) => {
    const label = element("span", { dir: "auto" }, k + 1 === right ? `✓ ${choice}` : choice)
    const row = element(
      "li",
      { className: k + 1 === right ? "right" : "" },
      label,
      element("b", {}, `${counts[k]}`),
    )
    row.style.setProperty("--share", `${(100 * counts[k]) / Math.max(1, total)}%`)
    return row
  })
  return element("ul", { className: "tally" }, ...rows)
}
