// Bokeh comes by a script tag, without types. The page connects while it is still loading.

import { $ } from "./dom.js"

/** @typedef {any} BokehObject The library, or one of its models or views. */

/** @returns {Promise<BokehObject>} */
export async function bokeh() {
  if (!("Bokeh" in window)) await new Promise((go) => $("#bokeh").addEventListener("load", go))
  return Reflect.get(window, "Bokeh")
}
