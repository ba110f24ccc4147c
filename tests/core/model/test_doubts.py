"""A theory is close to the simulation, or it says why not."""

import warnings

import numpy as np
import pytest

from collective_memory.core import (
    Event,
    Parameters,
    Scenario,
    Signal,
    Simulation,
    Spike,
    TheoryWarning,
    load_scenario,
    recall_test,
    sweep,
)


def said(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = action()
    return result, [str(warning.message) for warning in caught]


def heard_by(share, **settings):
    item = np.resize([1, -1], 100) * (np.arange(100) < 100 * share)
    return Simulation(Parameters(n_patterns=1, theta=1, **settings), patterns=[item])


@pytest.mark.parametrize("name", ["intermittent", "persistent", "periodic", "pictures"])
def test_the_papers_own_runs_warn_of_nothing(name):
    assert said(load_scenario(name).run)[1] == []


def test_mean_field_stops_before_noise_recruits_those_who_hear_nothing():
    sim = heard_by(0.5)
    trace, (warning,) = said(lambda: sim.run(10_000))
    assert trace.ties[-1] > 0.99
    assert np.isnan(trace.ties_mean_field[-1])
    assert np.nanmax(abs(trace.ties - trace.ties_mean_field)) < 0.02
    assert sim.mean_field_off in warning
    assert said(lambda: sim.run(10))[1] == []  # once is enough


def test_the_papers_theory_is_off_for_an_item_that_few_hear_and_mean_field_is_not():
    (sim := heard_by(0.2, j0=3)).run(5000)
    recall, (warning,) = said(lambda: recall_test(sim))
    frame, (in_sweep,) = said(lambda: sweep(sim))
    assert np.isnan([recall.paper[0], frame["recall_theory"][0], frame["j_norm_theory"][0]]).all()
    assert recall.mean_field == pytest.approx(recall.simulation, abs=0.05)
    assert sim.theory_off in warning
    assert sim.theory_off in in_sweep


def test_the_papers_theory_is_off_while_the_ties_hold_news_that_it_does_not_cover():
    sim = Simulation(Parameters(gamma=0.01, i0=0.3))
    with pytest.warns(TheoryWarning, match="weaker than 0.74"):
        assert np.isnan(sim.run(100).ties_theory).all()
    sim.update(i0=20)
    trace = sim.run(500)
    assert sim.theory_off is None
    assert trace.ties_theory[-1] == pytest.approx(trace.ties[-1], abs=0.05)


def test_a_probe_that_is_too_weak_says_so():
    (sim := Simulation(Parameters(i0=50, theta=1))).run(6000)
    sim.update(i0=0)
    weak, (warning,) = said(lambda: recall_test(sim))
    strong, others = said(lambda: recall_test(sim, strength=100))
    assert "strength=" in warning
    assert (weak.simulation.min() < 0.2, strong.simulation.min() > 0.9, others) == (True, True, [])


def random_scenario(dice):
    def maybe(value):
        return value if dice.random() < 0.3 else None

    n, p = int(dice.integers(30, 200)), int(dice.integers(1, 5))
    settings = Parameters(
        n_agents=n,
        n_patterns=p,
        j0=dice.uniform(0, 15),
        i0=10 ** dice.uniform(-1, 1.7),
        gamma=10 ** dice.uniform(-3, -1),
        delta0=10 ** dice.uniform(0, 2),
        theta=dice.uniform(0.1, 1),
        noise_variance=dice.choice([0, 0.01, 0.01, 0.3]),
        order=str(dice.choice(["cyclic", "random"])),
    )
    events = [
        maybe(Event(200, signal=Signal(dice.normal(0, 2, (20, p)), 100))),
        maybe(Event(300, spike=Spike(0, distortion=0.3))),
        maybe(Event(400, cue=dice.choice([-1, 0, 1], n))),
        maybe(Event(500, {"frozen": True, "news_on": False})),
    ]
    own = {name: maybe(dice.choice([0, 0, 2.0], n)) for name in ("bias", "preferences")}
    items = maybe(dice.choice([-1, 0, 1], (p, n)))
    return Scenario(settings, 1, 800, list(filter(None, events)), items=items, **own)


def test_over_all_features_mean_field_is_close_or_says_why_not():
    dice, close = np.random.default_rng(0), 0
    for _ in range(120):
        scenario = random_scenario(dice)
        trace, told = said(scenario.run)
        if not any("Mean-field" in text for text in told):
            assert abs(trace.ties - trace.ties_mean_field).max() < 0.06, scenario
            assert abs(trace.m - trace.m_mean_field).mean() < 0.05, scenario
            close += 1
        assert len(told) <= 1
        off = ~(abs(trace.ties - trace.ties_theory) <= 0.1)
        warned = any("paper's theory" in text for text in told)
        assert off.any() if warned else not off[-1] and off.mean() <= 0.05
    assert close > 60  # the excuse must not be the rule
