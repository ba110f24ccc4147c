// Builds the page's objects and hands each part what it needs. No other module acts on import.

import { arrive } from "./arrival.js"
import { $ } from "./dom.js"
import { Appearance } from "./page/appearance.js"
import { Dialogs } from "./page/dialogs.js"
import { Notices } from "./page/notices.js"
import { Tabs } from "./page/tabs.js"
import { wireCommentary } from "./panels/commentary.js"
import { wireComplaints } from "./panels/complaints.js"
import { wireControls } from "./panels/controls.js"
import { wireExperiments } from "./panels/experiments.js"
import { wireFiles } from "./panels/files.js"
import { wireLessons } from "./panels/lessons.js"
import { wireModel } from "./panels/model.js"
import { wirePauses } from "./panels/pauses.js"
import { wirePlayback } from "./panels/playback.js"
import { wirePortraits } from "./panels/portraits.js"
import { wireRecall } from "./panels/recall.js"
import { wireRewind } from "./panels/rewind.js"
import { wireSharing } from "./panels/sharing.js"
import { wireShortcuts } from "./panels/shortcuts.js"
import { ChartPlot } from "./plots/chart.js"
import { wireNumbers } from "./plots/numbers.js"
import { wirePictures } from "./plots/pictures.js"
import { Plot } from "./plots/plot.js"
import { wireTimePlots } from "./plots/time_plots.js"
import { Connection } from "./stream/connection.js"
import { Keeper } from "./stream/keeper.js"
import { Sight } from "./stream/sight.js"

// The exports are for tests, which read what was drawn.
export const connection = new Connection()
const appearance = new Appearance()
const dialogs = new Dialogs()
const notices = new Notices()
const tabs = new Tabs({ appearance })
export const sight = new Sight({ connection, appearance })
const calm = matchMedia("(prefers-reduced-motion: reduce)").matches
const keeper = new Keeper(!calm)
export const plots = {
  agreement: new Plot("agreement", appearance),
  ties: new Plot("ties", appearance),
  shape: new Plot("shape", appearance),
  experiment: new ChartPlot("experiment", appearance, $("#experiment-legend")),
  fixed_points: new ChartPlot("fixed_points", appearance, $("#fixed-points-legend")),
}

wireCommentary({ connection, appearance })
wireComplaints({ connection, notices })
wireControls({ connection })
wireExperiments({ connection, tabs, plot: plots.experiment })
wireFiles({ connection, dialogs, notices })
wireLessons({ connection, appearance, dialogs, tabs, returning: keeper.returning })
wireModel({ connection, tabs, plot: plots.fixed_points })
wireNumbers({ dialogs, charts: [plots.experiment, plots.fixed_points] })
wirePauses({ connection, notices, startsPaused: calm && !keeper.returning })
wirePictures({ appearance, dialogs, plots })
wirePlayback({ connection, appearance })
wirePortraits({ connection, appearance })
wireRecall({ connection })
wireRewind({ connection, dialogs })
wireSharing({ connection, dialogs })
wireShortcuts()
wireTimePlots({ connection, appearance, sight, plots })
arrive({ connection, dialogs, keeper, notices, sight })
