// Builds the page's objects and hands each part what it needs. No other module acts on import.

import { arrive } from "./arrival.js"
import { $ } from "./dom.js"
import { wireCues } from "./own/cues.js"
import { Easel } from "./own/drawings.js"
import { wireTable } from "./own/table.js"
import { Appearance } from "./page/appearance.js"
import { Dialogs } from "./page/dialogs.js"
import { Notices } from "./page/notices.js"
import { Stage } from "./page/stage.js"
import { Tabs } from "./page/tabs.js"
import { wireCommentary } from "./panels/commentary.js"
import { wireComplaints } from "./panels/complaints.js"
import { wireControls } from "./panels/controls.js"
import { wireExperiments } from "./panels/experiments.js"
import { wireFiles } from "./panels/files.js"
import { Lessons, linksToLesson } from "./panels/lessons.js"
import { wireModel } from "./panels/model.js"
import { wirePauses } from "./panels/pauses.js"
import { wirePlayback } from "./panels/playback.js"
import { wirePortraits } from "./panels/portraits.js"
import { wireRecall } from "./panels/recall.js"
import { wireRewind } from "./panels/rewind.js"
import { wireSharing } from "./panels/sharing.js"
import { wireShortcuts } from "./panels/shortcuts.js"
import { Story } from "./panels/story.js"
import { ChartPlot } from "./plots/chart.js"
import { Network } from "./plots/network.js"
import { wireNumbers } from "./plots/numbers.js"
import { wirePictures } from "./plots/pictures.js"
import { Plot } from "./plots/plot.js"
import { wirePrinting } from "./plots/printing.js"
import { wireTimePlots } from "./plots/time_plots.js"
import { keptCopy, roomInAddress } from "./room/copy.js"
import { wireRoomDialog } from "./room/dialog.js"
import { Room } from "./room/room.js"
import { keepSeat } from "./room/visiting.js"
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
const leftRoom = roomInAddress()
const start = leftRoom ? keptCopy.get() : linksToLesson() ? null : { query: location.search }
const keeper = new Keeper({ query: "", ...start, playing: !calm })
const room = new Room({ connection, keeper })
export const plots = {
  agreement: new Plot("agreement", appearance),
  ties: new Plot("ties", appearance),
  shape: new Plot("shape", appearance),
  alignment: new Plot("alignment", appearance),
  experiment: new ChartPlot("experiment", appearance, $("#experiment-legend")),
  second_chart: new ChartPlot("second_chart", appearance, $("#second-legend")),
  fixed_points: new ChartPlot("fixed_points", appearance, $("#fixed-points-legend")),
}
export const network = new Network({ connection, appearance, calm })
const stage = new Stage({ connection, appearance })
const story = new Story({ connection, stage })
const { returning } = keeper
const lessons = new Lessons({
  connection,
  appearance,
  dialogs,
  notices,
  room,
  stage,
  tabs,
  returning,
})
const timePlots = [plots.agreement, plots.ties, plots.shape, plots.alignment]
const rewind = wireRewind({ connection, appearance, stage, tabs, plots: timePlots })

if (leftRoom) keepSeat({ code: leftRoom, notices })
new Easel({ connection, appearance, dialogs })
wireCommentary({ connection, appearance })
wireComplaints({ connection, dialogs, notices })
wireControls({ connection })
wireCues({ connection, appearance })
wireExperiments({ connection, tabs, plot: plots.experiment, second: plots.second_chart })
wireFiles({ connection, dialogs, notices })
wireModel({ connection, tabs, plot: plots.fixed_points })
wireNumbers({ dialogs, charts: [plots.experiment, plots.second_chart, plots.fixed_points] })
wirePauses({ connection, notices, startsPaused: calm && !returning })
wirePictures({ appearance, dialogs, plots })
wirePlayback({ connection, appearance })
wirePortraits({ connection, appearance })
wirePrinting({ appearance, plots })
wireRecall({ connection })
wireRoomDialog({ connection, dialogs, lessons, notices, room, tabs })
wireSharing({ connection, dialogs, lessons })
wireShortcuts({ guides: [story, lessons] })
wireTable({ connection, dialogs })
wireTimePlots({ connection, appearance, sight, rewind, plots })
arrive({ connection, dialogs, keeper, notices, room, sight })
