"""The dashboard in Chromium, worked through its real controls."""

import os
from pathlib import Path

import matplotlib
import numpy as np

from .servers import find_program

# The shell comes first: a full browser spends a second on its own interface for each page.
_CHROMIUMS = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome"

# The page's own objects, so that a test can read what was drawn. The address must be the one that
# the page imported, or the module would run a second time.
EXPOSE = """async () => {
    Object.assign(window, await import(document.querySelector("script[type=module]").src))
}"""

_PLAY = """(duration) => {
    const end = connection.frame.time + duration
    let done = (window.played = false)
    connection.on("frame", ({ time, playing }) => {
        if (done || !playing || time <= end) return
        done = window.played = true
        connection.send("play", { playing: false })
    })
    connection.send("play", { playing: true })
}"""

_WIDE_FONT = """async () => {
    for (const [file, weight] of [["DejaVuSans", "1 500"], ["DejaVuSans-Bold", "501 900"]])
        document.fonts.add(await new FontFace("Wide", `url(${file}.ttf)`, { weight }).load())
    document.documentElement.style.fontFamily = "Wide"
    dispatchEvent(new Event("resize"))
}"""

_CUT_OFF = """(selector) => {
    const shown = [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility())
    if (!shown.length) return [`${selector} is hidden`]
    return shown.flatMap((node) => {
        const box = node.getBoundingClientRect()
        const within = ({ left, right, top, bottom }) => box.left > left - 1 &&
            box.right < right + 1 && box.top > top - 1 && box.bottom < bottom + 1
        if (!within({ left: 0, top: 0, right: innerWidth, bottom: innerHeight }))
            return `${selector} is off the screen`
        for (let around = node.parentElement; around; around = around.parentElement) {
            const bounds = getComputedStyle(around).overflowY === "auto" || around.matches(".card")
            if (bounds && !within(around.getBoundingClientRect()))
                return `${selector} sticks out of ${around.id || around.className}`
            if (getComputedStyle(around).position === "fixed") break
        }
        const fits = node.scrollWidth <= node.clientWidth + 1 &&
            node.scrollHeight <= node.clientHeight + 3
        if (node.clientWidth && !fits) return `${selector} overflows`
        const top = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2)
        return node.contains(top) || top.contains(node) ? [] : `${selector} is covered`
    })
}"""


def find_chromium(playwright):
    named = os.environ.get("CHROMIUM")
    named = named or find_program(*_CHROMIUMS)
    bundled = playwright.chromium.executable_path
    return named or (bundled if Path(bundled).exists() else None)


def launch(playwright):
    arguments = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=arguments)


def open_room(app):
    """Returns the room's link."""
    app.click("Room")
    app.click("Open a room")
    app.page.locator("#room-qr").wait_for()
    return app.page.get_by_label("Room link").input_value()


class Dashboard:
    def __init__(self, browser, size=(1366, 768), **options):
        viewport = {"width": size[0], "height": size[1]}
        self.context = browser.new_context(viewport=viewport, **options)
        self.page = page = self.context.new_page()
        page.set_default_timeout(90_000)
        self.errors, self.requests = [], []
        page.on("pageerror", lambda error: self.errors.append(error.stack or error.message))
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.on("request", lambda request: self.requests.append(request.url))

    def open(self, url):
        self.page.goto(url)
        return self.ready()

    def ready(self):
        self.page.wait_for_selector("body:not(.connecting) #spike-buttons button", state="attached")
        self.page.evaluate(EXPOSE)
        self.settle()
        self.page.wait_for_function(
            "Object.values(plots).every((plot) => plot.view || plot.box.closest('[hidden]'))"
        )
        return self

    def use_wide_font(self):
        """DejaVu Sans, which is all that a bare Debian has. Matplotlib brings it to any machine."""
        folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
        self.page.route(
            "**/DejaVu*.ttf",
            lambda route: route.fulfill(path=folder / Path(route.request.url).name),
        )
        self.page.evaluate(_WIDE_FONT)
        return self

    def wait_for_plots(self):
        """Until each has taken the size of its box."""
        self.page.wait_for_function("""Object.values(plots).every(({ view, box }) =>
            !box.clientHeight || (view && Math.abs(view.bbox.height - box.clientHeight) < 2 &&
                Math.abs(view.bbox.width - box.clientWidth) < 2))""")

    def wait(self, condition):
        """`f` is the frame on screen."""
        self.page.wait_for_function(f"((f) => {condition})(connection.frame)")

    def read(self, expression):
        return self.page.evaluate(f"((f) => {expression})(connection.frame)")

    def settle(self):
        """Wait until all that was done so far shows."""
        serial = self.page.evaluate("connection.send('subscribe', subscription.report())")
        self.wait(f"f.applied >= {serial} && f.replay === null")

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).locator("visible=true").last.click()

    def more(self):
        self.page.evaluate("document.querySelector('#more').open = true")
        return self

    def type(self, setting, value):
        box = self.page.locator(f"#{setting}")
        if not box.is_visible():
            self.more()
        box.fill(str(value))
        box.press("Enter")
        box.blur()
        self.settle()

    def pause(self):
        self.settle()
        if self.read("f.playing"):
            self.click("Pause")
        self.wait("!f.playing")

    def play(self, duration):
        """The page itself pauses, so that a test that is held up does not find a far longer run."""
        self.settle()
        self.page.evaluate(_PLAY, duration)
        self.wait("!f.playing && played")

    def moment(self):
        return self.read("[f.time, f.settings, f.memory, [...f.sample], [...f.heat_map]]")

    def steer(self):
        """Give the run a history, and return the moment at which it then stands."""
        self.pause()
        self.type("j0", 8)
        self.click("Remind of item 2")
        self.play(30)
        return self.moment()

    def layer(self, plot, kind):
        """What Bokeh was given to draw."""
        return self.page.evaluate(
            """([plot, kind]) => Object.fromEntries(
                Object.entries(plots[plot].layer(kind).data).map(([key, rows]) =>
                    [key, rows.map((row) => ArrayBuffer.isView(row) ? [...row] : row)]))""",
            [plot, kind],
        )

    def curves(self, plot):
        lines = self.layer(plot, "lines")
        rows = zip(lines.get("name", []), lines["xs"], lines["ys"], strict=True)
        return {name: (np.array(xs, float), np.array(ys, float)) for name, xs, ys in rows}

    def download(self, name):
        self.click("Save")
        with self.page.expect_download() as download:
            self.click(name)
        self.page.keyboard.press("Escape")
        return Path(download.value.path())

    def upload(self, content):
        file = {"name": "run.toml", "mimeType": "text/plain", "buffer": content}
        self.page.set_input_files("#open-file", file)

    def cut_off(self, selector):
        """Why each match is not whole in the window; it complains if there is none."""
        return self.page.evaluate(_CUT_OFF, selector)

    def notice(self, text):
        self.page.locator("#notices", has_text=text).wait_for()
