// A slider jumps to a finger as soon as it lands, even if the finger only meant to scroll.

const SLOP = 8 // pixels

/**
 * Calls back for each input, except that a touch must first prove to be a tap or a sideways drag.
 * @param {HTMLInputElement} slider
 * @param {() => void} moved
 */
export function onDeliberateInput(slider, moved) {
  /** @type {{ x: number, y: number, before: string, wanted: string } | null} */
  let doubtful = null

  function accept() {
    if (!doubtful) return
    const { before, wanted } = doubtful
    doubtful = null
    slider.value = wanted
    if (wanted !== before) moved()
  }

  slider.addEventListener("input", () => {
    if (!doubtful) return moved()
    doubtful.wanted = slider.value
    slider.value = doubtful.before
  })
  slider.addEventListener("pointerdown", ({ pointerType, clientX: x, clientY: y }) => {
    doubtful = pointerType === "mouse" ? null : { x, y, before: slider.value, wanted: slider.value }
  })
  slider.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!doubtful) return
    if (Math.abs(clientX - doubtful.x) > Math.max(SLOP, 2 * Math.abs(clientY - doubtful.y)))
      accept()
  })
  slider.addEventListener("pointerup", ({ clientY }) => {
    if (doubtful && Math.abs(clientY - doubtful.y) <= SLOP) accept()
  })
  // After a scroll, the touch still sends inputs until the finger lifts.
  for (const type of ["touchend", "touchcancel"])
    slider.addEventListener(type, () => setTimeout(() => (doubtful = null)))
}
