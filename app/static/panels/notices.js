// Messages at the foot of the page. One of a kind is shown at a time.

import { $, element } from "../dom.js"

const shown = new Map()

export function dismiss(kind) {
  shown.get(kind)?.remove()
  shown.delete(kind)
}

/** With an action, [label, function], it stays until it is dealt with. */
export function notify(text, { kind = "notice", action } = {}) {
  dismiss(kind)
  const [label, act] = action ?? ["OK", () => {}]
  const onclick = () => {
    dismiss(kind)
    act()
  }
  const box = element("div", { className: "message" }, element("p", {}, text), element("button", { onclick }, label))
  shown.set(kind, box)
  $("#notices").append(box)
  if (!action) setTimeout(() => box.remove(), 20_000)
}
