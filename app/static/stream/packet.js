// What the server sends: frames, which views/packet.py writes, and replies.
// Items count from 0. A number that is not finite arrives as null.

/**
 * @typedef {object} Frame
 * @property {number} number
 * @property {number} applied The serial of the last command that was carried out.
 * @property {number} generation Counts the runs.
 * @property {Society} society The same object until the next run.
 * @property {Story} story The same object until it changes.
 * @property {boolean} untouched
 * @property {number} time
 * @property {boolean} playing
 * @property {number} speed_reached
 * @property {Settings} settings
 * @property {number | null} on_air
 * @property {(number | null)[]} memory Per item.
 * @property {number} threshold The memory past which an item can last.
 * @property {string} sentence
 * @property {string} hint
 * @property {Theory} theory
 * @property {string} engine
 * @property {string} engine_warning
 * @property {string | null} mean_field_off The reason, if it is off.
 * @property {Recall | null} recall
 * @property {number | null} replay Its progress, from 0 to 1.
 * @property {string | null} error
 * @property {Stretch} window
 * @property {Stretch} whole_run
 * @property {Square} opinions
 * @property {Square} heat_map
 * @property {Chart} [fixed_points] Only while the Model tab is open.
 */

/** @typedef {Int8Array} Square An image: ±127 stands for ±1, and −128 for nobody. */

/**
 * @typedef {object} Society
 * @property {string} title
 * @property {string | null} preset
 * @property {Square[]} items
 * @property {number} hopfield_norm
 */

/** @typedef {[at: number, spikedItem: number | null, description: string]} Intervention */
/** @typedef {{ query: string, events: Intervention[] }} Story Past and planned. */
/** @typedef {number | string | boolean | number[]} Setting */
/** @typedef {Record<string, Setting> & { speed: number, j0: number, delta0: number }} Settings */
/** @typedef {Record<"simulation" | "paper" | "mean_field", (number | null)[]>} Recall */

/**
 * @typedef {object} Theory
 * @property {number | null} t_star
 * @property {number | null} theta_min
 * @property {string} caveat
 * @property {string} onset
 * @property {string} least_share
 */

/**
 * @typedef {object} Curves
 * @property {string[]} names
 * @property {Float64Array} t
 * @property {Float32Array} values One column after another.
 */

/** @typedef {{ start: number, end: number, thinned_to: number }} Span */
/** @typedef {Curves & Span & { ghosts: Curves[] }} Stretch */

/**
 * See views/charts.py.
 * @typedef {object} Chart
 * @property {string} x_label
 * @property {string} y_label
 * @property {boolean} log_x
 * @property {boolean} log_y
 * @property {boolean} whole_x
 * @property {Series[]} series
 * @property {string[]} labels Series of one label share a colour.
 * @property {Cell[]} cells Only a map has any.
 */

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {"simulation" | "paper" | "mean_field" | "printed" | "reference"} source
 * @property {(number | null)[]} x
 * @property {(number | null)[]} y
 * @property {(number | null)[] | null} error If given, the points are drawn too.
 */

/** @typedef {{ left: number, right: number, bottom: number, top: number }} Edges */
/** @typedef {Edges & { x: number, y: number, value: number | null }} Cell */

/** @typedef {{ state: "running" | "done" | "cancelled" | "failed", progress: number }} Progress */
/** @typedef {{ title: string, method: string, chart: Chart, checks: string[][] }} Results */

/**
 * By type; see visit.py, controller.py and lab.py.
 * @typedef {object} Replies
 * @property {{ token: string }} welcome
 * @property {object} full There is no place for another visitor.
 * @property {object} moved Another tab has taken the run.
 * @property {object} idle The run was paused, since nothing was touched.
 * @property {object} pong
 * @property {{ text: string }} notice
 * @property {{ text: string, name: string, content: string }} offer A run too long to replay.
 * @property {{ name: string, content: string }} download
 * @property {{ time: number } & ({ link: string, qr: string } | { link: null })} share
 * @property {Progress & (Results | { chart?: undefined })} findings
 */

/** @type {Record<string, new (buffer: ArrayBuffer, offset: number, length: number) => object>} */
const ARRAYS = { float64: Float64Array, float32: Float32Array, int8: Int8Array }

/**
 * A packet leaves out the society and the story if they are those of the frame before.
 * @param {ArrayBuffer} buffer
 * @param {Frame | null} before
 * @returns {Frame}
 */
export function unpack(buffer, before) {
  const length = new DataView(buffer).getUint32(0, true)
  const header = new TextDecoder().decode(new Uint8Array(buffer, 4, length))
  const sent = JSON.parse(header, (_, value) =>
    value?.array ? new ARRAYS[value.array](buffer, 4 + length + value.offset, value.length) : value,
  )
  return { society: before?.society, story: before?.story, ...sent }
}

/**
 * @param {Curves} curves
 * @param {string} name
 */
export function column({ names, t, values }, name) {
  const start = names.indexOf(name) * t.length
  return values.subarray(start, start + t.length)
}
