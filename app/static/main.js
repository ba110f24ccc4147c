// Each module wires its own part of the page as it loads.

import "./plot.js" // first, so that the theme is read afresh before anything is redrawn
import "./appearance.js"
import "./commentary.js"
import "./controls.js"
import "./experiments.js"
import "./lessons.js"
import "./model.js"
import "./pictures.js"
import "./portraits.js"
import "./sharing.js"
import "./shortcuts.js"
import "./time_plots.js"
import { arrive } from "./arrival.js"
import { connect } from "./connection.js"

await connect()
arrive()
