"""The class as a society: who can be told in it, and whether the page tells its story truly."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from collective_memory.app.rooms.activity import PASS
from collective_memory.app.rooms.keys import typed_code
from collective_memory.app.rooms.seat_frame import seat_frame
from collective_memory.app.rooms.society import Society, form
from collective_memory.app.views.class_notes import camps, findings
from collective_memory.app.views.narration import sentence
from collective_memory.core.live import cues
from collective_memory.core.live.exports import society_csv
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session
from collective_memory.core.scenarios import class_society
from collective_memory.core.scenarios.files import format_scenario, parse_scenario
from collective_memory.core.scenarios.lessons import lessons


@pytest.fixture(autouse=True)
def seeded_coins(monkeypatch):
    counter = itertools.count()
    monkeypatch.setattr(class_society.secrets, "randbits", lambda _: next(counter))


def formed(answers):
    given = {str(seat): list(map(int, row)) for seat, row in enumerate(answers)}
    society = Society.of(form("1", list("abcde")[: len(answers[0])], given), "CODE", 1000)
    society.resume(session := Session(Limits()))
    while session.replay:
        session.advance(10_000)
    return society, session


@pytest.mark.parametrize("shared", [0, 0.7])
def test_either_outcome_of_a_reminder_is_told_truthfully(shared):
    dice, successes = np.random.default_rng(0), []
    for _ in range(15):
        answers = dice.choice([-1, 1], (30, 3))
        answers = np.where(dice.random((30, 3)) < shared, dice.choice([-1, 1], (30, 1)), answers)
        society, session = formed(answers)
        agents = list(society.saved["agents"].values())
        assert np.array_equal(session.run.patterns[:, agents].T, answers)
        for item in range(3):
            session.cue(cue := cues.part_of_item(session.run, item, "third"))
            assert np.count_nonzero(cue.signs) == 10
            session.advance(600)
            in_line = (session.run.simulation.opinions[agents] * answers[:, item] > 0.3).mean()
            assert ("did not all fall" in sentence(session)) == (in_line < 0.9)
            assert findings(session)[f"reminder {item}"] in sentence(session)
            successes.append(in_line >= 0.9)
    # Independent trials at J0 = 2p gave 83% for unrelated answers, and 44% with half shared.
    assert np.mean(successes) > 0.65 if not shared else np.mean(successes) < 0.9


def test_a_claim_of_merging_holds_for_every_reminder():
    dice, claims = np.random.default_rng(1), 0
    classes = [
        [[2 * int(c) - 1 for c in row] for row in ["111", "100", "010", "001", "110", "011"]]
    ]
    for size in 6, 9, 15, 30:
        for shared in 0.3, 0.5, 0.7:
            alike = dice.random((size, 3)) < shared
            classes.append(
                np.where(alike, dice.choice([-1, 1], (size, 1)), dice.choice([-1, 1], (size, 3)))
            )
    for answers in classes:
        (_, session), ends, merged = formed(answers), [], False
        for item in 0, 1, 2, 0, 2, 1:
            session.cue(cues.part_of_item(session.run, item, "third"))
            session.advance(600)
            merged |= "merged" in sentence(session)
            ends.append(np.sign(session.run.simulation.opinions))
        claims += merged
        assert not merged or min(abs(np.mean(end * ends[0])) for end in ends) > 0.9
    assert claims


def test_camps_are_named_only_where_there_are_some():
    assert "two camps, of 3 and 2" in camps(formed([[1, -1, 1]] * 3 + [[-1, 1, 1]] * 2)[1].run)
    assert "one camp" in camps(formed([[1, -1]] * 4)[1].run)
    assert "no two clear" in camps(formed(list(itertools.product([-1, 1], repeat=3)))[1].run)


def test_no_export_has_a_blank_a_mark_or_the_order_of_joining():
    answers = [[-1, 1], [1, PASS], [0, -1], [1, 1]]
    for size in 2, 4:
        society, session = formed(answers[:size])
        patterns = session.run.patterns
        assert patterns.all()
        assert patterns.shape[1] == {2: 6, 4: 4}[size]
        assert patterns.T.tolist() == sorted(patterns.T.tolist(), reverse=True)
        assert patterns[:, society.saved["agents"]["0"]].tolist() == answers[0]
        assert "group" not in society_csv(session.run) + format_scenario(session.run.scenario())


def test_enough_voices_turn_the_rest_and_the_run_replays():
    society, session = formed([[1, -1, 1]] * 6 + [[-1, 1, -1]] * 4)
    before, turned = session.run.simulation.opinions, []
    for count in range(1, 7):
        society.push(session, np.int8(-np.sign(before) * (np.arange(10) < count)))
        session.advance(300)
        turned.append(int((session.run.simulation.opinions * before < 0)[count:].sum()))
        assert f"{turned[-1]} of the {10 - count} quiet ones changed sides" in sentence(session)
        if turned[-1]:
            break
    # All ties are equally strong, so the quiet ones turn once they are outnumbered.
    assert (turned[:3], turned[-1]) == ([0, 0, 0], 10 - count)
    assert f"When up to {count} spoke up" in findings(session)[f"turned {count}"]
    society.push(session, np.int8(-np.sign(before) * (np.arange(10) <= count)))
    session.advance(300)
    assert "nobody against the side" in sentence(session)  # the newcomer has been turned already
    society.push(session, np.zeros(10, np.int8))
    session.advance(100)
    assert "Nobody is speaking" in sentence(session)
    replayed = parse_scenario(format_scenario(session.run.scenario()).encode()).simulate()
    assert np.array_equal(replayed.opinions, session.run.simulation.opinions)


def test_a_phone_has_the_curve_of_the_item_that_is_asked_about():
    scene, session = lessons()["house-votes"].steps[1].scene, Session(Limits())
    session.begin(replace(scene, duration=0))
    assert scene.items.names[9] in seat_frame(session).names


@pytest.mark.parametrize("typed", ["5b2-l q", "ＳＢＺＬＱ", "s8z1O", "ЅВZi0"])
def test_a_code_is_read_as_people_type_it(typed):
    assert typed_code(typed) == "SBZLQ"
