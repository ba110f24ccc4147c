// Builds the page's objects and hands each part what it needs.

import { Easel } from "./dashboard/own_news/drawings.js"
import { wireScribbling } from "./dashboard/own_news/scribble.js"
import { TableDialog } from "./dashboard/own_news/table.js"
import { Page } from "./dashboard/page.js"
import { wireCaptions } from "./dashboard/panels/captions.js"
import { wireControls } from "./dashboard/panels/controls.js"
import { wireErrors } from "./dashboard/panels/errors.js"
import { wireExperiments } from "./dashboard/panels/experiments.js"
import { wireFiles } from "./dashboard/panels/files.js"
import { wireHeadline } from "./dashboard/panels/headline.js"
import { Lessons, linksToLesson } from "./dashboard/panels/lessons.js"
import { wireModel } from "./dashboard/panels/model.js"
import { wirePauses } from "./dashboard/panels/pauses.js"
import { wirePlayback } from "./dashboard/panels/playback.js"
import { wireRecall } from "./dashboard/panels/recall.js"
import { wireRewind } from "./dashboard/panels/rewind.js"
import { wireSharing } from "./dashboard/panels/sharing.js"
import { wireShortcuts } from "./dashboard/panels/shortcuts.js"
import { wireSociety } from "./dashboard/panels/society.js"
import { Network } from "./dashboard/people/network.js"
import { ChartPlot } from "./dashboard/plots/chart.js"
import { wireCsvExport } from "./dashboard/plots/export_csv.js"
import { wirePngExport } from "./dashboard/plots/export_png.js"
import { Plot } from "./dashboard/plots/plot.js"
import { wirePrinting } from "./dashboard/plots/printing.js"
import { wireTimePlots } from "./dashboard/plots/time_plots.js"
import { stayConnected } from "./dashboard/reconnect.js"
import { SavedRun } from "./dashboard/saved_run.js"
import { keptCopy, roomInAddress } from "./rooms/copy.js"
import { wireRoomDialog } from "./rooms/dialog.js"
import { keepSeat } from "./rooms/keep_seat.js"
import { wireResults } from "./rooms/results.js"
import { Room } from "./rooms/room.js"
import { $ } from "./views/dom.js"

const page = new Page()
const { appearance } = page
// The exports are for tests, which read what was drawn.
export const { connection, subscription } = page
export const network = new Network(page)
export const plots = {
  agreement: new Plot("agreement", appearance),
  ties: new Plot("ties", appearance),
  shape: new Plot("shape", appearance),
  alignment: new Plot("alignment", appearance),
  experiment: new ChartPlot("experiment", appearance, $("#experiment-legend")),
  second_chart: new ChartPlot("second_chart", appearance, $("#second-legend")),
  fixed_points: new ChartPlot("fixed_points", appearance, $("#fixed-points-legend")),
}

const query = new URLSearchParams(location.search)
const dialog = { drawings: "news-dialog", lessons: "lessons-dialog" }[query.get("open") ?? ""]
query.delete("open")
const leftRoom = roomInAddress()
const start = leftRoom ? keptCopy.get() : linksToLesson() ? null : { query: String(query) }
const savedRun = new SavedRun({ query: "", ...start, playing: !page.reducedMotion })
const room = new Room(connection, savedRun)
const lessons = new Lessons(page, room, savedRun.returning)
const rewind = wireRewind(page, [plots.agreement, plots.ties, plots.shape, plots.alignment])

if (leftRoom) keepSeat(page, leftRoom)
new Easel(page)
new TableDialog(page)
wireCaptions(page)
wireControls(page)
wireCsvExport(page, [plots.experiment, plots.second_chart, plots.fixed_points])
wireScribbling(page)
wireErrors(page)
wireExperiments(page, plots.experiment, plots.second_chart)
wireFiles(page)
wireHeadline(page)
wireModel(page, plots.fixed_points)
wirePauses(page, page.reducedMotion && !savedRun.returning)
wirePlayback(page)
wirePngExport(page, plots)
wirePrinting(page, plots)
wireRecall(page)
wireResults(page, room)
wireRoomDialog(page, room, lessons)
wireSharing(page, lessons)
wireShortcuts(lessons)
wireSociety(page)
wireTimePlots(page, plots, rewind)
if (dialog && !savedRun.returning) page.dialogs.open(dialog)
stayConnected(page, savedRun, () => room.active)
