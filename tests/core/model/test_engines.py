import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from collective_memory.core import Parameters, Scenario, Simulation, ToleranceWarning
from collective_memory.core.model.engines import TOLERANCE
from collective_memory.core.model.scenario import Player
from collective_memory.core.scenarios.presets import presets
from support.cases import slow_after

CASES = {name: presets()[name] for name in ("persistent", "periodic", "intermittent", "take-off")}
CASES["twelve items"] = Scenario(Parameters(n_agents=300, n_patterns=12, j0=15, delta0=30), 1, 1500)


def both(scenario):
    for engine in "exact", "low-rank":
        sim = Simulation(scenario.parameters, scenario.seed, engine)
        yield sim, Player(scenario, sim).advance(scenario.duration)


@pytest.mark.parametrize("seed", slow_after(1, [1, 2]))
@pytest.mark.parametrize("name", CASES)
def test_low_rank_follows_exact_and_knows_what_it_lost(name, seed):
    (exact, truth), (low_rank, trace) = both(replace(CASES[name], seed=seed))
    assert abs(trace.m - truth.m).max() < 0.01
    assert abs(trace.ties - truth.ties).max() < 0.01
    assert exact.discarded == 0 < low_rank.discarded <= TOLERANCE
    assert low_rank.rank < 60


def test_discarded_bounds_the_real_loss():
    # Without pressure both engines see the same opinions, so K differs by the losses alone.
    settings = Parameters(n_agents=200, j0=0, gamma=0.01, delta0=20, theta=0.3)
    (exact, _), (low_rank, _) = both(Scenario(settings, 1, 320))
    exact.update(j0=1)
    low_rank.update(j0=1)
    loss = np.linalg.norm(exact.couplings() - low_rank.couplings(), 2)
    assert 0 < loss <= low_rank.discarded


@pytest.mark.parametrize("gamma", [1e-3, 1e-5])
def test_a_faint_new_item_is_not_squeezed_out_by_strong_old_ones(gamma):
    old = (1,) * 11
    settings = Parameters(
        n_agents=25_000, n_patterns=12, j0=0, gamma=0.01, delta0=5, theta=1, strengths=(*old, 0)
    )
    sim = Simulation(settings)
    sim.run(180)
    sim.update(gamma=gamma, news_on=False)
    before = sim.run(20).stored[-1, 11]
    sim.spike(11, strength=0.05, duration=100)
    trace = sim.run(100, sample_every=0.1)
    gained = trace.stored[-1, 11] - before * np.exp(-100 * gamma)
    assert gained == pytest.approx(gamma * 0.1 * (trace.m[:, 11] ** 2).sum(), rel=0.1)


def test_it_warns_when_the_tolerance_cannot_be_kept():
    sim = Simulation(
        Parameters(n_agents=400, noise_variance=2, gamma=0.01, i0=0), engine="low-rank"
    )
    with pytest.warns(ToleranceWarning, match="above the tolerance"):
        sim.run(100)
    assert sim.discarded > TOLERANCE


def test_the_engine_is_chosen_by_size():
    """Saved runs do not name their engine, so this boundary must stay where it is."""
    assert Simulation(Parameters(n_agents=1024)).engine == "exact"
    assert Simulation(Parameters(n_agents=1025)).engine == "low-rank"


def test_a_million_agents_build_no_square_array():
    settings = Parameters(n_agents=10**6)
    sim = Simulation(settings)
    tracemalloc.start()
    trace, corner = sim.run(3), sim.couplings(range(50))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 100 * settings.n_agents
    assert trace.m[-1] == pytest.approx(trace.m_mean_field[-1], abs=1e-4)
    assert corner.any()
    with pytest.raises(ValueError, match=r"needs 8,000\.0 GB"):
        sim.couplings()
    with pytest.raises(ValueError, match="low-rank"):
        Simulation(settings, engine="exact")
