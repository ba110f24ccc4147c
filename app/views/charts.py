"""Charts and tables as messages, for static/dashboard/plots/chart.js."""

import math
from typing import Any, TypedDict, cast

import numpy as np
from scipy.special import erf

from ...core import theory
from ...core.experiments.findings import Chart, Check, Experiment, Findings, Series
from ...core.live.run import Run
from .outcomes import named


def json_ready(value: Any) -> Any:
    """JSON has no NaN and no arrays; null makes a gap just as well."""
    if isinstance(value, dict):
        return {key: json_ready(entry) for key, entry in value.items()}
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [json_ready(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class ChartData(TypedDict):
    """A `Chart`, in which a number that is not finite is None."""

    x_label: str
    y_label: str
    log_x: bool
    log_y: bool
    whole_x: bool
    our_theory: bool
    series: list[Series]
    labels: list[str]
    cells: list[dict[str, float]]


class Results(TypedDict):
    answer: str
    method: str
    chart: ChartData
    second_chart: ChartData | None
    checks: list[list[str]]  # under a row of headings


def chart_message(chart: Chart) -> ChartData:
    fields = {name: getattr(chart, name) for name in ChartData.__annotations__}
    return cast(ChartData, json_ready(fields | {"series": list(map(vars, chart.series))}))


def _check_row(check: Check, our_theory: bool) -> dict[str, object]:
    theories: dict[str, object] = (
        {"Measured": check.ours, "Our theory": check.paper}
        if our_theory
        else {
            "The paper says": check.printed,
            "Ours": check.ours,
            "Paper's theory": check.paper,
            "Mean-field": check.mean_field,
        }
    )
    return {"Quantity": check.claim, **theories, "Verdict": check.verdict, "Rule": check.rule}


def results_message(experiment: Experiment, findings: Findings) -> Results:
    chart, *others = map(chart_message, findings.charts[:2])
    rows = [_check_row(check, chart["our_theory"]) for check in findings.checks]
    return Results(
        answer=findings.answer,
        method=" ".join([experiment.method, *findings.notes]),
        chart=chart,
        second_chart=others[0] if others else None,
        checks=[*map(list, rows[:1]), *(list(map(str, row.values())) for row in rows)],
    )


def fixed_points(run: Run) -> Chart:
    """The graphical solution of m = erf(J0 w m / √(1 + σ²)) for each item."""
    m = np.linspace(0, 1, 41).round(3)
    series = [Series("m", "reference", [0, 1], [0, 1])]
    if run.parameters.n_topics > 1:
        return Chart("agreement m", "no curves: this theory has one topic only", series)
    if run.simulation.theory_off:
        return Chart("agreement m", "no curves: the paper's theory is off for this run", series)
    if len(run.latest.t):
        parameters = run.parameters
        couplings = parameters.j0 * run.latest.weights[-1]
        roots = theory.recall_level(couplings, parameters.noise_variance).tolist()
        for item, (coupling, root) in enumerate(zip(couplings, roots, strict=True)):
            curve = erf(coupling * m / math.sqrt(1 + parameters.noise_variance))
            series.append(Series(named(run, item), "paper", m.tolist(), curve.round(4).tolist()))
            series.append(Series(named(run, item), "printed", [root], [root], [0]))
    return Chart("agreement m", "agreement that the ties give back", series)
