"""What the page says of echo chambers, on five seeds."""

from dataclasses import replace

import pytest

from collective_memory.app.views.hints import hint
from collective_memory.app.views.narration import sentence
from collective_memory.app.views.network_notes import network_levels
from collective_memory.core import load_scenario, sweep
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_hints_lead_from_two_memories_to_one_and_on_to_neighbours(seed):
    session = Session(Limits())
    session.begin(replace(load_scenario("echo-chambers"), seed=seed))
    for expected in (
        "still differ: the upper holds item 1 (heart), and the lower item 2 (face)",
        "do not differ: both hold",
        "The upper half holds item 1 (heart), and the lower half item 2 (face)",
    ):
        session.advance(4300)
        assert expected in sentence(session)
        session.follow_hint(hint(session)["changes"], None)
    session.advance(6000)
    assert session.run.latest.m[-1].max() > 0.9


@pytest.mark.parametrize(
    "changes",
    [[("n_agents", 900)], [("n_agents", 101), ("n_agents", 1024)], [("pattern_kind", "random")]],
    ids=str,
)
def test_another_society_is_reminded_in_the_same_way(changes):
    session = Session(Limits())
    session.begin(load_scenario("echo-chambers"))
    for change in changes:
        session.change(*change)
    session.advance(2100)
    assert max(network_levels(session.run)) > 0.9
    session.advance(2200)
    assert "still differ: the upper holds item 1" in sentence(session)
    assert network_levels(session.run) == []


def test_a_sweep_over_the_number_of_people_keeps_both_memories():
    rows = sweep("echo-chambers", {"n_agents": [400, 900]}, [1], probe=False)
    assert rows["m"].between(0.4, 0.65).all()
