"""What an open page costs its browser: python tests/benchmarks/page.py [--beside COMMAND]

COMMAND is the `collective-memory` of another checkout, which is measured in turn with this one.
CPU is counted over all of Chromium's processes, without a graphics card.
"""

import argparse
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1]))

from load import WATCH

from support.browser import EXPOSE, Dashboard, launch, open_room
from support.servers import COMMAND, Server, free_port

SECONDS, ROUNDS = 10, 3

# Each time that the largest plot is wiped, it is painted anew.
COUNT_UPDATES = """{
    const wipe = CanvasRenderingContext2D.prototype.clearRect
    const [counts, lastAt] = [(window.updates = new Map()), new Map()]
    CanvasRenderingContext2D.prototype.clearRect = function (...area) {
        const now = document.timeline.currentTime
        if (lastAt.get(this) !== now) counts.set(this, (counts.get(this) ?? 0) + 1)
        lastAt.set(this, now)
        wipe.apply(this, area)
    }
}"""
LARGEST = """() => {
    const size = ([{ canvas }]) => canvas.width * canvas.height
    const [largest] = [...updates].sort((a, b) => size(b) - size(a) || b[1] - a[1])
    updates.clear()
    return largest?.[1] ?? 0
}"""


def browser_seconds():
    total = 0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += sum(child.cpu_times()[:2]) if "chrom" in child.name() else 0
    return total


def measure(page):
    page.wait_for_timeout(2000)
    page.evaluate(LARGEST)
    began, cpu = time.monotonic(), browser_seconds()
    time.sleep(SECONDS)
    cpu, elapsed = browser_seconds() - cpu, time.monotonic() - began
    return {"cores": cpu / elapsed, "updates/s": page.evaluate(LARGEST) / elapsed}


def dashboard(app, server):
    """By what the page of every release has."""
    app.page.goto(server.url)
    app.page.locator("[data-plot=shape] canvas").first.wait_for()
    app.page.evaluate(EXPOSE)
    return app


def opening(app, server):
    return measure(dashboard(app, server).page)


def slowed(app, server):
    """Four times. Chromium slows its main thread by keeping it busy, so CPU says nothing here."""
    session = dashboard(app, server).context.new_cdp_session(app.page)
    session.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    rate = measure(app.page)["updates/s"]
    return {"updates/s": rate, "slider p95 ms": np.percentile(app.page.evaluate(WATCH, 16)[1], 95)}


def pictures(app, server):
    dashboard(app, server).page.select_option("#scenario", "pictures")
    return measure(app.page)


def paused(app, server):
    dashboard(app, server).wait("f.time > 700")
    app.click("Pause")
    app.page.wait_for_timeout(6000)  # people find their places
    return measure(app.page)


def hidden(app, server):
    dashboard(app, server).page.evaluate("""() => {
        Object.defineProperty(document, "hidden", { value: true })
        document.dispatchEvent(new Event("visibilitychange"))
    }""")
    return measure(app.page)


def seat(app, server):
    link = open_room(dashboard(app, server))
    app.page.evaluate("window.requestAnimationFrame = () => 0")  # so only the seat draws
    page = app.context.new_page()
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(link)
    return measure(page)


def story(app, server):
    """Its busiest step."""
    app.page.goto(f"{server.root}/story")
    costs, button = [], app.page.locator("#next")
    button.wait_for()
    while button.is_visible() and button.is_enabled():
        button.click()
        began, cpu = time.monotonic(), browser_seconds()
        time.sleep(2.5)
        costs.append((browser_seconds() - cpu) / (time.monotonic() - began))
    return {"cores": max(costs)}


CASES = {case.__name__: case for case in (opening, slowed, pictures, paused, hidden, seat, story)}


def run(case, server):
    with sync_playwright() as playwright, launch(playwright) as browser:
        app = Dashboard(browser)
        app.context.add_init_script(COUNT_UPDATES)
        return case(app, server)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--beside", metavar="COMMAND")
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    options = parser.parse_args()
    with ExitStack() as stack:
        servers = {}
        for label, command in ("ours", COMMAND), ("beside", options.beside):
            if command and (port := free_port()):
                servers[label] = stack.enter_context(Server([command, "serve"], port, PORT=port))
        for name in options.cases:
            present = {"ours": servers["ours"]} if name == "story" else servers
            rounds = range(1 if name == "story" else options.rounds)
            results = [{k: run(CASES[name], s) for k, s in present.items()} for _ in rounds]
            for label in present:
                medians = {k: np.median([r[label][k] for r in results]) for k in results[0][label]}
                print(
                    f"{name}, {label}:", *(f"{v:.3g} {k};" for k, v in medians.items()), flush=True
                )
