"""The paper's figures of single runs: 1, 3 to 7 and 9.

The first society is drawn. Numbers are read off all of them, so that they have errors.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from .. import theory
from ..model.trace import Trace, columns
from ..scenarios.presets import presets
from ..scenarios.scenario import Scenario
from .findings import (
    CLOSE,
    SOURCES,
    Chart,
    Check,
    Experiment,
    Findings,
    Job,
    Measured,
    Row,
    Series,
    Source,
    Tables,
    where,
)
from .recall import RECALLED, Pause, RecallTest

FREEZE = 6090

Reader = Callable[[Scenario, Trace], list[Row]]


def _row(values: tuple[float, ...], **labels: float) -> Row:
    return labels | dict(zip(SOURCES, map(float, values), strict=True))


def _at(trace: Trace, time: float) -> int:
    return int(np.searchsorted(trace.t, time))


def _read_ties(times: tuple[float, ...], _: Scenario, trace: Trace) -> list[Row]:
    return [
        _row(
            (trace.ties[k], trace.ties_theory[k], trace.ties_mean_field[k]),
            t=trace.t[k],
            hopfield=trace.ties_hopfield[k],
            q_hopfield=trace.q_hopfield[k],
            q_theory=trace.q_theory[k],
            q_mean_field=trace.q_mean_field[k],
        )
        for k in (_at(trace, time) for time in times)
    ]


def _society(scenario: Scenario, read: Reader, pause: Pause) -> Tables:
    trace = scenario.run(0.1 if scenario.duration <= 100 else 1)
    label = {"i0": scenario.parameters.i0}
    tables = {"societies": [label | {"seed": scenario.seed} | row for row in read(scenario, trace)]}
    if scenario.seed == 1:
        table = {"t": trace.t} | columns(trace)
        rows = np.column_stack(list(table.values())).tolist()
        tables["curves"] = [label | dict(zip(table, row, strict=True)) for row in rows]
    return tables


def _experiment(
    title: str,
    scenarios: list[Scenario],
    societies: int,
    read: Reader,
    summarise: Callable[[Tables], Findings],
) -> Experiment:
    jobs: list[Job] = [
        partial(_society, replace(scenario, seed=seed), read)
        for scenario in scenarios
        for seed in range(1, societies + 1)
    ]
    s = scenarios[0].parameters
    strengths = ", ".join(f"{scenario.parameters.i0:g}" for scenario in scenarios)
    method = (
        f"p = {s.n_patterns}, J₀ = {s.j0:g}, γ = {s.gamma:g}, I₀ = {strengths}, Δ₀ = {s.delta0:g}, "
        f"θ = {s.theta:g}. One society is drawn; the numbers are means over {societies}."
    )
    return Experiment(title, method, jobs, summarise, len(jobs) * scenarios[0].duration)


def _lines(rows: list[Row], label: str, **keys: str) -> list[Series]:
    times = [row["t"] for row in rows]
    sources: tuple[Source, ...] = (*SOURCES, "reference")
    return [
        Series(label, source, times, [row[keys[source]] for row in rows])
        for source in sources
        if source in keys
    ]


def _ties_lines(rows: list[Row], label: str) -> list[Series]:
    return _lines(rows, label, simulation="ties", paper="ties_theory", mean_field="ties_mean_field")


def _overlap_chart(rows: list[Row], start: float, end: float) -> Chart:
    rows = [row for row in rows if start <= row["t"] <= end]
    series = []
    for k in (1, 2, 3):
        keys = {"simulation": "m", "paper": "recall_theory", "mean_field": "m_mean_field"}
        series += _lines(rows, f"item {k}", **{s: f"{key}_{k}" for s, key in keys.items()})
    return Chart("time", "agreement m", series)


def _couplings(reference: str, times: tuple[float, ...], tables: Tables) -> Findings:
    curves, last = tables["curves"], where(tables["societies"], t=times[-1])
    norms = _ties_lines(curves, "|J| / J₀") + _lines(curves, reference, reference="ties_hopfield")
    shapes = _lines(
        curves, f"against {reference}", simulation="q_hopfield", mean_field="q_mean_field"
    )
    shapes += _lines(curves, "against the theory's J", simulation="q_theory")

    checks = [
        Measured.of(where(tables["societies"], t=t)).matches_theory(f"|J| / J₀ at t = {t:g}")
        for t in times
    ]
    limit = float(np.mean([row["hopfield"] for row in last]))
    claim = f"|J| / J₀ at t = {times[-1]:g}"
    checks.append(Measured.of(last).near(claim, f"≈ {reference}", limit, round(CLOSE * limit, 3)))
    for key, name in ("q_hopfield", reference), ("q_theory", "the theory's J"):
        mean_field = [row["q_mean_field"] if key == "q_hopfield" else math.nan for row in last]
        rows = [_row((row[key], math.nan, q)) for row, q in zip(last, mean_field, strict=True)]
        checks.append(Measured.of(rows).near(f"Q against {name}", "≈ 1", 1, CLOSE))
    return Findings([Chart("time", "|J| / J₀", norms), Chart("time", "Q", shapes)], checks)


def _couplings_figure(
    title: str, preset: str, reference: str, times: tuple[float, ...], societies: int
) -> Experiment:
    scenario = replace(presets()[preset], duration=times[-1], events=())
    read, summarise = partial(_read_ties, times), partial(_couplings, reference, times)
    return _experiment(title, [scenario], societies, read, summarise)


figure_1 = partial(
    _couplings_figure, "Ties under one persistent item", "persistent", "Mattis", (10, 30, 100)
)
figure_4 = partial(
    _couplings_figure, "Ties under periodic news", "periodic", "Hopfield", (1050, FREEZE)
)
figure_7 = partial(
    _couplings_figure, "Ties under news with silences", "intermittent", "Hopfield", (600, 6000)
)


def _read_recall(scenario: Scenario, trace: Trace) -> list[Row]:
    test = RecallTest(scenario.parameters, FREEZE)
    test.observe(trace)
    return [_row(values, item=k) for k, values in enumerate(zip(*test.result, strict=True), 1)]


def figure_3(societies: int) -> Experiment:
    def summarise(tables: Tables) -> Findings:
        windows = (0, 420), (FREEZE - 210, math.inf)
        checks = [
            Measured.of(where(tables["societies"], item=k)).matches_theory(f"Recall of item {k}")
            for k in (1, 2, 3)
        ]
        return Findings([_overlap_chart(tables["curves"], *window) for window in windows], checks)

    title = "Periodic news, then recall with frozen ties"
    return _experiment(title, [presets()["periodic"]], societies, _read_recall, summarise)


def _read_silences(scenario: Scenario, trace: Trace) -> list[Row]:
    """m of item 1 at the end of its silence, in each cycle."""
    slot = scenario.parameters.delta0
    cycles = np.arange(0, scenario.duration, 3 * slot)
    curves = trace.m, trace.recall_theory, trace.m_mean_field
    return [_row(tuple(c[_at(trace, t + slot), 0] for c in curves), cycle=t) for t in cycles]


def _read_onset(scenario: Scenario, trace: Trace) -> list[Row]:
    rows = _read_silences(scenario, trace)
    ours, _, mean_field = (
        next((row["cycle"] for row in rows if row[source] > RECALLED), math.nan)
        for source in SOURCES
    )
    return [_row((ours, theory.t_star(scenario.parameters), mean_field))]


def figure_5(societies: int) -> Experiment:
    def summarise(tables: Tables) -> Findings:
        claim = f"t*: start of the first cycle whose first silence ends with m > {RECALLED}"
        check = Measured.of(tables["societies"]).near(claim, "≈ 600", 600, 150)  # half a cycle
        return Findings([_overlap_chart(tables["curves"], 0, math.inf)], [check])

    title = "News with silences: memory sets in"
    return _experiment(title, [presets()["intermittent"]], societies, _read_onset, summarise)


def figure_6(societies: int) -> Experiment:
    def summarise(tables: Tables) -> Findings:
        early, late = (Measured.of(where(tables["societies"], cycle=t)) for t in (0, 2700))
        checks = [
            early.near("m after the first silence", "of order 1/√N", 0, 0.1),
            late.near("m after a late silence", "≈ 1", 1, CLOSE),
        ]
        charts = [_overlap_chart(tables["curves"], t, t + 300) for t in (0, 2700)]
        return Findings(charts, checks)

    title = "Early and late silences"
    return _experiment(title, [presets()["intermittent"]], societies, _read_silences, summarise)


def figure_9(societies: int) -> Experiment:
    base, strengths = presets()["take-off"], (1, 5, 50)

    def summarise(tables: Tables) -> Findings:
        lines = [
            s for i0 in strengths for s in _ties_lines(where(tables["curves"], i0=i0), f"I₀ = {i0}")
        ]
        weak, strong = (Measured.of(where(tables["societies"], i0=i0)) for i0 in (1, 50))
        checks: list[Check] = [
            weak.matches_theory("Final |J| / J₀ at I₀ = 1"),
            strong.beyond("Final |J| / J₀ at I₀ = 50", "above", "its theory", strong.paper),
        ]
        return Findings([Chart("time", "|J| / J₀", lines)], checks)

    scenarios = [replace(base, parameters=base.parameters.replace(i0=i0)) for i0 in strengths]
    read = partial(_read_ties, (base.duration,))
    return _experiment(
        "Take-off that the paper's theory misses", scenarios, societies, read, summarise
    )
