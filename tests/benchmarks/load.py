"""One server under load, on loopback: python tests/benchmarks/load.py [STAGE ...]

Each stage starts its own server, is bounded in count and time, and stops by itself.
The stages are wire, slow, alone, crowd, full_core, greedy, heavy, churn and soak (20 minutes).
"""

import asyncio
import io
import os
import random
import sys
import time
from pathlib import Path

import numpy as np
import openpyxl
import psutil
from playwright.sync_api import sync_playwright
from tornado.httpclient import AsyncHTTPClient

sys.path.insert(0, str(Path(__file__).parents[1]))

from collective_memory.core import Event, Scenario
from collective_memory.core.scenarios.files import format_scenario
from collective_memory.core.scenarios.presets import presets
from support.browser import Dashboard, launch
from support.relay import Relay
from support.servers import Server, wait_until
from support.socket_client import LIVE_TAB, Phone, Visitor, open_room

TOP_SPEED = 1e6
CORES = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
ONE_CORE = {"CM_THREADS": 1, "CM_MAX_VISITORS": 120}

# Frames per second, and milliseconds from a slider's event until its effect has been painted.
WATCH = """async (seconds) => {
    const paint = () => new Promise(requestAnimationFrame)
    const rest = (ms) => new Promise((go) => setTimeout(go, ms))
    const [slider, delays] = [document.querySelector("#j0-slider"), []]
    const [began, drawn] = [performance.now(), connection.drawn]
    await rest(seconds * 500)
    const rate = (1000 * (connection.drawn - drawn)) / (performance.now() - began)
    while (performance.now() - began < seconds * 1000) {
        const [value, moved] = [connection.frame.settings.j0 === 6 ? 7 : 6, performance.now()]
        slider.value = value
        slider.dispatchEvent(new Event("input"))
        while (connection.frame.settings.j0 !== value) await paint()
        await paint()
        delays.push(performance.now() - moved)
        await rest(100 + 200 * Math.random())
    }
    return [rate, delays]
}"""


def in_browser(url, seconds, top_speed=False, query="", rounds=1, between=lambda: ""):
    with sync_playwright() as playwright, launch(playwright) as browser:
        app = Dashboard(browser).open(url + query)
        if top_speed:
            app.page.press("#speed-slider", "End")
        for _ in range(rounds):
            rate, delays = app.page.evaluate(WATCH, seconds)
            print(
                f"  browser: {rate:.1f} frames/s, control to effect p95 "
                f"{np.percentile(delays, 95):.0f} ms, "
                f"{app.read('f.speed_reached'):,.0f} time units/s" + between(),
                flush=True,
            )


def pin_to_one_core(server):
    """The clients get the others. Threads that start later inherit this."""
    if hasattr(os, "sched_setaffinity") and len(CORES) > 1:
        for thread in psutil.Process(server.process.pid).threads():
            os.sched_setaffinity(thread.id, CORES[:1])
        os.sched_setaffinity(0, CORES[1:])


def release_cores():
    if CORES:
        os.sched_setaffinity(0, CORES)


def megabytes(server):
    return psutil.Process(server.process.pid).memory_info().rss / 2**20


def cpu_seconds(server):
    return sum(psutil.Process(server.process.pid).cpu_times()[:2])


async def watch(label, server, visitors, seconds):
    """Everyone moves a slider about every three seconds."""
    dice, delays = random.Random(0), []
    began, cpu, frames = time.monotonic(), cpu_seconds(server), [v.frames for v in visitors]

    times = [v.frame["time"] for v in visitors]

    async def steer(visitor):
        while (pause := dice.uniform(1, 5)) < began + seconds - time.monotonic():
            await asyncio.sleep(pause)
            delays.append(await visitor.command("set", name="j0", value=dice.uniform(5, 7)))

    await asyncio.gather(asyncio.sleep(seconds), *map(steer, visitors))
    elapsed = time.monotonic() - began
    cpu = cpu_seconds(server) - cpu
    advanced = [v.frame["time"] - before for v, before in zip(visitors, times, strict=True)]
    frames = [v.frames - before for v, before in zip(visitors, frames, strict=True)]
    print(
        f"  {label}: slowest {min(frames) / elapsed:.1f} frames/s, control to effect p95 "
        f"{1000 * np.percentile(delays, 95):.0f} ms, least speed "
        f"{min(advanced) / elapsed:.0f}, "
        f"{cpu / elapsed:.2f} cores, {1000 * cpu / sum(frames):.2f} ms a frame, "
        f"{megabytes(server):.0f} MB",
        flush=True,
    )


async def traffic(label, visitor, seconds):
    before = np.array([visitor.wire, visitor.payload, visitor.frames])
    await asyncio.sleep(seconds)
    sent, unpacked, frames = ([visitor.wire, visitor.payload, visitor.frames] - before) / seconds
    print(
        f"  {label}: {sent / 1000:.1f} KB/s ({unpacked / 1000:.1f} unpacked), "
        f"{frames:.1f} frames/s",
        flush=True,
    )


async def wire(server):
    visitor = await Visitor(server.url).join()
    await traffic("the opening scenario", visitor, 20)
    await visitor.command("subscribe", **LIVE_TAB | {"overlays": ["paper", "mean_field"]})
    for name in presets():
        for speed in 1, 30, 1000, TOP_SPEED:
            await visitor.command("preset", name=name)
            await visitor.command("set", name="speed", value=speed)
            await traffic(f"{name} at {speed:,.0f}", visitor, 4)
    await visitor.command("play", playing=False)
    await asyncio.sleep(1)
    await traffic("paused", visitor, 10)
    await visitor.command("defaults")
    await visitor.command("play", playing=True)
    visitor.send("subscribe", **LIVE_TAB, hidden=True)
    await asyncio.sleep(1)
    cpu = cpu_seconds(server)
    await traffic("hidden", visitor, 10)
    print(f"  hidden: {(cpu_seconds(server) - cpu) / 10:.3f} cores")


async def slow(server):
    """1.5 Mbit/s, and 150 ms there and back."""

    def visit():
        with (
            Relay(server, 1.5e6, 0.15) as relay,
            sync_playwright() as playwright,
            launch(playwright) as browser,
        ):
            app = Dashboard(browser)
            for label in "first load", "reload":
                began, relay.carried["down"] = time.monotonic(), 0
                app.page.goto(relay.url, wait_until="commit")
                app.page.wait_for_selector("[data-plot=shape] canvas", state="attached")
                app.page.wait_for_function(
                    "/[1-9]/.test(document.querySelector('#time').innerText)"
                )
                print(
                    f"  {label}: running after {time.monotonic() - began:.1f} s and "
                    f"{relay.carried['down'] / 1000:.0f} KB"
                )
            rate, delays = app.ready().page.evaluate(WATCH, 20)
            print(
                f"  {rate:.1f} frames/s, control to effect p95 {np.percentile(delays, 95):.0f} ms"
            )

    await asyncio.to_thread(visit)


async def alone(server):
    for label, top_speed, query in [
        ("default", False, ""),
        ("top speed", True, ""),
        ("4,096 people", False, "?n_agents=4096&pattern_kind=pictures"),
        ("4,096 people at top speed", True, "?n_agents=4096&pattern_kind=pictures"),
    ]:
        print(label)
        await asyncio.to_thread(in_browser, server.url, 24, top_speed, query)


async def crowd(server):
    pin_to_one_core(server)
    (await Visitor(server.url).join()).leave()
    empty, cpu = megabytes(server), cpu_seconds(server)
    for _ in range(10):
        visitor = await Visitor(server.url).load_page()
        (await visitor.join("?t=1")).leave()
    print(f"  a page and its society: {(cpu_seconds(server) - cpu) / 10:.3f} s of CPU")
    visitors = []
    for count in 1, 10, 30, 60, 80, 100:
        visitors += [await Visitor(server.url).join() for _ in range(count - len(visitors))]
        await watch(f"{count} visitors", server, visitors, 15)
    browser = asyncio.create_task(asyncio.to_thread(in_browser, server.url, 30))
    await asyncio.to_thread(wait_until, lambda: server.visitors == 101)  # Chromium has started
    await asyncio.gather(browser, watch("100 and a browser", server, visitors, 25))
    print(f"  {(megabytes(server) - empty) / 101:.1f} MB per visitor")

    async def burst():
        for _ in range(20):
            await asyncio.gather(*(AsyncHTTPClient().fetch(server.url) for _ in range(50)))

    await asyncio.gather(burst(), watch("during 1,000 plain GETs", server, visitors, 10))


async def full_core(server):
    """Other programs take much of the core, as on a slower or shared one."""
    pin_to_one_core(server)
    visitors = [await Visitor(server.url).join() for _ in range(100)]
    await watch("100 visitors", server, visitors, 15)
    spin = "import time; end = time.time() + 20\nwhile time.time() < end: pass"
    rivals = [await asyncio.create_subprocess_exec(sys.executable, "-c", spin) for _ in range(3)]
    for rival in rivals if len(CORES) > 1 else ():
        os.sched_setaffinity(rival.pid, CORES[:1])
    await watch("on what is left of the core", server, visitors, 15)
    await asyncio.gather(*(rival.wait() for rival in rivals))


async def greedy(server):
    visitors = [await Visitor(server.url).join() for _ in range(10)]
    await watch("10 visitors", server, visitors, 15)
    for query in "?n_agents=4096", "?n_agents=1024":
        hog = await Visitor(server.url).join(query)
        await hog.command("set", name="speed", value=TOP_SPEED)
        await watch(f"beside {query} at top speed", server, visitors, 15)
        await hog.command("play", playing=False)
    hog.send("experiment", name="theta_min", size="full", x="", y="")
    await watch("beside an experiment", server, visitors, 15)
    await hog.command("cancel_experiment")
    await hog.command("preset", name="intermittent")
    hog.stop_reading()
    for _ in range(2):
        await watch("beside one who stopped reading", server, visitors, 15)


def workbook(rows, columns, far_cells=0):
    book = openpyxl.Workbook()
    for row in range(rows):
        book.active.append([("yes", "no")[(row * column) % 3 == 0] for column in range(columns)])
    for row in range(far_cells):
        book.active.cell(row + 1, 16_384).number_format = "0.00"
    book.save(saved := io.BytesIO())
    return saved.getvalue()


async def heavy(server):
    """One visitor moves a slider without a pause, while another asks for all that is allowed."""
    events = tuple(Event(k, {"j0": k % 9}) for k in range(5000))
    cases = {
        "380,000 cells": ("table", {"name": "", "data": workbook(19_000, 20)}),
        "420,000 cells": ("table", {"name": "", "data": workbook(21_000, 20)}),
        "formatted cells far right": ("table", {"name": "", "data": workbook(30, 5, 2000)}),
        "a CSV of 390,000 cells": ("table", {"name": "", "data": b"yes,no,y\n" * 130_000}),
        "5,000 events": ("open", {"data": format_scenario(Scenario(events=events)).encode()}),
        "2 MB of list": ("open", {"data": b"a = [" + b"1," * 10**6 + b"]"}),
        "2 MB of text": ("open", {"data": b'a = "' + b"1," * 10**6 + b'"'}),
        "2 MB of bad TOML": ("open", {"data": b"a: b c\n" * 290_000}),
        "32 items": ("set", {"name": "n_patterns", "value": 32}),
        "262,144 people": ("set", {"name": "n_agents", "value": 262_144}),
        "their opinions": ("export", {"what": "society.csv"}),
        "their ties": ("export", {"what": "couplings.csv"}),
    }
    other, asker = [await Visitor(server.url).join() for _ in range(2)]
    await asker.command("play", playing=False)

    async def beside(label, work):
        began, cpu, delays = time.monotonic(), cpu_seconds(server), []
        working = asyncio.create_task(work)
        while not working.done():
            delays.append(await other.command("set", name="j0", value=random.uniform(5, 7)))
            await asyncio.sleep(0.02)
        await working
        elapsed = time.monotonic() - began
        print(
            f"  {label}: {elapsed:.2f} s, longest delay {1000 * max(delays):.0f} ms, "
            f"{(cpu_seconds(server) - cpu) / elapsed:.2f} cores, {megabytes(server):.0f} MB",
            flush=True,
        )

    await beside("nothing", asyncio.sleep(2))
    for label, (kind, fields) in cases.items():
        await beside(label, asker.command(kind, **fields))
    asking = {"kind": "statements", "round": "1", "options": list("abcde")}
    teacher = await open_room(server.url, "the secret of a large room", activity=asking)
    for _ in range(1000):
        phone = await Phone(server.url).join(teacher.room["code"])
        phone.send("answer", round="1", answers=random.choices([-1, 1], k=5))
        phone.leave()
    await teacher.counts(answered=1000)
    society = teacher.command("room_society", round="1", statements=asking["options"])
    await beside("a society of 1,000", society)


async def churn(server):
    process = psutil.Process(server.process.pid)
    print(f"  at the start: {megabytes(server):.0f} MB, {process.num_threads()} threads")
    for visits in range(1, 201):
        visitor = await (await Visitor(server.url).load_page()).join()
        await asyncio.sleep(0.3)
        visitor.leave()
        if visits % 50 == 0:
            await asyncio.sleep(2)
            print(f"  {visits} visits: {megabytes(server):.0f} MB, {process.num_threads()} threads")


async def soak(server):
    def memory():
        return f", {megabytes(server):.0f} MB"

    await asyncio.to_thread(in_browser, server.url, 120, True, "", 10, memory)


STAGES = {
    stage.__name__: stage
    for stage in (wire, slow, alone, crowd, full_core, greedy, heavy, churn, soak)
}

if __name__ == "__main__":
    for name in sys.argv[1:] or STAGES:
        print(f"\n{name}", flush=True)
        release_cores()
        with Server.hosted(MALLOC_ARENA_MAX=2, OPENBLAS_NUM_THREADS=1, **ONE_CORE) as running:
            asyncio.run(STAGES[name](running))
            assert "Traceback" not in running.log, running.log
