// The time up to which curves are drawn. When frames are rare, it glides from one to the next.

/** @import { Frame } from "../../protocol/frame.js" */

const SMOOTH_ENOUGH = 90 // milliseconds between frames
const LONGEST_GLIDE = 1000
const SHORTEST_STEP = 45 // drawing is the page's main cost

export class Playhead {
  time = 0

  /** @type {Frame | null} */
  #frame = null
  #arrivedAt = 0
  #interval = 0
  #request = 0
  #draw

  /** @param {() => void} draw Called whenever it has moved. */
  constructor(draw) {
    this.#draw = draw
  }

  /** @param {Frame} frame */
  follow(frame) {
    const [before, now, from] = [this.#frame, performance.now(), this.time]
    const continues = frame.playing && before?.playing && before.society === frame.society
    const gap = Math.min(now - this.#arrivedAt, LONGEST_GLIDE)
    if (continues) this.#interval += 0.2 * (gap - this.#interval)
    this.#frame = frame
    this.#arrivedAt = now
    cancelAnimationFrame(this.#request)
    if (!continues || gap === LONGEST_GLIDE || this.#interval < SMOOTH_ENOUGH) {
      this.time = frame.time
      return this.#draw()
    }

    let drawnAt = now - SHORTEST_STEP / 2
    const glide = () => {
      // A little slower than frames come, so that a late one does not bring it to a halt.
      const share = Math.min(1, (performance.now() - now) / (1.3 * this.#interval))
      if (share < 1) this.#request = requestAnimationFrame(glide)
      if (share < 1 && performance.now() - drawnAt < SHORTEST_STEP) return
      drawnAt = performance.now()
      this.time = share < 1 ? from + share * (frame.time - from) : frame.time
      this.#draw()
    }
    glide()
  }
}
