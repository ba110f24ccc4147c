"""A reader who follows the hints, at any pace, sees what they promise."""

import random

import pytest

from collective_memory.app.views.hints import hint
from collective_memory.app.views.narration import sentence
from collective_memory.core import Event, Parameters, Scenario
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session
from collective_memory.core.scenarios.presets import presets


def press(session, dice):
    """Wait for a button, dawdle, and press the one that is there by then."""
    while "label" not in hint(session):
        session.advance(200)
        assert session.run.time < 50_000, "no button came"
    session.advance(dice.choice([0, 30, 2000, 6000, dice.randrange(20_000)]))
    if "label" not in (offer := hint(session)):
        return press(session, dice)
    session.follow_hint(offer.get("changes", {}), offer.get("item"))
    return offer


@pytest.mark.parametrize("seed", range(1, 31))
def test_the_opening_hints_lead_to_recall(seed):
    dice, session = random.Random(seed), Session(Limits())
    session.change("seed", seed)
    session.change("spike_distortion", 0.5)  # left over from play
    assert "Stop the news" in press(session, dice)["label"]
    recalled = 0
    for _ in range(4):  # if chance has made two items alike, one hint is about that
        if item := press(session, dice).get("item"):
            session.advance(3000)
            assert f"still holds item {item}" in sentence(session)
            recalled += 1
    assert recalled >= 3


def test_the_hints_lead_out_of_a_memory_that_one_item_has_filled():
    dice, session = random.Random(0), Session(Limits())
    session.begin(Scenario(Parameters(), events=[Event(2850, {"news_on": False})]))
    session.advance(50_000)
    assert press(session, dice)["changes"] == {"news_on": True, "frozen": False}
    press(session, dice)
    item = press(session, dice)["item"]
    session.advance(3000)
    assert f"still holds item {item}" in sentence(session)


def test_once_the_hint_stops_the_news_every_picture_comes_back():
    session = Session(Limits())
    session.begin(presets()["pictures"])
    while "label" not in hint(session):
        session.advance(200)
    session.follow_hint(hint(session)["changes"], None)
    for item in 3, 2, 1:
        session.spike(item)
        session.advance(1000)
        assert f"still holds item {item}" in sentence(session)


def test_the_hint_for_topics_lowers_the_pressure_and_the_split_lasts():
    session = Session(Limits())
    session.begin(presets()["topics"])
    offer = press(session, random.Random(0))
    session.advance(30_000)
    assert offer["changes"] == {"j0": 2.3}
    assert "The topics line up" in sentence(session)


def test_no_reminder_is_offered_of_the_divide_that_is_held_already():
    session = Session(Limits())
    session.begin(votes := presets()["house-votes"])
    session.advance(round(10 * votes.duration))
    for _ in range(3):
        before = session.run.simulation.opinions
        session.follow_hint({}, hint(session)["item"])
        session.advance(3000)
        assert (before * session.run.simulation.opinions < 0).mean() > 0.5
