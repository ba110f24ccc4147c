import networkx as nx
import numpy as np
import pytest

from collective_memory.core import Simulation, theory
from collective_memory.core.experiments.contacts import bridges, levels_on_networks
from collective_memory.core.experiments.findings import gather
from collective_memory.core.experiments.recall import carry_on

CRITICAL = np.sqrt(np.pi * 1.01) / 2


@pytest.mark.parametrize(
    ("graph", "largest"),
    [(nx.star_graph(100), 10), (nx.cycle_graph(60), 2), (nx.petersen_graph(), 3)],
)
def test_the_threshold_follows_the_largest_eigenvalue(graph, largest):
    reach = 2 * graph.number_of_edges() / len(graph) + 1
    threshold = theory.network_threshold(Simulation(network=graph))
    assert threshold == pytest.approx(CRITICAL * reach / largest, rel=1e-4)


def test_without_contacts_nothing_is_held():
    assert theory.network_threshold(Simulation(network=nx.empty_graph(5))) == np.inf


def test_where_all_have_equally_many_contacts_the_level_is_the_papers():
    simulation, couplings = Simulation(network=nx.cycle_graph(60)), np.array([1, 1.5, 2, 6])
    expected = theory.recall_level(couplings * 2 / 3, 0.01)
    np.testing.assert_allclose(theory.network_level(simulation, couplings), expected, atol=1e-4)


def test_the_mixing_that_ends_echo_chambers():
    ends = [theory.echo_chamber_mixing(coupling) for coupling in (0.5, 1.5, 2, 4)]
    assert ends == pytest.approx([0, 0.150, 0.216, 0.332], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("experiment", [levels_on_networks(2), bridges(2, contacts=(400,))])
def test_the_simulation_bears_the_theory_out(experiment):
    findings = experiment.summarise(gather(job(carry_on) for job in experiment.jobs))
    assert {check.verdict for check in findings.checks} == {"agrees"}
