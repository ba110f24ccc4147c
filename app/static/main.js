// Each module wires its own part of the page as it loads.

import "./plots/plot.js" // first, so that the theme is read afresh before anything is redrawn
import "./panels/appearance.js"
import "./panels/commentary.js"
import "./panels/controls.js"
import "./panels/experiments.js"
import "./panels/lessons.js"
import "./panels/model.js"
import "./plots/pictures.js"
import "./panels/portraits.js"
import "./panels/sharing.js"
import "./panels/shortcuts.js"
import "./plots/time_plots.js"
import { arrive } from "./arrival.js"
import { connect } from "./stream/connection.js"

await connect()
arrive()
