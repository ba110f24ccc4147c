"""Any signal, a bias and recorded opinions; and a simulation as its own scenario."""

import numpy as np
import pytest
from scipy.special import erf

from collective_memory.core import (
    Cue,
    Event,
    Parameters,
    Scenario,
    Simulation,
    Spike,
    load_scenario,
    save_scenario,
    sweep,
)
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.session import Session
from collective_memory.core.scenarios.links import from_query, to_query
from support.reference import Reference


@pytest.mark.parametrize(("engine", "tolerance"), [("exact", 1e-4), ("low-rank", 5e-3)])
@pytest.mark.parametrize("rows", [1, 7, 300, 1000])
def test_signal_and_bias_agree_with_the_reference(engine, tolerance, rows):
    dice, settings = np.random.default_rng(rows), Parameters(n_agents=70, gamma=0.02, delta0=7)
    news, bias = dice.normal(0, 3, (rows, 3)), dice.normal(0, 1, 70)
    sim = Simulation(settings, 3, engine, bias=bias)
    reference = Reference(settings, 3, sim.patterns, bias=bias)
    for each in sim, reference:
        each.run(5)
        each.spike(1, 4, 2)
    # The mean over each step, from a grid that both rows and steps divide.
    per_step = np.repeat(news, 300, axis=0).reshape(300, rows, 3).mean(axis=1)
    trace, (m, ties) = sim.run(30, signal=news, record=["opinions"]), reference.run(30, per_step)
    assert abs(trace.m - m).max() < tolerance
    assert abs(trace.ties - ties).max() < tolerance
    assert trace.opinions[-1] == pytest.approx(erf(reference.u[0]), abs=10 * tolerance)
    assert abs(sim.run(9).m - reference.run(9)[0]).max() < tolerance  # the schedule is back


def test_recording_changes_nothing_and_gives_each_sample():
    plain, recorded = (
        Simulation().run(20.5, 2),
        Simulation().run(20.5, 2, record=["opinions", "preferences"]),
    )
    assert plain.opinions is None
    assert np.array_equal(plain.m, recorded.m)
    assert recorded.opinions @ Simulation().patterns.T / 100 == pytest.approx(plain.m, abs=1e-6)
    assert erf(recorded.preferences) == pytest.approx(recorded.opinions, abs=1e-6)


def test_without_noise_mean_field_follows_signal_and_zealots():
    sim = Simulation(Parameters(noise_variance=0, gamma=0.02), bias=20.0 * (np.arange(100) < 15))
    trace = sim.run(100, signal=np.sin(np.arange(150).reshape(50, 3) / 9))
    assert trace.m_mean_field == pytest.approx(trace.m, abs=1e-4)
    assert trace.signal.min() < -0.9
    assert (sim.opinions[:15] > 0.99).all()


def steered(dice):
    n, topics = int(dice.integers(20, 60)), int(dice.integers(1, 3))
    own = {
        "preferences": dice.normal(size=(topics, n)),
        "bias": dice.normal(size=n),
        "patterns": dice.choice([-1, 0, 1], (3, n)),
        "engine": "low-rank",
    }
    chosen = {name: value for name, value in own.items() if dice.random() < 0.5}
    sim = Simulation(Parameters(n_agents=n, n_topics=topics, gamma=0.02, delta0=4), 5, **chosen)
    moves = [
        lambda: sim.run(dice.integers(1, 90) / 10),
        lambda: sim.run(
            dice.integers(1, 90) / 10, signal=dice.normal(size=(dice.integers(1, 9), 3))
        ),
        lambda: [sim.run(0.5, signal=dice.normal(size=(1, 3))) for _ in range(3)],
        lambda: sim.update(j0=dice.uniform(0, 9), news_on=bool(dice.integers(2))),
        lambda: sim.spike(1, 5, dice.uniform(0.1, 4), dice.choice([0, 0.3])),
        lambda: sim.cue(dice.choice([-1, 0, 1], n), 3, 2),
    ]
    for move in dice.integers(len(moves), size=12):
        moves[move]()
    return sim


@pytest.mark.parametrize("seed", range(12))
def test_a_simulation_replays_from_its_file_its_link_and_the_page(tmp_path, seed):
    sim = steered(np.random.default_rng(seed))
    save_scenario(sim, path := tmp_path / "run.toml")
    scenario = load_scenario(path)
    assert scenario == sim.scenario()
    assert from_query(to_query(scenario)) == (scenario, [])
    (session := Session(Limits())).open(scenario)
    session.advance(10**6)
    for twin in scenario.simulate(), session.run.simulation:
        assert np.array_equal(twin.opinions_by_topic, sim.opinions_by_topic)
        assert np.array_equal(twin.couplings(), sim.couplings())
    assert sweep(sim, probe=False)["m"].tolist() == pytest.approx(scenario.run().m[-1])


def test_a_run_is_written_in_the_oldest_format_that_holds_it(tmp_path):
    def version(sim):
        save_scenario(sim, tmp_path / "run.toml")
        return (tmp_path / "run.toml").read_text().splitlines()[0]

    sim = Simulation()
    sim.run(3)
    assert version(sim) == "format = 1"
    for _ in range(6000):
        sim.run(0.1, signal=[[1, 0, 0]])
    assert (version(sim), len(sim.scenario().events)) == ("format = 3", 1)
    assert version(Simulation(preferences=np.ones(100))) == "format = 3"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"signal": np.ones((3, 50))}, r"shape \(rows, 3\).*try signal.T"),
        ({"signal": [[1, np.nan, 0]]}, "signal must lie within"),
        ({"signal": "loud"}, "signal must be numbers"),
        ({"record": ["opinion"]}, "did you mean 'opinions'"),
        ({"signal": [[1, 0, 0]], "sample_every": 0}, "sample_every"),
    ],
)
def test_a_refused_run_changes_nothing(arguments, message):
    with pytest.raises(ValueError, match=message):
        (sim := Simulation()).run(10, **arguments)
    assert sim.scenario() == Scenario()


def test_what_is_plainly_meant_is_accepted():
    assert Event(10, spike=1) == Event(10, spike=Spike(1))
    assert Event(10, spike=0).spike == Spike(0)
    assert Event(10, cue=np.array([1, -1])) == Event(10, cue=Cue([1, -1]))
    assert Scenario({"j0": 3}) == Scenario(Parameters(j0=3))
    with pytest.warns(UserWarning, match="3 people with 100 items.*patterns.T"):
        assert Simulation(patterns=np.ones((100, 3))).parameters.n_agents == 3


def test_a_trace_is_drawn_on_given_axes_with_mean_field():
    from matplotlib.figure import Figure

    axes = (figure := Figure()).subplots()
    assert Simulation().run(50).plot(ax=axes) is figure
    assert [line.get_linestyle() for line in axes.lines] == ["-"] * 3 + [":"] * 3
