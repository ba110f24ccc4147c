"""A thousand seats on one core, on loopback: python tests/benchmarks/rooms.py [ROOMS ...]

One seat is Chromium, and the others are real sockets. Each case takes about a minute.
"""

import asyncio
import random
import resource
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1]))

from load import ONE_CORE, cpu_seconds, megabytes, pin_to_one_core, release_cores

from support.browser import Dashboard, launch
from support.relay import Relay
from support.servers import Server
from support.socket_client import Phone, open_room

SEATS, SECONDS = 1000, 15


def question(round):
    return {"kind": "question", "round": round, "text": "Well?", "options": ["Yes", "No"]}


def in_browser(server, link, seconds):
    with (
        Relay(server, 1e8, 0) as relay,
        sync_playwright() as playwright,
        launch(playwright) as browser,
    ):
        page, frames = Dashboard(browser, (390, 844)).page, []
        page.on(
            "websocket", lambda socket: socket.on("framereceived", lambda m: frames.append(len(m)))
        )
        page.goto(f"{relay.url.removesuffix('app')}join?{urlsplit(link).query}")
        page.locator("#keys .key").first.wait_for()
        loaded, before = relay.carried["down"], len(frames)
        page.wait_for_timeout(1000 * seconds)
        print(
            f"  browser: loads {loaded / 1000:.0f} KB, then {(len(frames) - before) / seconds:.1f} "
            f"frames/s and {(relay.carried['down'] - loaded) / seconds / 1000:.1f} KB/s"
        )


async def become_society(teacher, seats):
    dice, statements = random.Random(0), list("abc")
    activity = {"kind": "statements", "round": "society", "options": statements}
    await teacher.command("room_set", locked=False, activity=activity)
    for seat in seats:
        seat.send("answer", round="society", answers=dice.choices([-1, 1], k=3))
    await teacher.counts(round="society", answered=len(seats))
    await teacher.command("room_society", round="society", statements=statements)
    await teacher.command("set", name="speed", value=500)
    await teacher.until(lambda: teacher.frame["settings"]["frozen"])
    await teacher.command("set", name="speed", value=5)


async def speak_up(seat, dice):
    """A change of mind about every two seconds."""
    ends = time.monotonic() + SECONDS
    while (pause := dice.uniform(1, 3)) < ends - time.monotonic():
        await asyncio.sleep(pause)
        seat.send("push", side=dice.choice([-1, 1]))


async def watch(label, server, rooms, speaking=False):
    """Every seat votes once, at a random moment, and every teacher moves a slider now and then."""
    dice, counted, controls = random.Random(0), [], []
    for teacher, _ in rooms:
        await teacher.command("room_set", locked=False, speaking=speaking, activity=question(label))
    phones = [phone for _, seats in rooms for phone in seats]
    began, cpu = time.monotonic(), cpu_seconds(server)
    before = np.array([(phone.frames, phone.wire) for phone in phones])

    async def vote(teacher, seats):
        moments, waiting = sorted(dice.uniform(0, SECONDS - 1) for _ in seats), []

        async def await_count(count):
            sent = time.monotonic()
            await teacher.until(
                lambda: (
                    teacher.replies[-1].get("round") == label
                    and teacher.replies[-1]["answered"] >= count
                )
            )
            counted.append(time.monotonic() - sent)

        for count, (moment, seat) in enumerate(zip(moments, seats, strict=True), 1):
            await asyncio.sleep(began + moment - time.monotonic())
            seat.send("answer", round=label, answers=[1])
            waiting.append(asyncio.create_task(await_count(count)))
        await asyncio.gather(*waiting)

    async def steer(teacher):
        while (
            pause := dice.uniform(0.1, 0.2) * len(rooms) + 0.3
        ) < began + SECONDS - time.monotonic():
            await asyncio.sleep(pause)
            controls.append(await teacher.command("set", name="j0", value=dice.uniform(5, 7)))

    tasks = [task for teacher, seats in rooms for task in (vote(teacher, seats), steer(teacher))]
    tasks += [speak_up(phone, dice) for phone in phones if speaking]
    await asyncio.gather(asyncio.sleep(SECONDS), *tasks)
    elapsed = time.monotonic() - began
    frames, sent = (np.array([(phone.frames, phone.wire) for phone in phones]) - before).T / elapsed
    print(
        f"  {label}: slowest {frames.min():.1f} frames/s, at most {sent.max() / 1000:.1f} KB/s, "
        f"p95 vote {1000 * np.percentile(counted, 95):.0f} ms and control "
        f"{1000 * np.percentile(controls, 95):.0f} ms, "
        f"{(cpu_seconds(server) - cpu) / elapsed:.2f} cores, {megabytes(server):.0f} MB",
        flush=True,
    )


async def fill(server, count):
    pin_to_one_core(server)
    teachers = [await open_room(server.url, f"the secret of room {k}") for k in range(count)]
    rooms = [(teacher, []) for teacher in teachers]
    for k in range(SEATS - 1):
        teacher, seats = rooms[k % count]
        seats.append(await Phone(server.url).join(teacher.room["code"]))
    await watch("the opening scenario", server, rooms)
    for room in rooms:
        await become_society(*room)
    await watch("the class's society, and all speak up", server, rooms, speaking=True)
    assert all("speaking up" in teacher.frame["sentence"] for teacher in teachers)
    for teacher in teachers:
        await teacher.command("preset", name="intermittent")
    await teachers[0].command("preset", name="pictures")
    await asyncio.to_thread(in_browser, server, teachers[0].room["links"][0]["link"], 8)
    for _, seats in rooms:
        for _ in range(len(seats) // 10):
            seats.pop().stop_reading()
    await watch("pictures, and a tenth have stalled", server, rooms)


if __name__ == "__main__":
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(4 * SEATS, hard), hard))
    for count in map(int, sys.argv[1:] or (1, 30)):
        print(f"\n{SEATS} seats in {count} room(s)", flush=True)
        release_cores()
        with Server.hosted(MALLOC_ARENA_MAX=2, OPENBLAS_NUM_THREADS=1, **ONE_CORE) as running:
            asyncio.run(fill(running, count))
            assert "Traceback" not in running.log, running.log
