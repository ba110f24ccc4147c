"""One server under load, on loopback: python tests/benchmarks/load.py [STAGE ...]

Each stage starts its own server, is bounded in count and time, and stops by itself.
The stages are alone, crowd, greedy, churn and soak; the last takes 20 minutes.
"""

import asyncio
import random
import sys
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from tornado.httpclient import AsyncHTTPClient

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.browser import Dashboard, launch
from support.servers import Server, wait_until
from support.socket_client import Visitor

TOP_SPEED = 1e6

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


def megabytes(server):
    return psutil.Process(server.process.pid).memory_info().rss / 2**20


def cpu_seconds(server):
    return sum(psutil.Process(server.process.pid).cpu_times()[:2])


async def watch(label, server, visitors, seconds):
    """Everyone moves a slider about every three seconds."""
    dice, delays = random.Random(0), []
    began, cpu, frames = time.monotonic(), cpu_seconds(server), [v.frames for v in visitors]

    async def steer(visitor):
        while (pause := dice.uniform(1, 5)) < began + seconds - time.monotonic():
            await asyncio.sleep(pause)
            delays.append(await visitor.command("set", name="j0", value=dice.uniform(5, 7)))

    await asyncio.gather(asyncio.sleep(seconds), *map(steer, visitors))
    elapsed = time.monotonic() - began
    rate = min(v.frames - before for v, before in zip(visitors, frames, strict=True)) / elapsed
    print(
        f"  {label}: slowest {rate:.1f} frames/s, control to effect p95 "
        f"{1000 * np.percentile(delays, 95):.0f} ms, least speed "
        f"{min(v.frame['speed_reached'] for v in visitors):.0f}, "
        f"{(cpu_seconds(server) - cpu) / elapsed:.2f} cores, {megabytes(server):.0f} MB",
        flush=True,
    )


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
    (await Visitor(server.url).join()).leave()
    empty, cpu = megabytes(server), cpu_seconds(server)
    for _ in range(10):
        (await Visitor(server.url).join("?t=1")).leave()
    print(f"  a page and its society: {(cpu_seconds(server) - cpu) / 10:.3f} s of CPU")
    visitors = []
    for count in 1, 10, 20, 30:
        visitors += [await Visitor(server.url).join() for _ in range(count - len(visitors))]
        await watch(f"{count} visitors", server, visitors, 20)
    browser = asyncio.create_task(asyncio.to_thread(in_browser, server.url, 60))
    await asyncio.to_thread(wait_until, lambda: server.visitors == 31)  # Chromium has started
    await asyncio.gather(browser, watch("30 and a browser", server, visitors, 55))
    print(f"  {(megabytes(server) - empty) / 31:.1f} MB per visitor")

    async def burst():
        for _ in range(20):
            await asyncio.gather(*(AsyncHTTPClient().fetch(server.url) for _ in range(50)))

    await asyncio.gather(burst(), watch("during 1,000 plain GETs", server, visitors, 10))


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


async def churn(server):
    process = psutil.Process(server.process.pid)
    print(f"  at the start: {megabytes(server):.0f} MB, {process.num_threads()} threads")
    for visits in range(1, 201):
        visitor = await Visitor(server.url).join()
        await asyncio.sleep(0.3)
        visitor.leave()
        if visits % 50 == 0:
            await asyncio.sleep(35)  # Bokeh lets a session go within 30 s
            print(f"  {visits} visits: {megabytes(server):.0f} MB, {process.num_threads()} threads")


async def soak(server):
    def memory():
        return f", {megabytes(server):.0f} MB"

    await asyncio.to_thread(in_browser, server.url, 120, True, "", 10, memory)


STAGES = {stage.__name__: stage for stage in (alone, crowd, greedy, churn, soak)}

if __name__ == "__main__":
    for name in sys.argv[1:] or STAGES:
        print(f"\n{name}", flush=True)
        with Server.hosted(MALLOC_ARENA_MAX=2, OPENBLAS_NUM_THREADS=1) as running:
            asyncio.run(STAGES[name](running))
            assert "Traceback" not in running.log, running.log
