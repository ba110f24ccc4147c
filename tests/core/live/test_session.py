import numpy as np
import pytest

from collective_memory.core import Event, Parameters, Scenario
from collective_memory.core.experiments.recall import probe, train
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session
from collective_memory.core.scenarios.presets import presets


def advance(session, time):
    for _ in range(round(time / 50)):
        session.advance(500)


def finish_replay(session):
    while session.replay:
        session.advance(777)


def state(session):
    sim = session.run.simulation
    return sim.time, sim.parameters, sim.opinions.tolist(), sim.couplings(range(50)).tolist()


@pytest.fixture
def session():
    return Session(Limits())


@pytest.mark.parametrize("n_agents", [100, 1500])
def test_rewind_returns_to_exactly_that_state(session, n_agents):
    session.change("n_agents", n_agents)
    states = {}
    for name, value in ("j0", 7), ("delta0", 33.3), ("frozen", True), ("frozen", False), ("i0", 9):
        advance(session, 600)
        session.change(name, value)
        session.spike(2)
        states[session.run.time] = state(session)
    for time in 2400, 1800, 600:
        advance(session, 100)
        abandoned = session.run.time
        session.rewind(time)
        finish_replay(session)
        assert state(session) == states[time]
        assert session.ghosts[-1].end == abandoned
        assert session.run.history.end == time
        assert max(event.at for event in session.run.scenario().events) == time


def test_what_was_done_replays_to_the_same_state(session):
    session.change("theta", "0.5")
    advance(session, 400)
    for value in 3, 4, 5:
        session.change("j0", value)
    session.change("spike_distortion", 0.25)
    session.spike(3)
    advance(session, 50)
    other = Session(Limits())
    other.open(session.run.scenario())
    finish_replay(other)
    assert state(other) == state(session)
    assert len(session.run.scenario().events) == 3  # the paused drag counts once


def test_a_cancelled_or_refused_replay_leaves_the_run():
    session = Session(Limits(max_agents=200, max_replay_work=1000))
    advance(session, 100)
    before = state(session)
    session.open(Scenario(seed=5, duration=900))
    session.advance(4500)
    assert session.replay.progress == 0.5
    session.cancel_replay()
    with pytest.raises(ValueError, match=r"at most [34]\d\d time units of this society of 200"):
        session.open(Scenario(Parameters(n_agents=200), duration=501))
    with pytest.raises(ValueError, match="at most"):  # short slots cost more, whenever they come
        session.open(Scenario(duration=900, events=[Event(1, {"delta0": 0.1})]))
    with pytest.raises(ValueError, match="from 2 to 200 on this server, not 201"):
        session.change("n_agents", 201)
    with pytest.raises(ValueError, match="from 0 to 100, not 101"):
        session.rewind(101)
    assert state(session) == before


def test_restart_keeps_seed_settings_and_script(session):
    session.begin(presets()["persistent"])
    session.change("j0", 4)
    advance(session, 100)
    assert not session.run.parameters.news_on
    session.restart()
    assert session.run.parameters == presets()["persistent"].parameters.replace(j0=4)
    assert session.run.scenario().events == presets()["persistent"].events
    session.restore_defaults()
    assert session.run.parameters == Parameters()


def test_the_live_recall_test_is_the_papers_protocol(session):
    advance(session, 3000)
    session.test_recall()
    advance(session, 400)
    assert np.isnan(session.recall_test.result.simulation).tolist() == [False, True, True]
    advance(session, 600)
    np.testing.assert_allclose(session.recall_test.result, probe(train(Scenario(duration=3000))))


def test_an_intervention_calls_off_the_recall_test(session):
    session.test_recall()
    advance(session, 100)
    session.spike(1)
    assert session.recall_test is None
    assert session.run.scenario().events[-1].at == 100


def test_limits_come_from_the_environment():
    assert Limits.from_environment({"CM_MAX_SPEED": " 250 "}) == Limits(max_speed=250)
    with pytest.raises(ValueError, match=r"CM_MAX_VISITORS .* not 'many'"):
        Limits.from_environment({"CM_MAX_VISITORS": "many"})
