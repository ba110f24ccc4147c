"""Own items, cues and starts, against the plain reference."""

import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import Parameters, Simulation, load_scenario, recall_test, sweep
from support.reference import Reference, cosine, weighted_couplings

ENGINES = ["exact", "low-rank"]


def gappy(seed, p, n):
    patterns = np.random.default_rng(seed).choice([-1, 0, 1], (p, n), p=[0.4, 0.2, 0.4])
    patterns[:, 0] = 1
    return patterns


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("n", [7, 100, 600])
def test_zeros_cues_and_a_chosen_start_agree_with_the_reference(engine, n):
    dice, patterns = np.random.default_rng(n), gappy(n, 3, n)
    start = dice.normal(size=n)
    settings = Parameters(gamma=0.01, delta0=10, theta=1)
    sim = Simulation(settings, 2, engine, patterns=patterns, preferences=start)
    reference = Reference(sim.parameters, 2, patterns)
    reference.u[0] = start
    np.testing.assert_allclose(sim.preferences, start, atol=1e-6)
    for _ in range(3):
        trace, (m, ties) = sim.run(30), reference.run(30)
        np.testing.assert_allclose(trace.m, m, atol=1e-4, rtol=0)
        np.testing.assert_allclose(trace.ties, ties, atol=1e-4, rtol=0)
        signs = dice.integers(-1, 2, n)
        sim.cue(signs, strength=8, duration=4)
        reference.cue(signs, 8, 4)
        assert (sim.on_air, sim.active_spike) == (None, None)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("p", [3, 70])
def test_observables_are_those_of_the_couplings(engine, p):
    items = gappy(1, p, 600)
    sim = Simulation(Parameters(gamma=0.01, delta0=3, theta=1), 1, engine, patterns=items)
    trace, couplings = sim.run(50.3), sim.couplings()
    stored = np.einsum("ki,ij,kj->k", items, couplings, items) / abs(items).sum(1) * 600 / 599
    assert trace.memory[-1] == pytest.approx(stored, abs=1e-5)
    hopfield = weighted_couplings(items, np.ones(p))
    assert trace.q_hopfield[-1] == pytest.approx(cosine(couplings, hopfield), abs=1e-5)
    assert np.isnan(trace.ties_theory).all()  # it assumes that all hear each item

    sim = Simulation(sim.parameters, 1, engine)
    trace = sim.run(50.3)
    predicted = weighted_couplings(sim.patterns, trace.weights[-1])
    assert trace.ties_theory[-1] == pytest.approx(np.linalg.norm(predicted))
    assert trace.q_theory[-1] == pytest.approx(cosine(sim.couplings(), predicted), abs=1e-5)


@given(st.integers(0, 1000), st.integers(1, 3), st.integers(2, 40))
def test_without_noise_mean_field_is_the_simulation(seed, p, n):
    dice, settings = np.random.default_rng(seed), Parameters(noise_variance=0, gamma=0.02, delta0=5)
    start = dice.choice([-1, 0.5], n)
    sim = Simulation(settings.replace(j0=1), patterns=gappy(seed, p, n), preferences=start)
    sim.run(10)
    sim.cue(dice.integers(-1, 2, n))
    trace = sim.run(20)
    np.testing.assert_allclose(trace.m_mean_field, trace.m, atol=1e-4)


def test_mean_field_says_when_a_start_makes_too_many_groups():
    assert "100 groups" in Simulation(preferences=np.arange(100) + 1).mean_field_off


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"patterns": [1, -1]}, "shape"),
        ({"patterns": [[1, -1], [1]]}, "rows differ"),
        ({"patterns": [[1, 0.5]]}, r"\[0, 1\] is 0.5"),
        ({"patterns": [[1, np.nan]]}, "nan"),
        ({"patterns": [["yes", "no"]]}, "yes"),
        ({"patterns": [[True, False]]}, "truth values"),
        ({"patterns": [[1, 1], [0, 0]]}, "nobody hears item 2"),
        ({"preferences": np.zeros(99)}, r"\(100,\)"),
        ({"preferences": np.full(100, np.inf)}, "inf"),
    ],
)
def test_bad_arrays_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        Simulation(**arguments)


def test_arrays_in_and_out_are_copies_and_a_bad_cue_changes_nothing():
    patterns = gappy(0, 2, 30)
    sim = Simulation(patterns=patterns)
    twin = copy.deepcopy(sim)
    for array in patterns, sim.patterns, sim.preferences, sim.opinions, sim.opinions_by_topic:
        array[:] = 1
    with pytest.raises(ValueError, match="29 signs for 30 people"):
        sim.cue(np.ones(29))
    assert np.array_equal(sim.run(20).m, twin.run(20).m)


def test_the_recall_test_leaves_the_society_as_it_was():
    sim = load_scenario("intermittent").simulate()
    twin, recall = copy.deepcopy(sim), recall_test(sim)
    assert recall.simulation == pytest.approx(recall.mean_field, abs=0.01)
    assert recall.paper.min() > 0.95
    assert np.array_equal(sim.run(50).m, twin.run(50).m)
    with pytest.warns(UserWarning, match="do not hear every item"):
        recall_test(Simulation(patterns=gappy(0, 2, 30)))


def test_a_trace_as_a_table_a_figure_and_a_line():
    trace = load_scenario("periodic").run()
    assert np.array_equal(trace.to_pandas()["m_2"], trace.m[:, 1])
    assert trace.plot([r"$\oops$"])._repr_png_().startswith(b"\x89PNG")
    assert len(repr(trace)) < 80
    with pytest.raises(FileNotFoundError, match="did you mean 'periodic'"):
        load_scenario("periodc")


def test_a_sweep_from_python():
    table = sweep("intermittent", vary={"j0": np.array([1, 6])}, seeds=range(2))
    assert table["seed"].tolist() == ([0] * 3 + [1] * 3) * 2
    assert table.groupby("j0")["recall"].mean().round().tolist() == [0, 1]
    with pytest.raises(ValueError, match="list of values"):
        sweep("periodic", {"j0": 2})
    with pytest.raises(ValueError, match="own items"):
        sweep("house-votes", {"n_agents": [50]})


def test_the_house_votes_melt_into_one_divide_close_to_the_parties():
    scenario = load_scenario("house-votes")
    sim, democrat = scenario.simulate(), np.array(scenario.items.groups) == "Democrat"
    for vote in range(16):
        sim.spike(vote, strength=20)
        sim.run(110)
        share = ((sim.opinions > 0) == democrat).mean()
        assert 0.865 < max(share, 1 - share) < 0.895
