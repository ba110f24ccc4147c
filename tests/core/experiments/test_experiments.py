import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import Parameters, Scenario, theory
from collective_memory.core.experiments import recall_levels
from collective_memory.core.experiments.checks import Measured, follows
from collective_memory.core.experiments.findings import Estimate, gather, mean, median
from collective_memory.core.experiments.least_share import first_true, least_share_on_air
from collective_memory.core.experiments.paper import EXHIBITS
from collective_memory.core.experiments.phase_map import phase_map
from collective_memory.core.experiments.recall import best_recall, carry_on, probe, train
from collective_memory.core.experiments.reproduce import choose_exhibits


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

    assert measured(1.14, 0.03).equals("", "1 ± 0.04").verdict == "agrees"
    assert measured(1.16, 0.03).equals("", "1 ± 0.04").verdict == "disagrees"
    assert measured(1, math.nan).equals("", "1 ± 0.04").verdict == "too few runs"
    assert measured(0.94, 0).matches_theory("", "").verdict == "disagrees"
    assert measured(0.8, 0.1).beyond("", "below", "", Estimate(1)).verdict == "disagrees"
    assert measured(0.6, 0.1).beyond("", "below", "", Estimate(1)).verdict == "agrees"
    rows = [{"x": x} for x in (4, 1, 3, 2)]
    assert mean(rows, "x") == pytest.approx((2.5, math.sqrt(5 / 3) / 2))
    assert median(rows, "x").value == 2


@given(st.integers(0, 41), st.integers(0, 41))
def test_the_search_finds_the_threshold_whatever_the_guess(threshold, guess):
    assert first_true(lambda step: step >= threshold, guess, 40) == threshold


@pytest.mark.slow
def test_table_1_agrees_with_the_paper_at_its_sample_size():
    checks = carry_out(recall_levels.recall_table(100)).checks
    assert [check.verdict for check in checks] == ["agrees"] * 9


def test_theta_min_is_measured_below_the_formula():
    experiment = least_share_on_air(5)
    findings = carry_out(experiment, [job for job in experiment.jobs if job.args[1:] == (5, 100)])
    assert simulated(findings, "I₀ = 5") == {0.01: pytest.approx(0.30, abs=0.03)}


def test_recall_survives_some_distortion_but_not_all():
    recall = simulated(carry_out(recall_levels.recall_against_distortion(4)), "mean over items")
    assert recall[0.15] > 0.95
    assert recall[0.5] < 0.4


def test_recall_fails_with_too_many_items():
    experiment = recall_levels.recall_against_items(1)
    jobs = [job for job in experiment.jobs if job.args[2] in (2, 14)]
    recall = simulated(carry_out(experiment, jobs), "J₀ = 6")
    assert recall[2] > 0.99
    assert recall[14] < 0.6


@pytest.mark.slow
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


def test_a_curve_is_judged_by_its_worst_point():
    points = {
        t: Measured(Estimate(value), Estimate(1), Estimate(1))
        for t, value in {1: 1.0, 2: 0.92, 3: 1.04}.items()
    }
    check = follows("x", "", "t", points)
    assert (check.verdict, check.ours.value) == ("disagrees", 0.92)
    assert "largest gap -0.080 (8.0%) at t = 2" in check.claim
    assert follows("x", "", "t", points, roughly=True).verdict == "approximate"
    assert follows("x", "", "t", points, level=1.3, roughly=True).verdict == "disagrees"


def test_figure_2_puts_the_measured_ties_into_the_papers_equation():
    experiment = EXHIBITS["2"].build(3)
    jobs = [job for job in experiment.jobs if job.args[1] in (3.0, 3.3, 4.0)]
    (line,) = (s for s in carry_out(experiment, jobs).charts[0].series if s.source == "paper")
    assert line.label == "frozen ties"
    assert line.y == pytest.approx([0, 0.54, 0.90], abs=0.06)


def test_figure_7_is_checked_between_its_ends():
    check = carry_out(EXHIBITS["7"].build(6)).checks[0]
    assert check.gap == pytest.approx(-0.029, abs=0.003)
    assert check.verdict != "disagrees"
    assert "at all 60 points" in check.rule


@pytest.mark.slow
def test_figure_9_measures_retrieval_and_gives_shares():
    findings = carry_out(EXHIBITS["9"].build(4))
    best = [check for check in findings.checks if "best item" in check.claim]
    assert {check.verdict for check in best} == {"no verdict"}
    assert [check.ours.value > 0.95 for check in best] == [True, False]
    assert findings.checks[0].verdict == "approximate"
    assert "4 of 4 societies take off" in findings.notes[-1]


def test_figure_3_marks_what_its_caption_mentions():
    charts = carry_out(EXHIBITS["3"].build(1)).charts
    assert {mark.name for chart in charts for mark in chart.marks} == {"freeze", "spike", "on air"}


def test_a_mirror_state_counts_as_recall():
    recall = probe(train(Scenario(Parameters(i0=1, delta0=500, theta=0.27), 1, 10_500)))
    assert recall.simulation.max() < 0.4 < best_recall(recall.simulation)


@pytest.mark.parametrize(
    ("words", "keys"),
    [(["Fig 8"], ["8"]), (["Fig.", "8", "Table", "1"], ["table1", "8"]), (["1-3"], list("123"))],
)
def test_figures_are_chosen_as_people_name_them(words, keys):
    assert choose_exhibits(words) == keys
