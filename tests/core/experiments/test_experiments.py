import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import Parameters, Scenario, theory
from collective_memory.core.experiments import recall_levels
from collective_memory.core.experiments.findings import Estimate, Measured, gather, mean, median
from collective_memory.core.experiments.least_share import first_true, least_share_on_air
from collective_memory.core.experiments.phase_map import phase_map
from collective_memory.core.experiments.recall import carry_on


def carry_out(experiment, jobs=None):
    return experiment.summarise(gather(job(carry_on) for job in jobs or experiment.jobs))


def simulated(findings, label):
    (series,) = (
        s for s in findings.charts[0].series if (s.label, s.source) == (label, "simulation")
    )
    return dict(zip(series.x, series.y, strict=True))


def test_verdicts_follow_from_the_numbers():
    def measured(value, error):
        return Measured(Estimate(value, error), Estimate(1), Estimate(1))

    assert measured(1.14, 0.03).equals("", Estimate(1, 0.04)).agrees is True
    assert measured(1.16, 0.03).equals("", Estimate(1, 0.04)).agrees is False
    assert measured(1, math.nan).equals("", Estimate(1, 0.04)).agrees is None
    assert measured(0.94, 0).matches_theory("").agrees is False
    assert measured(0.8, 0.1).beyond("", "below", "", Estimate(1)).agrees is False
    assert measured(0.6, 0.1).beyond("", "below", "", Estimate(1)).agrees is True
    rows = [{"x": x} for x in (4, 1, 3, 2)]
    assert mean(rows, "x") == pytest.approx((2.5, math.sqrt(5 / 3) / 2))
    assert median(rows, "x").value == 2


@given(st.integers(0, 41), st.integers(0, 41))
def test_the_search_finds_the_threshold_whatever_the_guess(threshold, guess):
    assert first_true(lambda step: step >= threshold, guess, 40) == threshold


def test_table_1_agrees_with_the_paper_at_its_sample_size():
    checks = carry_out(recall_levels.recall_table(100)).checks
    assert [check.verdict for check in checks] == ["agrees"] * 12


def test_theta_min_is_measured_below_the_formula():
    experiment = least_share_on_air(5)
    findings = carry_out(experiment, [job for job in experiment.jobs if job.args[1:] == (5, 100)])
    assert simulated(findings, "I₀ = 5") == {0.01: pytest.approx(0.30, abs=0.03)}


def test_recall_survives_some_distortion_but_not_all():
    recall = simulated(carry_out(recall_levels.recall_against_distortion(4)), "mean over items")
    assert recall[0.15] > 0.95
    assert recall[0.5] < 0.4


def test_recall_fails_with_too_many_items():
    recall = simulated(carry_out(recall_levels.recall_against_items(1)), "J₀ = 6")
    assert recall[2] > 0.99
    assert recall[14] < 0.6


def test_the_phase_map_and_the_papers_boundary():
    (chart,) = carry_out(phase_map(Scenario(Parameters(i0=50)), "theta", "j0")).charts
    assert all(cell["value"] < 0.05 for cell in chart.cells if cell["y"] < 2)
    assert all(cell["value"] > 0.9 for cell in chart.cells if cell["y"] > 6 and cell["x"] > 0.5)
    here, boundary = chart.series
    assert (here.x, here.y) == ([0.7], [6])
    points = [(x, y) for x, y in zip(boundary.x, boundary.y, strict=True) if x < 0.9]
    assert len(points) > 20
    for theta, j0 in points:
        assert theory.theta_min(Parameters(i0=50, j0=j0)) == pytest.approx(theta, abs=0.005)
    with pytest.raises(ValueError, match="different parameters"):
        phase_map(Scenario(), "j0", "j0")
    with pytest.raises(ValueError, match="groups"):
        phase_map(Scenario(Parameters(n_patterns=12)), "j0", "i0")
