import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erf

from collective_memory.core import Parameters, Simulation, theory

TABLE = Parameters(i0=50, delta0=70, theta=1)
SETTINGS = st.builds(
    Parameters,
    n_agents=st.just(4),
    n_patterns=st.integers(1, 5),
    j0=st.floats(0.5, 12),
    gamma=st.floats(1e-4, 5e-3),
    i0=st.floats(1, 50),
    delta0=st.integers(5, 100),
    theta=st.floats(0.05, 1),
)


def test_the_papers_numbers():
    weights = theory.periodic_weights(TABLE, 6090)
    assert weights == pytest.approx([0.309588, 0.332036, 0.356111], abs=1e-6)
    levels = theory.recall_level(6 * theory.limit_weights(TABLE), 0.01)
    assert levels == pytest.approx([0.9905, 0.9948, 0.9973], abs=5e-5)
    assert theory.critical_coupling(0.01) / 6 == pytest.approx(0.148, abs=5e-4)
    assert theory.t_star(Parameters()) == pytest.approx(508.5, abs=0.05)
    least = [theory.theta_min(Parameters(i0=i0)) for i0 in (1, 5, 50)]
    assert least == pytest.approx([0.389, 0.373, 0.350], abs=5e-4)


@pytest.mark.parametrize(
    ("j0", "i0", "gamma", "variance", "m"),
    [(0.5, 0.5, 0.1, 0.01, 0.61369), (1, 0.3, 0.1, 0.5, 0.29818), (2, 0, 1e-3, 0.01, 0.99434)],
)
def test_stationary_overlap(j0, i0, gamma, variance, m):
    parameters = Parameters(j0=j0, i0=i0, gamma=gamma, noise_variance=variance)
    parameters = parameters.replace(n_patterns=1, theta=1)
    assert theory.stationary_overlap(parameters) == pytest.approx(m, abs=1e-5)


def test_memory_sustains_itself_only_above_a_pressure_of_1_6():
    assert theory.stationary_overlap(Parameters(j0=1.58, i0=0)) == 0
    assert theory.stationary_overlap(Parameters(j0=1.62, i0=0)) > 0.8


def test_recall_level_is_the_stable_root_and_starts_at_the_threshold():
    couplings = theory.critical_coupling(0.3) * (1 + np.geomspace(1e-6, 100, 500))
    m = theory.recall_level(couplings, 0.3)
    np.testing.assert_allclose(m, erf(couplings * m / math.sqrt(1.3)), rtol=1e-10)
    assert (m > 0).all()
    assert theory.recall_level([0, 0.999 * couplings[0]], 0.3).tolist() == [0, 0]


def test_periodic_weights_are_the_integral_also_within_a_cycle():
    t, s = 70 * 11, np.arange(0.005, 70 * 11, 0.01)
    integral = np.bincount((s // 70 % 3).astype(int), 1e-3 * np.exp(-1e-3 * (t - s)) * 0.01)
    assert theory.periodic_weights(TABLE, t) == pytest.approx(integral)
    assert theory.periodic_weights(TABLE, t).sum() == pytest.approx(theory.coupling_growth(t, 1e-3))
    with pytest.raises(ValueError, match="whole number of slots"):
        theory.periodic_weights(TABLE, 100)


def test_limit_weights_have_the_corrected_first_order_term():
    excess = 3 * theory.limit_weights(TABLE.replace(gamma=1e-6)) - 1
    assert excess / 70e-6 == pytest.approx([-1, 0, 1], abs=1e-3)


def test_edges_are_answers_not_nan():
    assert theory.theta_prime(Parameters(i0=0.5)) == 0
    assert theory.theta_prime(Parameters(i0=50, delta0=2, theta=0.75)) == 0.25
    assert theory.t_star(Parameters(j0=50)) == 0
    assert theory.t_star(Parameters(theta=0.1)) == theory.t_star(Parameters(j0=0)) == math.inf
    assert theory.theta_min(Parameters(j0=2)) is theory.theta_min(Parameters(j0=0)) is None
    assert np.isfinite(theory.limit_weights(Parameters(gamma=1, delta0=10_000, theta=1))).all()
    assert theory.hopfield_norm(np.ones((1, 100))) == pytest.approx(math.sqrt(0.99))


@given(SETTINGS)
def test_theta_min_is_where_t_star_begins_to_exist(parameters):
    least = theory.theta_min(parameters)
    if least is None:
        assert theory.t_star(parameters.replace(theta=1)) == math.inf
    else:
        assert theory.t_star(parameters.replace(theta=least * 0.9999)) == math.inf
        assert theory.t_star(parameters.replace(theta=min(1, least * 1.0001))) < math.inf


@given(SETTINGS)
def test_the_running_form_equals_the_closed_forms_at_each_cycles_end(parameters):
    cycle = parameters.n_patterns * parameters.delta0
    if parameters.n_patterns == 1 and parameters.theta + theory.theta_prime(parameters) >= 1:
        parameters = parameters.replace(theta=1)
    trace = Simulation(parameters).run(12 * cycle, sample_every=cycle)
    closed = [theory.intermittent_weights(parameters, t) for t in trace.t]
    np.testing.assert_allclose(trace.weights, closed, atol=1e-9)


def test_the_running_form_follows_a_spike_its_tail_and_its_hold():
    sim = Simulation(Parameters(news_on=False, gamma=0.01))
    sim.spike(1, strength=20, duration=3)
    held = 3 + math.log(20 * (1 - math.exp(-3)) / 0.74)
    expected = (1 - math.exp(-0.01 * held)) * math.exp(-0.01 * (50 - held))
    assert sim.run(50).weights[-1] == pytest.approx([0, expected, 0])

    sim.spike(2, strength=20, duration=30)
    assert sim.run(100).weights[-1, 2] == pytest.approx(1 - math.exp(-1))
    sim.update(j0=1)  # now below the threshold, so the hold ends
    assert sim.run(100).weights[-1, 2] == pytest.approx((1 - math.exp(-1)) * math.exp(-1))


@pytest.mark.parametrize("formula", [theory.t_star, theory.theta_min, theory.limit_weights])
@pytest.mark.parametrize(
    "changes",
    [
        {"strengths": [0.01] * 3},
        {"strengths": [1, 1, 0.5]},
        {"order": "random"},
        {"frozen": True},
        {"news_on": False},
    ],
)
def test_a_closed_form_refuses_what_it_does_not_cover(formula, changes):
    with pytest.raises(ValueError, match=next(iter(changes))):
        formula(TABLE.replace(**changes))


def test_a_closed_form_counts_even_strengths_and_names_what_it_sets_aside():
    assert theory.t_star(Parameters(strengths=[2] * 3)) == theory.t_star(Parameters(i0=10))
    with pytest.warns(UserWarning, match="ignores theta"):
        theory.periodic_weights(Parameters(), 300)
    with pytest.warns(UserWarning, match="pictures overlap"):
        theory.t_star(Parameters(pattern_kind="pictures"))
