"""What the page says of echo chambers, on five seeds."""

from dataclasses import replace

import pytest

from collective_memory.app.views.hints import hint
from collective_memory.app.views.narration import sentence
from collective_memory.core import load_scenario
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_hints_lead_from_two_memories_to_one_and_on_to_neighbours(seed):
    session = Session(Limits())
    session.begin(replace(load_scenario("echo-chambers"), seed=seed))
    for expected in (
        "still differ: one holds item 1 (heart), and the other item 2 (face)",
        "do not differ: both hold",
        "The upper half holds item 1 (heart), and the lower half item 2 (face)",
    ):
        session.advance(4300)
        assert expected in sentence(session)
        session.follow_hint(hint(session)["changes"], None)
    session.advance(6000)
    assert session.run.latest.m[-1].max() > 0.9
