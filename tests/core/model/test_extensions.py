"""Several topics, and a long history of news."""

import copy
import math
import tracemalloc

import numpy as np
import pytest

from collective_memory.core import Parameters, Simulation, sweep, theory
from collective_memory.core.experiments import long_history
from collective_memory.core.experiments.findings import gather
from collective_memory.core.experiments.recall import PROBE, carry_on
from collective_memory.core.experiments.topic_split import topic_hysteresis
from collective_memory.core.model.scenario import Scenario
from collective_memory.core.theory.capacity import overlap_among
from support.cases import slow_after
from support.reference import Reference

ONE_ITEM = Parameters(n_topics=3, n_patterns=1, theta=1, gamma=0.002)


@pytest.mark.parametrize("engine", ["exact", "low-rank"])
@pytest.mark.parametrize(
    ("n", "topics", "in_news"), [(9, 2, 1), (100, 3, 2), (70, 8, 3), (530, 5, 3)]
)
def test_topics_agree_with_the_reference(engine, n, topics, in_news):
    settings = Parameters(n_agents=n, n_topics=topics, news_topics=in_news, gamma=0.005, delta0=7)
    sim = Simulation(settings.replace(j0=3, theta=1), 3, engine)
    reference = Reference(sim.parameters, 3, sim.patterns)
    for changes in {}, {"frozen": True}, {"frozen": False, "j0": 2}:
        sim.update(**changes)
        reference.settings |= changes
        trace, (m, ties) = sim.run(21), reference.run(21)
        np.testing.assert_allclose(trace.m, m, atol=1e-4, rtol=0)
        np.testing.assert_allclose(trace.ties, ties, atol=1e-4, rtol=0)
        sim.spike(1, strength=20, duration=3)
        reference.spike(1, strength=20, duration=3)
    g = sim.opinions_by_topic
    assert trace.m_by_topic[-1] == pytest.approx(g @ sim.patterns.T / n, abs=1e-5)
    closest = np.tril(abs(g @ g.T) / n, -1).max(axis=1)[1:]
    assert trace.alignment[-1] == pytest.approx(closest.mean(), abs=1e-5)
    assert np.isnan([trace.recall_theory, trace.m_mean_field]).all()


@pytest.mark.parametrize("engine", ["exact", "low-rank"])
@pytest.mark.parametrize("seed", slow_after(1, [1, 2, 3]))
def test_silent_topics_split_after_the_onset_and_outlast_the_pressure(engine, seed):
    sim = Simulation(ONE_ITEM, seed, engine)
    trace = sim.run(1500)
    assert theory.topic_onset(ONE_ITEM) == pytest.approx(295, abs=0.5)
    assert 295 < trace.t[np.argmax(trace.alignment > 0.3)] < 1.2 * 295
    sim.update(j0=2.3)
    level = theory.topic_level(sim.parameters)
    assert sim.run(2000).alignment[-200:].mean() == pytest.approx(level, abs=1e-3)
    assert level == pytest.approx(0.999, abs=5e-4)
    assert Simulation(sim.parameters, seed, engine).run(3000).alignment[-200:].mean() < 0.05


def test_the_theory_of_topics_knows_its_limits():
    assert theory.topic_threshold(ONE_ITEM) == pytest.approx(1.5 * math.sqrt(math.pi * 1.01))
    assert theory.topic_onset(ONE_ITEM.replace(j0=2.3)) == math.inf
    assert theory.topic_level(ONE_ITEM.replace(j0=1)) == 0
    with pytest.warns(UserWarning, match="one item that is always on"):
        theory.topic_onset(Parameters(n_topics=2))
    with pytest.raises(ValueError, match="one topic"):
        theory.t_star(Parameters(n_topics=2))
    with pytest.raises(ValueError, match="news_topics"):
        Parameters(news_topics=2)


def test_threshold_and_hysteresis_are_measured_where_the_theory_has_them():
    experiment = topic_hysteresis(2)
    checks = experiment.summarise(gather(job(carry_on) for job in experiment.jobs)).checks
    assert [check.verdict for check in checks] == ["agrees"] * 2
    assert checks[1].ours.value < 0.7 * checks[0].ours.value


def test_topics_can_be_swept():
    table = sweep(Scenario(ONE_ITEM, duration=600), {"n_topics": [1, 2]}, probe=False)
    assert table["alignment"].tolist() == pytest.approx([math.nan, 1], abs=0.01, nan_ok=True)


def history(n, j0, rate):
    settings = {"n_patterns": 2000, "i0": 100, "delta0": 10, "theta": 1}
    return Parameters(n_agents=n, j0=j0, gamma=rate / (10 * n), **settings)


def test_equal_weights_hold_hopfields_0_138_n():
    kept = [overlap_among(1e4, np.array([1e4]), np.array([load])) for load in (0.1375, 0.1385)]
    assert kept == pytest.approx([0.97, 0], abs=0.01)


@pytest.mark.filterwarnings("ignore:This closed form")
def test_the_best_forgetting_rate_holds_0_049_n_and_a_slow_one_nothing():
    share = {r: theory.items_remembered(history(2000, 1e4, r)) / 2000 for r in (2.9, 6, 8.44, 12)}
    assert share[8.44] == max(share.values()) == pytest.approx(0.049, abs=5e-4)
    assert share[2.9] == 0


def test_the_theory_of_capacity_matches_an_independent_solution():
    cases = [(1000, 2), (1000, 4), (1000, 8.44), (1000, 16), (1000, 40), (100, 16), (30, 40)]
    counts = [theory.items_remembered(history(500, *case)) for case in cases]
    assert counts == [0, 14, 25, 21, 13, 14, 6]
    with pytest.warns(UserWarning, match="n_patterns ≥ 40"):
        theory.items_remembered(Parameters())


def test_probing_at_once_finds_what_probing_in_turn_does():
    sim = long_history.long_history(200, 8.44, 1).simulate()
    items = range(sim.parameters.n_patterns)[::-1][:20]
    at_once, in_turn = long_history.probe_at_once(sim, items, carry_on), []
    for item in items:
        twin = copy.deepcopy(sim)
        twin.update(frozen=True, news_on=False)
        twin.spike(item, 100, PROBE)
        in_turn.append(twin.run(PROBE + long_history.WAIT).m[-1, item])
    assert at_once[:6] == pytest.approx(in_turn[:6], abs=1e-3)
    assert abs((at_once > 0.8).sum() - (np.array(in_turn) > 0.8).sum()) <= 1  # their noise differs
    assert 8 <= (at_once > 0.8).sum() < 20


@pytest.mark.filterwarnings("ignore::collective_memory.core.ToleranceWarning")
@pytest.mark.parametrize("engine", ["exact", "low-rank"])
@pytest.mark.parametrize("gamma", [1e-6, 1])
@pytest.mark.parametrize(("n", "noise"), [(2, 0), (40, 10)])
def test_the_corners_stay_finite(engine, gamma, n, noise):
    settings = Parameters(j0=1e4, n_patterns=2000, i0=100, delta0=0.1, theta=1, gamma=gamma)
    trace = Simulation(settings.replace(n_agents=n, noise_variance=noise), 1, engine).run(20)
    for values in trace.m, trace.ties, trace.ties_theory, trace.recall_theory, trace.stored:
        assert np.isfinite(values).all()


def test_many_items_build_no_square_array_and_choose_the_exact_engine():
    tracemalloc.start()
    Simulation(Parameters(n_patterns=2000, n_agents=200)).run(10)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 8 * 2000**2 / 2
    engines = [Simulation(Parameters(n_agents=2000, n_patterns=p)).engine for p in (64, 65)]
    assert engines == ["low-rank", "exact"]
