// Bokeh comes by a script tag, without types.

/** @typedef {any} BokehObject The library, or one of its models or views. */

/** @returns {BokehObject} */
export const bokeh = () => Reflect.get(window, "Bokeh")
