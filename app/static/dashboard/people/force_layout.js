// Where people stand in the network: trust pulls them together, and distrust pushes them apart.

const PULL = 16
const PUSH = 5
const STEP = 0.04
const TOP_SPEED = 0.006 // per step, so that nobody darts

export class ForceLayout {
  /**
   * Strangers fill a disc of radius 1. They come sorted by faction, and must not start so.
   * @param {number} size
   */
  constructor(size) {
    const scattered = (/** @type {number} */ i) => (Math.sin(i + 1) * 1e4) % 1
    const order = [...Array(size).keys()].sort((a, b) => scattered(a) - scattered(b))
    const radius = (/** @type {number} */ place) => Math.sqrt((place + 0.5) / size)
    const goldenAngle = Math.PI * (3 - Math.sqrt(5))
    this.x = Float64Array.from(order, (place) => radius(place) * Math.cos(place * goldenAngle))
    this.y = Float64Array.from(order, (place) => radius(place) * Math.sin(place * goldenAngle))
  }

  /**
   * Returns the longest move.
   * @param {Float32Array} ties From −1 to 1, for everyone with everyone.
   */
  step(ties) {
    const { x, y } = this
    const size = x.length
    // Everyone is drawn to the middle, less so along the screen's long side.
    const [fx, fy] = [x.map((at) => -0.8 * at * size), y.map((at) => -1.25 * at * size)]
    for (let i = 0; i < size; i += 1) {
      for (let j = 0; j < i; j += 1) {
        const dx = x[j] - x[i]
        const dy = y[j] - y[i]
        const tie = ties[i * size + j]
        const push = (1 + PUSH * Math.max(0, -tie)) / (dx * dx + dy * dy + 1e-3)
        const force = PULL * Math.max(0, tie) ** 2 - push
        fx[i] += force * dx
        fy[i] += force * dy
        fx[j] -= force * dx
        fy[j] -= force * dy
      }
    }
    let longest = 0
    for (let i = 0; i < size; i += 1) {
      const wanted = (STEP * Math.hypot(fx[i], fy[i])) / size
      const share = (STEP / size) * Math.min(1, TOP_SPEED / wanted)
      x[i] += share * fx[i]
      y[i] += share * fy[i]
      longest = Math.max(longest, Math.min(wanted, TOP_SPEED))
    }
    return longest
  }
}
