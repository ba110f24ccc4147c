"""Packets, put together as docs/architecture.md says, against a snapshot of the same moment."""

import random
from contextlib import suppress

import numpy as np
import pytest

from collective_memory.app.dashboard.feed import Feed
from collective_memory.app.protocol import packet as definition
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.runner import Progress
from collective_memory.core.live.session import Session
from collective_memory.core.live.subscription import OVERLAYS, PARTS, VIEWS, Subscription
from collective_memory.core.scenarios.presets import presets
from support.cases import slow_after


class Page:
    def __init__(self, subscription):
        self.feed, self.shown, self.frames, self.bytes = Feed(), {}, 0, 0
        self.feed.subscribe(subscription)

    def receive(self, session):
        self.frames += 1
        packet = self.feed.packet(session, Progress(self.frames, 0, 0))
        self.bytes += len(definition.encode(packet))
        shown = self.shown
        shown |= packet.pop("state") | ({"events": []} if "society" in packet else {})
        if events := packet.pop("events", None):
            shown["events"][events["start"] : events["start"] + events["removed"]] = events["added"]
        for view in packet.keys() & VIEWS:
            old = shown.get(view, {"runs": []})["runs"]
            runs = enumerate(packet[view]["runs"])
            packet[view]["runs"] = [patched(old[k : k + 1], patch) for k, patch in runs]
        shown |= packet
        return self


def patched(old, patch):
    if patch is None:
        return old[0]
    if "names" in patch:
        return patch["names"], patch["t"], patch["values"]
    names, t, values = old[0]
    ends = t[1::2].repeat(2)
    kept = (patch["keep"][0] < ends) & (ends <= patch["keep"][1])
    return names, np.r_[t[kept], patch["t"]], np.r_[values[kept], patch["values"]]


@pytest.mark.parametrize("seed", slow_after(1, range(4)))
def test_patches_always_add_up_to_a_snapshot(seed):
    dice, session = random.Random(seed), Session(Limits())
    session.change("n_agents", 12)
    page = Page(subscription := Subscription(frozenset(PARTS)))

    def some(names):
        return [name for name in names if dice.random() < 0.7]

    def subscribe():
        nonlocal subscription
        zooms = {}
        for view in some(VIEWS):
            start = dice.uniform(-0.1, 1) * session.run.time
            zooms[view] = start, start + 10 ** dice.uniform(0, 4)
        page.feed.subscribe(subscription := Subscription.read(some(PARTS), some(OVERLAYS), zooms))

    actions = {
        lambda: session.advance(int(10 ** dice.uniform(0, 4.5))): 40,
        subscribe: 4,
        lambda: session.change("speed", 10 ** dice.uniform(0, 4)): 2,
        lambda: session.change("delta0", 10 ** dice.uniform(-1, 3)): 2,
        lambda: session.spike(1): 2,
        lambda: session.rewind(dice.random() * session.run.time): 1,
        lambda: session.change("n_patterns", dice.randint(1, 4)): 0.3,
        session.test_recall: 0.5,
        session.pin: 1,
        session.ghosts.clear: 0.5,
    }
    for action in dice.choices(list(actions), list(actions.values()), k=500):
        with suppress(ValueError):
            action()
        session.playing = dice.random() < 0.5
        if dice.random() < 0.3:
            continue
        if page.receive(session).shown.pop("society", None):
            page.feed.subscribe(subscription)  # a new run has dropped the zooms
        elif not session.pace:
            fresh = Page(subscription).receive(session).shown
            del fresh["number"], fresh["society"]
            np.testing.assert_equal({key: page.shown[key] for key in fresh}, fresh)
            assert all(len(t) <= 1000 for v in fresh.keys() & VIEWS for _, t, _ in fresh[v]["runs"])


@pytest.mark.parametrize("speed", [1, 100, 2000, 30_000])
@pytest.mark.parametrize("name", presets())
def test_a_second_of_frames_is_small_even_before_compression(name, speed):
    session = Session(Limits())
    session.begin(presets()[name])
    session.change("speed", speed)
    page = Page(Subscription(frozenset(PARTS) - {"fixed_points"}, OVERLAYS)).receive(session)
    page.bytes = 0
    for _ in range(50):
        session.advance(min(max(1, speed * 10 // 25), 400_000 // session.run.parameters.n_agents))
        page.receive(session)
    assert page.bytes / 2 < (40_000 if (name, speed) == ("intermittent", 100) else 100_000)


def test_only_what_is_in_sight_and_has_changed_is_sent():
    session, feed = Session(Limits(), playing=False), Feed()
    feed.subscribe(Subscription(frozenset({"window"}), ("paper",)))
    session.advance(5000)
    first = feed.packet(session, Progress(1, 0, 0))
    assert first.keys() == {"number", "state", "society", "events", "window"}
    assert {name[:-2] for name in first["window"]["runs"][0]["names"]} == {
        *("m", "signal", "recall_theory")
    }
    assert feed.packet(session, Progress(2, 0, 0)) == {"number": 2, "state": {}}
    session.spike(1)
    session.spike(2)
    feed.packet(session, Progress(3, 0, 0))
    session.spike(3)
    assert len(feed.packet(session, Progress(4, 0, 0))["events"]["added"]) == 1
