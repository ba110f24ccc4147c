from dataclasses import replace

import numpy as np
import pytest

from collective_memory.core import Parameters, Scenario, Simulation
from collective_memory.core.experiments.recall import probe, train
from collective_memory.core.model.simulation import TheoriesOnly
from collective_memory.core.scenarios.presets import presets


def disturb(sim):
    sim.run(50)
    for item, share in (0, 0.2), (2, 0.35), (1, 0.2):
        sim.spike(item, distortion=share)
        trace = sim.run(23)
    return trace


def test_without_noise_it_is_the_simulation():
    trace = disturb(Simulation(Parameters(n_agents=53, noise_variance=0, gamma=0.01, delta0=15)))
    np.testing.assert_allclose(trace.m_mean_field, trace.m, atol=1e-5)
    np.testing.assert_allclose(trace.j_norm_mean_field, trace.j_norm, atol=1e-5)
    np.testing.assert_allclose(trace.q_mean_field, trace.q_hopfield, atol=1e-5)


def test_it_never_reads_the_simulated_state():
    beside, alone = disturb(Simulation()), disturb(TheoriesOnly())
    assert np.isnan(alone.m).all()
    assert np.isfinite(alone.m_mean_field).all()
    np.testing.assert_array_equal(alone.m_mean_field, beside.m_mean_field)


@pytest.mark.parametrize("i0", [1, 5, 50])
def test_it_matches_the_table_protocol(i0):
    settings = Parameters(i0=i0, delta0=70, theta=1)
    recalls = [probe(train(Scenario(settings, seed, 6090))) for seed in range(1, 16)]
    assert np.median([abs(r.simulation - r.mean_field) for r in recalls]) < 0.01


def test_it_follows_the_take_off_that_the_paper_misses():
    traces = [replace(presets()["take-off"], seed=seed).run() for seed in range(1, 8)]
    assert np.median([trace.ties[-1] for trace in traces]) > 0.7
    assert max(trace.ties_theory.max() for trace in traces) < 0.25
    assert np.median([abs(trace.ties - trace.ties_mean_field).max() for trace in traces]) < 0.05


def test_with_too_many_groups_it_switches_off_and_says_why():
    assert Simulation(Parameters(n_agents=2000, n_patterns=7)).mean_field_off is None
    sim = Simulation(Parameters(n_agents=2000, n_patterns=8))
    trace = sim.run(2)
    assert "128 groups" in sim.mean_field_off
    assert np.isnan(trace.m_mean_field).all()
    assert np.isfinite(trace.m).all()
