// What the parts of the dashboard share.

import { Connection } from "../protocol/connection.js"
import { Appearance } from "../views/appearance.js"
import { Dialogs } from "../views/dialogs.js"
import { Notices } from "../views/notices.js"
import { Tabs } from "../views/tabs.js"
import { Stage } from "./stage.js"
import { Subscription } from "./subscription.js"

export class Page {
  connection = new Connection()
  appearance = new Appearance()
  dialogs = new Dialogs()
  notices = new Notices()
  tabs = new Tabs(this.appearance)
  subscription = new Subscription(this.connection, this.appearance)
  stage = new Stage(this.connection, this.appearance)
  reducedMotion = matchMedia("(prefers-reduced-motion: reduce)").matches
}
