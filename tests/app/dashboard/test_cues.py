"""Scribbles, reminders, and what the page says of a class's answers."""

import numpy as np
import pytest

from collective_memory.app.views.narration import sentence
from collective_memory.core import Parameters, Scenario
from collective_memory.core.live import cues
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session
from collective_memory.core.scenarios.presets import presets
from support.cases import slow_after


def opened(scenario, **limits):
    session = Session(Limits(**limits))
    session.open(scenario)
    session.advance(10**6)
    return session


@pytest.mark.parametrize("part", slow_after(1, ["top", "bottom", "left", "right"]))
def test_half_a_picture_brings_the_rest_back_and_replays(part):
    session = opened(presets()["pictures"])
    for item in range(3):
        session.cue(cues.part_of_item(session.run, item, part))
        session.advance(400)
        assert f"closest to item {item + 1}" in sentence(session)
        assert "brought all of it back" in sentence(session)
        assert session.run.latest.m[-1, item] > 0.9
    session.change("news_on", True)
    assert session.speed == 100  # the slow motion is over
    opinions, scenario = session.run.simulation.opinions, session.run.scenario()
    assert np.array_equal(scenario.simulate().opinions, opinions)


def test_the_live_page_keeps_its_ranges_and_bounds_its_cues():
    session = opened(Scenario(Parameters(n_agents=400)), max_upload_kb=1)
    for refused in (
        lambda: session.change("j0", 51),
        lambda: session.follow_hint({"j0": 51}, None),
        lambda: session.begin(Scenario(Parameters(j0=51))),
    ):
        with pytest.raises(ValueError, match="from 0 to 50"):
            refused()
    for _ in range(2):
        session.cue(cues.part_of_item(session.run, 0, "top"))
    with pytest.raises(ValueError, match="may hold 800 signs"):
        session.cue(cues.part_of_item(session.run, 0, "top"))
