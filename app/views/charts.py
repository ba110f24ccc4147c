"""Charts and tables as messages, for static/plots/chart.js."""

import math
from typing import Any

import numpy as np
from scipy.special import erf

from ...core import theory
from ...core.experiments.findings import Chart, Experiment, Findings, Series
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


def chart_message(chart: Chart) -> Any:
    series = [vars(entry) for entry in chart.series]
    return json_ready(vars(chart) | {"series": series, "labels": chart.labels})


def findings_message(experiment: Experiment, findings: Findings) -> dict[str, Any]:
    checks = [
        [c.claim, c.printed, str(c.ours), str(c.paper), str(c.mean_field), c.verdict, c.rule]
        for c in findings.checks
    ]
    chart, *others = map(chart_message, findings.charts[:2])
    return {
        "title": experiment.title,
        "method": " ".join([experiment.method, *findings.notes]),
        "chart": chart,
        "second_chart": others[0] if others else None,
        "checks": checks,
    }


def fixed_points(run: Run) -> Chart:
    """The graphical solution of m = erf(J0 w m / √(1 + σ²)) for each item."""
    m = np.linspace(0, 1, 41).round(3)
    series = [Series("m", "reference", [0, 1], [0, 1])]
    if run.parameters.n_topics > 1:
        return Chart("agreement m", "no curves: this theory has one topic only", series)
    if len(run.latest.t):
        parameters = run.parameters
        couplings = parameters.j0 * run.latest.weights[-1]
        roots = theory.recall_level(couplings, parameters.noise_variance).tolist()
        for item, (coupling, root) in enumerate(zip(couplings, roots, strict=True)):
            curve = erf(coupling * m / math.sqrt(1 + parameters.noise_variance))
            series.append(Series(named(run, item), "paper", m.tolist(), curve.round(4).tolist()))
            series.append(Series(named(run, item), "printed", [root], [root], [0]))
    return Chart("agreement m", "agreement that the ties give back", series)
