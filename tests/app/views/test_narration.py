import itertools

import pytest

from collective_memory.app.views.narration import sentence
from collective_memory.app.views.theory_notes import theory_notes
from collective_memory.core import Event, Parameters, Scenario, Spike
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session

OFF = {"news_on": False}
FROZEN = OFF | {"frozen": True}


@pytest.mark.parametrize(
    ("time", "playing", "events", "expected"),
    [
        (0, False, [], "A new society"),
        (150, False, [], "Item 2 is on air, and the society follows it."),
        (199, False, [], "No item is on air, and the society holds no item."),
        (150, True, [], "too weak"),
        (3000, True, [], "has learnt items 1, 2 and 3"),
        (3300, True, [Event(2850, OFF)], "The news is off, yet the society still holds item 2."),
        (
            5600,
            True,
            [Event(2850, OFF), Event(5500, spike=Spike(0))],
            "Item 1 did not last: item 2 has crowded it out",
        ),
        (300, True, [Event(150, OFF), Event(200, spike=Spike(0))], "hold it too weakly"),
        (2900, True, [Event(2850, FROZEN, Spike(0, 0.3))], "too weak to move people from item 2"),
        (2900, True, [Event(2850, FROZEN, Spike(0, 10, 10, 0.5))], "heard it backwards"),
        (2850, True, [Event(2810, spike=Spike(0))], "the news has taken over"),
        (2860.5, True, [Event(2850, FROZEN, Spike(0, 10, 10, 0.35))], "Will it last?"),
        (
            3000,
            True,
            [Event(2850, FROZEN, Spike(0, 0.3)), Event(2900, {"j0": 0}), Event(2950, {"j0": 1})],
            "The news is off, and the society holds no item.",
        ),
        (55, True, [Event(50, spike=Spike(2))], "A reminder of item 3"),
        (
            3300,
            False,
            [Event(2850, OFF), Event(3000, spike=Spike(1, 50, 10, 1))],
            "opposite of item 2",
        ),
    ],
)
def test_the_sentence_follows_the_state(time, playing, events, expected):
    session = Session(Limits())
    session.begin(Scenario(events=events))
    session.advance(round(10 * time))
    session.playing = playing
    assert expected in sentence(session)


def test_the_first_screens_sentence_holds_still_long_enough_to_be_read():
    session, said = Session(Limits()), []
    for _ in range(300):
        session.advance(100)
        said.append(sentence(session))
    stretches = [text for text, _ in itertools.groupby(said)]
    assert len(set(stretches)) == len(stretches) == 3  # none, some and all


@pytest.mark.parametrize(
    ("settings", "note", "expected"),
    [
        ({}, "onset", "t* ≈ 509"),
        ({}, "least_share", "0.373"),
        ({"j0": 1}, "least_share", "no θ is enough"),
        ({"theta": 0.1}, "onset", "never"),
        ({"j0": 20}, "onset", "first cycle"),
        ({"i0": 0.5}, "caveat", "does not apply"),
        ({"delta0": 5}, "caveat", "rough"),
        ({"order": "random"}, "least_share", "uneven news"),
    ],
)
def test_the_theory_says_where_it_stands(settings, note, expected):
    assert expected in theory_notes(Parameters(**settings))[note]
