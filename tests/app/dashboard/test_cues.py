"""Scribbles, reminders, and what the page says of a class's answers."""

import numpy as np
import pytest

from collective_memory.app.views.narration import sentence
from collective_memory.core import Parameters, Scenario
from collective_memory.core.live import cues
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session
from collective_memory.core.scenarios.own_runs import class_scenario
from collective_memory.core.scenarios.presets import presets


def opened(scenario, **limits):
    session = Session(Limits(**limits))
    session.open(scenario)
    session.advance(10**6)
    return session


@pytest.mark.parametrize("part", ["top", "bottom", "left", "right"])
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


@pytest.mark.parametrize("shared", [0, 0.7])
def test_either_outcome_of_a_reminder_is_told_truthfully(shared):
    dice, successes = np.random.default_rng(0), []
    for _ in range(15):
        answers = dice.choice([-1, 1], (30, 3))
        answers = np.where(dice.random((30, 3)) < shared, dice.choice([-1, 1], (30, 1)), answers)
        scenario, agents = class_scenario(list("abc"), answers.tolist(), fill=False)
        assert np.array_equal(scenario.items.patterns[:, agents].T, answers)
        assert agents != sorted(agents)
        session = opened(scenario)
        for item in range(3):
            session.cue(cue := cues.part_of_item(session.run, item, "third"))
            assert np.count_nonzero(cue.signs) == 10
            session.advance(600)
            in_line = (session.run.simulation.opinions[agents] * answers[:, item] > 0.3).mean()
            assert ("did not all fall" in sentence(session)) == (in_line < 0.9)
            successes.append(in_line >= 0.9)
    # Independent trials at J0 = 2p gave 83% for unrelated answers, and 44% with half shared.
    assert np.mean(successes) > 0.65 if not shared else np.mean(successes) < 0.9


def test_simulated_people_are_marked_unless_that_would_expose_the_real_ones():
    def society(real):
        return class_scenario(["a", "b"], [[1, -1]] * real, fill=real > 2)[0]

    assert society(3).items.groups.count("simulated") == 27
    assert (society(1).items.groups, society(1).title) == (
        None,
        "Our class: 1 real and 29 simulated",
    )
