// The story's page.

import { stayConnected } from "./dashboard/reconnect.js"
import { SavedRun } from "./dashboard/saved_run.js"
import { Story } from "./dashboard/story/story.js"
import { Connection } from "./protocol/connection.js"
import { Room } from "./rooms/room.js"
import { Dialogs } from "./views/dialogs.js"
import { root } from "./views/dom.js"
import { Notices } from "./views/notices.js"
import { inThisBrowser } from "./views/storage.js"
import { prefersDark } from "./views/theme.js"

const chosen = matchMedia("(forced-colors: active)").matches ? null : inThisBrowser("dark").get()
root.classList.toggle("dark", Boolean(chosen ?? prefersDark()))

export const connection = new Connection() // for tests
const notices = new Notices()
const savedRun = new SavedRun({ query: "", playing: false })
const room = new Room(connection, savedRun) // a teacher's class follows the story too
const subscription = new Story(connection)
connection.on("notice", ({ text }) => notices.show(text))
stayConnected(
  { connection, dialogs: new Dialogs(), notices, subscription },
  savedRun,
  () => room.active,
)
