"""The society on a network: its engine against plain loops, and networks as people bring them."""

import copy
import hashlib

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from collective_memory.core import (
    Parameters,
    Simulation,
    load_scenario,
    recall_test,
    save_scenario,
    sweep,
)
from collective_memory.core.live.limits import Limits
from collective_memory.core.model.scenario import Scenario
from support.reference import Reference

KINDS = "random", "communities", "neighbours", "hubs"
QUICK = Parameters(gamma=0.02, delta0=10, n_contacts=12)


def pair(parameters, **own):
    simulation = Simulation(parameters, 3, **own)
    bias, contacts = own.get("bias", 0), simulation.network.toarray()
    return simulation, Reference(parameters, 3, simulation.patterns, bias=bias, contacts=contacts)


def assert_alike(trace, expected):
    np.testing.assert_allclose(trace.m, expected[0], atol=1e-4)
    np.testing.assert_allclose(trace.ties, expected[1], atol=1e-4)


@pytest.mark.parametrize(("kind", "topics"), list(zip(KINDS, (1, 1, 2, 3), strict=True)))
def test_it_follows_the_plain_loop_through_all_that_can_be_done(kind, topics):
    parameters = QUICK.replace(network_kind=kind, n_topics=topics, n_agents=150)
    simulation, plain = pair(parameters, bias=np.linspace(-1, 1, 150))
    assert_alike(simulation.run(120), plain.run(120))
    signal = np.random.default_rng(0).normal(0, 5, (100, 3))
    assert_alike(simulation.run(10, signal=signal), plain.run(10, signal))
    simulation.update(frozen=True)
    plain.settings["frozen"] = True
    for society in simulation, plain:
        society.cue(simulation.patterns[1] * (np.arange(150) < 100), 10, 5)
    assert_alike(simulation.run(20), plain.run(20))
    np.testing.assert_allclose(simulation.couplings(), plain.couplings(), atol=1e-4)


def test_the_steps_of_a_tiny_gamma_are_not_lost_beside_a_full_tie():
    simulation, plain = pair(QUICK.replace(network_kind="random", n_agents=30, gamma=0.2, theta=1))
    assert_alike(simulation.run(30), plain.run(30))
    simulation.update(gamma=1e-5)
    plain.settings["gamma"] = 1e-5
    assert_alike(simulation.run(2000), plain.run(2000))


def test_when_everyone_knows_everyone_it_is_the_exact_engine():
    """A hundred people also have more ties each than fit in one row of the engine."""
    exact = Simulation(QUICK).run(150)
    ours = Simulation(QUICK, network=nx.complete_graph(100)).run(150)
    for name in "m", "ties", "stored", "q_hopfield":
        np.testing.assert_allclose(getattr(ours, name), getattr(exact, name), atol=1e-4)


@given(st.sampled_from(KINDS), st.lists(st.integers(1, 700), min_size=2, max_size=5))
def test_a_run_does_not_depend_on_how_it_is_cut_or_copied(kind, steps):
    whole, cut = (Simulation(QUICK.replace(network_kind=kind, n_agents=37)) for _ in range(2))
    whole.run(sum(steps) / 10, 7)
    for count in steps:
        cut.run(count / 10, 0.3)
        left_behind, cut = cut, copy.deepcopy(cut)
        left_behind.run(1)
    assert (whole.preferences == cut.preferences).all()
    assert (whole.couplings() == cut.couplings()).all()


@pytest.mark.parametrize(
    ("kind", "digest"),
    [
        ("random", "448a19c64fdf"),
        ("communities", "b57ce8b1afa7"),
        ("neighbours", "abb2fab3ab55"),
        ("hubs", "bcdf23efeceb"),
    ],
)
def test_a_seed_gives_the_same_network_for_good(kind, digest):
    network = Simulation(Parameters(n_agents=500, network_kind=kind), seed=7).network
    assert hashlib.sha256(np.packbits(network.toarray() > 0)).hexdigest()[:12] == digest


@given(st.sampled_from(KINDS), st.integers(2, 80), st.integers(1, 100), st.floats(0, 1))
def test_any_settings_give_a_plain_network(kind, n, contacts, mixing):
    parameters = Parameters(n_agents=n, network_kind=kind, n_contacts=contacts, mixing=mixing)
    network = Simulation(parameters).network.toarray()
    assert (network == network.T).all()
    assert not network.diagonal().any()
    assert set(network.flat) <= {0, 1}


def test_each_kind_is_what_its_name_says():
    def network(kind, mixing=0.2):
        return Simulation(Parameters(n_agents=900, network_kind=kind, mixing=mixing)).network

    assert network("random").sum() == network("hubs").sum() == 900 * 20
    assert network("hubs").sum(axis=0).max() > 100 > 45 > network("random").sum(axis=0).max()
    assert 2 * network("communities")[:450, 450:].sum() == 0.2 * 900 * 20
    for mixing in 0, 0.3:
        (y, x), (y2, x2) = (np.divmod(end, 30) for end in network("neighbours", mixing).nonzero())
        assert np.mean(np.hypot(y - y2, x - x2) > 2.3) == pytest.approx(mixing, abs=0.02)


def test_direction_weight_repeats_and_loops_are_dropped_and_labels_kept():
    graph = nx.MultiDiGraph([("b", ("a", 1)), (("a", 1), "b"), ("b", "b"), (3.5, "b"), (3.5, "b")])
    graph.add_edge(3.5, ("a", 1), weight=-4)
    graph.add_node("alone")
    simulation = Simulation(QUICK, network=graph)
    assert simulation.network.toarray().tolist() == [
        [0, 1, 1, 0],
        [1, 0, 1, 0],
        [1, 1, 0, 0],
        [0] * 4,
    ]
    simulation.run(50)
    learnt = simulation.to_networkx()
    assert list(learnt) == list(graph)
    np.testing.assert_allclose(nx.to_numpy_array(learnt), simulation.couplings())
    assert [g for _, g in learnt.nodes(data="opinion")] == simulation.opinions.tolist()


@pytest.mark.parametrize(
    ("own", "cause"),
    [
        ({"network": sparse.eye_array(3, 4)}, "square"),
        ({"network": "karate"}, "NetworkX graph or a matrix"),
        ({"network": np.array([[0, np.nan], [1, 0]])}, "NaN"),
        ({"network": nx.Graph()}, "number of people"),
        ({"network": nx.path_graph(5), "patterns": np.ones((1, 4))}, "4 people.*has 5"),
        ({"network": nx.path_graph(5), "engine": "exact"}, "everyone to know everyone"),
    ],
)
def test_a_network_that_cannot_be_used_is_refused_with_the_cause(own, cause):
    with pytest.raises(ValueError, match=cause):
        Simulation(**own)


@pytest.mark.parametrize("own", [True, False])
def test_such_a_run_saves_as_format_3_and_can_be_tested_and_swept(own, tmp_path):
    parameters = QUICK.replace(gamma=0.005, theta=1, n_patterns=2, i0=20, n_contacts=40)
    if own:
        simulation = Simulation(parameters, network=nx.gnm_random_graph(100, 2000, seed=1))
    else:
        simulation = Simulation(parameters.replace(network_kind="random"))
    trace = simulation.run(500)
    save_scenario(simulation, tmp_path / "run.toml")
    assert "format = 3" in (tmp_path / "run.toml").read_text("utf-8")
    scenario = load_scenario(tmp_path / "run.toml")
    assert (scenario.run().m == trace.m).all()
    assert (recall_test(simulation).simulation > 0.9).all()
    recall = sweep(scenario, vary={"j0": [0.5, 6]}, seeds=[1]).groupby("j0")["recall"].mean()
    assert recall[0.5] < 0.1 < 0.9 < recall[6]


def test_a_link_cannot_ask_for_more_ties_than_the_host_allows():
    dense = Parameters(n_agents=4096, network_kind="random", n_contacts=1000)
    with pytest.raises(ValueError, match="ties"):
        Limits(max_agents=4096).check_scenario(Scenario(dense, duration=1))


def test_a_pandas_table_is_read_by_its_labels():
    graph = nx.florentine_families_graph()
    table = nx.to_pandas_adjacency(graph)
    learnt = Simulation(network=table[sorted(table.columns)]).to_networkx()
    assert set(map(frozenset, learnt.edges)) == set(map(frozenset, graph.edges))
    with pytest.raises(ValueError, match="same people"):
        Simulation(network=table.iloc[1:])
