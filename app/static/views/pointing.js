import { $, $$ } from "./dom.js"

/**
 * Draw attention to one control, or to none. Returns the control.
 * @param {string | null} name
 */
export function pointAt(name) {
  for (const before of $$(".pointed-at")) before.classList.remove("pointed-at")
  const control = name && $$(`#live [data-control=${name}]`).at(0)
  if (!control) return null
  control.classList.add("pointed-at")
  if (control.closest("details")) $("#more", HTMLDetailsElement).open = true
  return control
}
