// What the server says: packets, as stream/packet.py defines them, and replies.
// Items count from 0, except in an event. A number that is not finite arrives as null.

export const CURVE_SCALE = 10_000
export const GAP = -32768
export const NOBODY = -128

/**
 * What one frame adds to the one before.
 * @typedef {object} Packet
 * @property {number} number
 * @property {Partial<State>} state
 * @property {Society} [society]
 * @property {StoryPatch} [story]
 * @property {StretchPatch} [window]
 * @property {StretchPatch} [whole_run]
 * @property {Image} [opinions] A square.
 * @property {Image} [sample] The opinions of those in the heat map.
 * @property {Image} [topics] The same on each topic, one after the other.
 * @property {Image} [heat_map] The entries below the diagonal, row by row.
 * @property {Chart} [fixed_points]
 */

/**
 * @typedef {object} State
 * @property {number} applied The serial of the last command that was carried out.
 * @property {boolean} untouched
 * @property {number} time
 * @property {boolean} playing
 * @property {number} speed_reached
 * @property {Settings} settings
 * @property {number | null} on_air
 * @property {number[]} memory Per item.
 * @property {number} threshold The memory past which an item can last.
 * @property {string} sentence
 * @property {Hint} hint
 * @property {Theory} theory
 * @property {Record<string, string>} idle Why a setting has no effect.
 * @property {string} group_note
 * @property {string} engine
 * @property {string} engine_warning
 * @property {string | null} mean_field_off The reason, if it is off.
 * @property {Recall | null} recall
 * @property {number | null} replay Its progress, from 0 to 1.
 * @property {string | null} error
 */

/**
 * What holds for a whole run. With it, the story starts from nothing.
 * @typedef {object} Society
 * @property {string} title
 * @property {string | null} preset
 * @property {string} query Its start as a link, without events.
 * @property {Image[]} items
 * @property {string[]} names Each may be empty.
 * @property {boolean} own
 * @property {boolean} irregular Whether the items are unlike those that the paper's theory assumes.
 * @property {string} credit
 * @property {string[]} group_names
 * @property {number[]} groups Of those in the heat map; −1 for none.
 * @property {number} hopfield_norm
 */

/**
 * @typedef {object} StoryPatch
 * @property {number} start
 * @property {number} removed
 * @property {Intervention[]} added
 */

/**
 * @typedef {object} StretchPatch
 * @property {number} start
 * @property {number} end
 * @property {number} width Of a bucket.
 * @property {(CurvesPatch | null)[]} runs This run, then its ghosts; null for no change.
 */

/**
 * Of the pairs of points so far, those that end within `keep` stay; then come the new ones.
 * @typedef {object} CurvesPatch
 * @property {[after: number, until: number]} keep
 * @property {Float64Array} t
 * @property {Int16Array} values Point by point.
 * @property {string[]} [names] With a fresh start.
 */

/** @typedef {Int8Array} Image ±127 stands for ±1. */
/** @typedef {{ at: number, set?: object, spike?: { item: number }, cue?: object, text: string }} Intervention */
/** @typedef {{ text: string, label?: string, changes?: object, item?: number, part?: string }} Hint */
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
 * @property {string} topics
 * @property {number | null} topic_ties The |J|/J₀ at which silent topics split.
 * @property {number | null} topic_level
 */

/**
 * See views/charts.py.
 * @typedef {object} Chart
 * @property {string} x_label
 * @property {string} y_label
 * @property {boolean} log_x
 * @property {boolean} log_y
 * @property {boolean} whole_x
 * @property {string} theory What the dashed lines are.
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

/** @typedef {"running" | "done" | "cancelled" | "failed"} Outcome */
/** @typedef {{ name: string, state: Outcome, progress: number, reason?: string }} Progress */
/** @typedef {{ title: string, method: string, chart: Chart, second_chart: Chart | null, checks: string[][] }} Results */

/** @typedef {{ name: string, role: string, detail: string, may_group: boolean }} Column */

/**
 * By type; see visit.py, controller.py, lab.py and rooms/host.py.
 * @typedef {object} Replies
 * @property {{ token: string, version: string }} welcome
 * @property {object} full There is no place for another visitor.
 * @property {object} moved Another tab has taken the run.
 * @property {object} idle The run was paused, since nothing was touched.
 * @property {object} gave_way This idle visitor's place has gone to a newcomer.
 * @property {{ text: string }} notice
 * @property {{ text: string, name: string, content: string }} offer A run too long to replay.
 * @property {{ name: string, content: string }} download
 * @property {{ time: number } & ({ link: string, qr: string } | { link: null })} share
 * @property {Progress & (Results | { chart?: undefined })} findings
 * @property {object} own_news A society has started on them.
 * @property {{ people: number, columns: Column[], notes: string[] }} table
 * @property {{ code: string }} room_route Connect by this route, and ask again.
 * @property {{ code: string, links: { link: string, qr: string }[], advice: string }} room_opened
 * @property {{ round: string, seats: number, answered: number, tally: number[] | null }} room_counts
 * @property {object} room_society
 * @property {{ reason: "closed" | "expired" | "moved" | "refused" }} room_closed
 */

/**
 * @param {ArrayBuffer} buffer
 * @returns {Packet}
 */
export function decode(buffer) {
  const length = new DataView(buffer).getUint32(0, true)
  const header = new TextDecoder().decode(new Uint8Array(buffer, 4, length))
  return JSON.parse(header, (_, value) => {
    const Kind = value?.f8 ? Float64Array : value?.i2 ? Int16Array : value?.i1 ? Int8Array : null
    if (!Kind) return value
    const [[offset, count]] = Object.values(value)
    return new Kind(buffer, 4 + length + offset, count)
  })
}
