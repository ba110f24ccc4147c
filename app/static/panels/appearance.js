// Tabs, dialogs, theme, projector mode and the theory switches.

import { emit, on, send } from "../stream/connection.js"
import { $, $$, root, thisBrowser, thisTab } from "../dom.js"

const tabs = $$("[role=tab]")
const nameOf = (tab) => tab.getAttribute("aria-controls")

export const openTab = () => nameOf($("[role=tab][aria-selected=true]"))

export function showTab(name) {
  for (const tab of tabs) {
    const chosen = nameOf(tab) === name
    tab.setAttribute("aria-selected", chosen)
    tab.tabIndex = chosen ? 0 : -1
    $(`#${nameOf(tab)}`).hidden = !chosen
  }
  send("tab", { name })
  emit("appearance")
}

tabs.forEach((tab, index) => {
  tab.onclick = () => showTab(nameOf(tab))
  tab.onkeydown = ({ key }) => {
    const next = tabs.at((index + { ArrowLeft: -1, ArrowRight: 1 }[key]) % tabs.length)
    if (!key.match(/^Arrow(Left|Right)$/)) return
    next.focus()
    next.click()
  }
})
on("welcome", () => showTab(openTab()))

for (const button of $$("[data-dialog]")) {
  button.onclick = () => {
    emit(button.dataset.dialog)
    $(`#${button.dataset.dialog}`).showModal()
  }
}
for (const dialog of $$("dialog")) {
  dialog.onpointerdown = ({ target, offsetX: x, offsetY: y }) => {
    const outside = x < 0 || y < 0 || x > dialog.offsetWidth || y > dialog.offsetHeight
    if (target === dialog && outside) dialog.close()
  }
}

/** A checkbox that is remembered, and sets a class on the page when it is `when`. */
function preference(id, shelf, className, when, initially) {
  const box = $(`#${id}`)
  box.checked = shelf.get(id) ?? initially
  root.classList.toggle(className, box.checked === when)
  box.onchange = () => {
    shelf.set(id, box.checked)
    root.classList.toggle(className, box.checked === when)
    emit("appearance")
  }
}

preference("dark", thisBrowser, "dark", true, matchMedia("(prefers-color-scheme: dark)").matches)
preference("projector", thisTab, "projector", true, false)
preference("show-paper", thisTab, "no-paper", false, true)
preference("show-mean-field", thisTab, "no-mean-field", false, false)
addEventListener("resize", () => emit("appearance"))

export function showBothTheories() {
  for (const box of $$("#show-paper, #show-mean-field")) if (!box.checked) box.click()
}
$("#scenario").addEventListener("change", ({ target }) => target.value === "take-off" && showBothTheories())

let pointedAt = null

/** Draw attention to one control, or to none. */
export function pointAt(name) {
  pointedAt?.classList.remove("pointed-at")
  pointedAt = name ? $(`#live [data-control=${name}]`) : null
  if (!pointedAt) return null
  pointedAt.classList.add("pointed-at")
  if (pointedAt.closest("details")) $("#more").open = true
  if (innerWidth > 900) pointedAt.scrollIntoView({ block: "nearest" })
  return pointedAt
}
