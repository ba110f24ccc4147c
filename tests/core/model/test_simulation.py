import os
import platform
import subprocess
import sys
from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import Parameters, Simulation, Trace
from collective_memory.core.model.trace import join
from support.reference import Reference, cosine, weighted_couplings

ENGINES = ["exact", "low-rank"]


def pair(seed=1, **settings):
    sim = Simulation(Parameters(**settings), seed)
    return sim, Reference(sim.parameters, seed, sim.patterns)


def assert_in_step(sim, reference, duration):
    trace, (m, ties) = sim.run(duration), reference.run(duration)
    np.testing.assert_allclose(trace.m, m, atol=1e-4, rtol=0)
    np.testing.assert_allclose(trace.j_norm / trace.j0, ties, atol=1e-4, rtol=0)
    scale = sim.parameters.j0 / reference.n
    np.testing.assert_allclose(sim.couplings(), reference.couplings(), atol=1e-4 * scale, rtol=0)


@pytest.mark.parametrize("n", [2, 3, 15, 16, 17, 33, 100, 101, 257, 530])
def test_agrees_with_the_reference_at_any_size(n):
    assert_in_step(*pair(n_agents=n, gamma=0.01, delta0=7, theta=0.83, j0=2), 40)


def test_agrees_with_the_reference_through_the_onset_of_recall():
    assert_in_step(*pair(), 1200)


def test_agrees_with_the_reference_at_the_slowest_forgetting():
    assert_in_step(*pair(n_agents=37, gamma=1e-5), 4000)


@pytest.mark.parametrize("engine", ENGINES)
def test_tiny_increments_are_not_rounded_away_near_saturation(engine):
    settings = Parameters(n_agents=20, n_patterns=1, theta=1, i0=50, gamma=0.1)
    sim = Simulation(settings, engine=engine)
    sim.run(60)
    before = abs(sim.couplings()[0, 1]) * 20 / 6
    sim.update(gamma=1e-5)
    sim.run(30_000, sample_every=1000)
    expected = 1 - (1 - before) * np.exp(-0.3)
    assert expected - before > 5e-4
    assert abs(sim.couplings()[0, 1]) * 20 / 6 == pytest.approx(expected, abs=1e-5)


def test_agrees_with_the_reference_under_live_control():
    sim, reference = pair(gamma=0.01, delta0=20)
    for changes in {}, {"j0": 9}, {"frozen": True}, {"news_on": False}, {"frozen": False, "i0": 8}:
        sim.update(**changes)
        reference.settings |= changes
        assert_in_step(sim, reference, 31)
        sim.spike(1, strength=30, duration=2.5)
        reference.spike(1, strength=30, duration=2.5)
        assert_in_step(sim, reference, 10)


@pytest.mark.parametrize("engine", ENGINES)
def test_observables_are_those_of_the_couplings(engine):
    sim = Simulation(Parameters(n_agents=61, gamma=0.01, delta0=15), 3, engine)
    trace, couplings, items = sim.run(107.3), sim.couplings(), sim.patterns
    predicted = 6 * weighted_couplings(items, trace.weights[-1])
    np.testing.assert_allclose(couplings, couplings.T, atol=1e-15)
    assert not couplings.diagonal().any()
    assert trace.m[-1] == pytest.approx(items @ sim.opinions / 61, abs=1e-6)
    assert trace.j_norm[-1] == pytest.approx(np.linalg.norm(couplings), rel=1e-5)
    assert trace.j_norm_theory[-1] == pytest.approx(np.linalg.norm(predicted))
    assert trace.q_theory[-1] == pytest.approx(cosine(couplings, predicted), abs=1e-5)
    hopfield = weighted_couplings(items, 1 / 3)
    assert trace.q_hopfield[-1] == pytest.approx(cosine(couplings, hopfield), abs=1e-5)
    assert trace.ties_hopfield[-1] == pytest.approx(np.linalg.norm(hopfield))
    np.testing.assert_allclose(sim.couplings([40, 2, 7]), couplings[np.ix_([40, 2, 7], [40, 2, 7])])


@given(
    cuts=st.lists(st.integers(1, 599), unique=True, max_size=8),
    every=st.sampled_from([0.1, 1, 7.3]),
    engine=st.sampled_from(ENGINES),
    order=st.sampled_from(["cyclic", "random"]),
)
def test_a_run_is_the_same_however_it_is_cut(cuts, every, engine, order):
    settings = Parameters(n_agents=21, gamma=0.05, delta0=3.37, theta=0.41, order=order)

    def play(steps, sample_every):
        sim, traces = Simulation(settings, 9, engine), []
        for step in sorted({*steps, 123, 400, 600}):
            traces.append(sim.run(step / 10 - sim.time, sample_every))
            if step == 123:
                sim.update(delta0=5.55, j0=3)
            if step == 400:
                sim.spike(2, duration=1.25, distortion=0.2)
        return sim, join(traces)

    (whole_sim, whole), (cut_sim, cut) = play([], 0.1), play(cuts, every)
    np.testing.assert_array_equal(whole_sim.couplings(), cut_sim.couplings())
    rows = np.rint(cut.t * 10).astype(int) - 1
    for name in {field.name for field in fields(Trace)} - {"signal", "opinions", "preferences"}:
        np.testing.assert_array_equal(getattr(whole, name)[rows], getattr(cut, name), name)


def test_samples_fall_on_the_grid_and_on_the_end():
    sim = Simulation()
    assert sim.run(2.5).t.tolist() == [1, 2, 2.5]
    assert sim.run(5, sample_every=3).t.tolist() == [3, 6, 7.5]
    assert sim.run(0).m.shape == (0, 3)
    assert sim.time == 7.5


def test_pressure_acts_at_once_on_frozen_couplings():
    sim = Simulation()
    learnt = sim.run(3000)
    sim.update(frozen=True, news_on=False)
    before, held = sim.couplings(), sim.run(100)
    sim.update(j0=1.5)
    np.testing.assert_allclose(sim.couplings(), before / 4)
    lost = sim.run(200)
    assert held.m[-1, 2] > 0.95
    assert abs(lost.m[-1]).max() < 0.1
    np.testing.assert_array_equal(lost.weights[-1], learnt.weights[-1])


def test_q_is_a_gap_while_there_are_no_couplings():
    assert np.isnan(Simulation(Parameters(frozen=True)).run(3).q_hopfield).all()
    assert np.isnan(Simulation(Parameters(j0=0)).run(3).q_hopfield).all()
    silent = Simulation(Parameters(news_on=False)).run(3)
    assert np.isnan(silent.q_theory).all()
    assert np.isfinite(silent.q_hopfield).all()


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
@pytest.mark.parametrize("engine", ENGINES)
def test_every_corner_stays_finite(engine):
    names = ["j0", "gamma", "i0", "delta0", "theta", "noise_variance"]
    for corner in np.ndindex(*[2] * len(names)):
        values = {n: Parameters.param[n].bounds[k] for n, k in zip(names, corner, strict=True)}
        trace = Simulation(Parameters(n_agents=20, **values), engine=engine).run(30)
        for curve in (
            trace.m,
            trace.m_mean_field,
            trace.ties,
            trace.ties_theory,
            trace.recall_theory,
        ):
            assert abs(curve).max() <= 1 + 1e-6, values


@pytest.mark.parametrize("engine", ENGINES)
def test_noiseless_silence_ends_in_zeros_not_denormals(engine):
    sim = Simulation(Parameters(noise_variance=0, j0=0.5, gamma=0.5), engine=engine)
    sim.run(20)
    sim.update(news_on=False)
    for _ in range(100):
        sim.run(5)
        for array in (part for part in sim._engine._state if getattr(part, "dtype", 0) == "f4"):
            assert (abs(array[array != 0]) >= np.finfo("f4").tiny).all()
    assert not sim.opinions.any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.update(j0=3, theta=2), r"theta .* from 0 to 1, not 2"),
        (lambda s: s.update(gamma=float("nan")), r"gamma .* not nan"),
        (lambda s: s.update(i0="5"), r"i0 .* not '5'"),
        (lambda s: s.update(j0=True), r"j0 .* not True"),
        (lambda s: s.update(frozen=1), "frozen .* true or false"),
        (lambda s: s.update(gama=0.1), "did you mean 'gamma'"),
        (lambda s: s.update(n_agents=50), "n_agents cannot change"),
        (lambda s: s.update(frequencies=[0, 0, 0]), "must not all be zero"),
        (lambda s: s.update(strengths=[1] * 4), "4 entries"),
        (lambda s: s.spike(3), "item .* from 0 to 2, not 3"),
        (lambda s: s.spike(0, duration=-1), "duration .* not -1"),
        (lambda s: s.run(-1), "duration .* not -1"),
        (lambda s: s.run(1, sample_every=0), "sample_every"),
        (lambda s: s.run(1e9, sample_every=0.1), "raise sample_every"),
        (lambda s: s.couplings([1, 1]), "distinct"),
        (lambda s: Simulation(seed=-1), "seed .* not -1"),
        (lambda s: Simulation(engine="fast"), "'exact' or 'low-rank'"),
        (lambda s: Parameters(n_agents=2.5), "n_agents .* whole number"),
    ],
)
def test_a_bad_value_is_named_and_changes_nothing(call, message):
    sim = Simulation()
    with pytest.raises(ValueError, match=message):
        call(sim)
    assert sim.parameters == Parameters()
    np.testing.assert_array_equal(sim.run(5).m, Simulation().run(5).m)


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() != "x86_64", reason="compiles for an older x86 processor")
def test_a_processor_without_avx512_gives_the_same_run(tmp_path):
    target = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": tmp_path}
    program = "from collective_memory.core import *; print(*Simulation().run(990).m[-1])"
    output = subprocess.check_output([sys.executable, "-c", program], env=os.environ | target)
    assert list(map(float, output.split())) == pytest.approx(Simulation().run(990).m[-1], abs=1e-5)
