"""The paper's figures of single runs: 1 and 3 to 7.

The first society is drawn. Numbers are read off all of them, so that they have errors.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from .. import theory
from ..model.scenario import Player, Scenario
from ..model.trace import Trace, columns
from ..scenarios.presets import presets
from .checks import CLOSE, Measured, curve, follows
from .findings import (
    SOURCES,
    Chart,
    Experiment,
    Findings,
    Job,
    Mark,
    Row,
    Series,
    Source,
    Tables,
    grouped,
    where,
)
from .recall import RECALLED, Pause, RecallTest, probe

FREEZE = 6090
_FROZEN = Mark("freeze", FREEZE, FREEZE)

Reader = Callable[[Scenario, Trace], list[Row]]


def _row(values: tuple[float, ...], **labels: float) -> Row:
    return labels | dict(zip(SOURCES, map(float, values), strict=True))


def _at(trace: Trace, time: float) -> int:
    return int(np.searchsorted(trace.t, time))


def read_ties(scenario: Scenario, trace: Trace) -> list[Row]:
    """Wherever the paper's closed forms hold: after each slot, or throughout for a single item."""
    step = scenario.parameters.delta0 if scenario.parameters.n_patterns > 1 else 1
    times = np.arange(step, scenario.duration + 0.5, step)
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


def _society(scenario: Scenario, read: Reader, probing: bool, pause: Pause) -> Tables:
    player = Player(scenario)
    trace = player.advance(scenario.duration, 0.1 if scenario.duration <= 100 else 1)
    label = {"i0": scenario.parameters.i0}
    tables = {"societies": [label | {"seed": scenario.seed} | row for row in read(scenario, trace)]}
    if scenario.seed == 1:
        table = {"t": trace.t} | columns(trace)
        rows = np.column_stack(list(table.values())).tolist()
        tables["curves"] = [label | dict(zip(table, row, strict=True)) for row in rows]
    if probing:
        tables["recall"] = [
            _row(values, **label, seed=scenario.seed, item=item)
            for item, values in enumerate(zip(*probe(player, pause), strict=True), 1)
        ]
    return tables


def single_runs(
    title: str,
    scenarios: list[Scenario],
    societies: int,
    read: Reader,
    summarise: Callable[[Tables], Findings],
    probing: bool = False,
) -> Experiment:
    jobs: list[Job] = [
        partial(_society, replace(scenario, seed=seed), read, probing)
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


def ties_lines(rows: list[Row], label: str) -> list[Series]:
    return _lines(rows, label, simulation="ties", paper="ties_theory", mean_field="ties_mean_field")


def _airings(rows: list[Row], item: int) -> list[Mark]:
    """When an item is heard. Each sample tells of the time unit before it."""
    times = np.array([row["t"] for row in rows])
    changes = np.diff([row[f"signal_{item}"] > 0 for row in rows], prepend=False, append=False)
    spans = np.append(times - 1, times[-1])[changes].reshape(-1, 2).tolist()
    return [
        Mark("spike" if start >= FREEZE else "on air", start, end, f"item {item}", start >= FREEZE)
        for start, end in spans
    ]


def _overlap_chart(rows: list[Row], start: float, end: float, *moments: Mark) -> Chart:
    rows = [row for row in rows if start < row["t"] <= end]
    series, marks = [], [mark for mark in moments if start < mark.start <= end]
    for k in (1, 2, 3):
        keys = {"simulation": "m", "paper": "recall_theory", "mean_field": "m_mean_field"}
        series += _lines(rows, f"item {k}", **{s: f"{key}_{k}" for s, key in keys.items()})
        marks += _airings(rows, k)
    return Chart("time", "agreement m", series, marks=marks)


def _q_rows(rows: list[Row], key: str, mean_field: str | None = None) -> list[Row]:
    return [
        _row((row[key], math.nan, row[mean_field] if mean_field else math.nan), t=row["t"])
        for row in rows
    ]


def _couplings(reference: str, end: float, says: str, roughly: bool, tables: Tables) -> Findings:
    curves, rows = tables["curves"], tables["societies"]
    last = where(rows, t=end)
    norms = ties_lines(curves, "|J| / J₀") + _lines(curves, reference, reference="ties_hopfield")
    shapes = _lines(
        curves, f"against {reference}", simulation="q_hopfield", mean_field="q_mean_field"
    )
    shapes += _lines(curves, "against the theory's J", simulation="q_theory")

    limit = float(np.mean([row["hopfield"] for row in last]))
    claim = f"|J| / J₀ at t = {end:g}"
    ending, allowed = Measured.of(last), round(CLOSE * limit, 3)
    checks = [
        follows("|J| / J₀", says, "t", curve(rows, "t"), roughly=roughly),
        # With silences, the paper draws the Hopfield couplings but claims nothing of them.
        ending.finding(claim)
        if roughly
        else ending.near(claim, f"the ties approach {reference}'s", limit, allowed),
    ]
    if "m_2" in curves[0]:  # one item leaves the ties no other shape, so Q ≈ 1 by symmetry
        final = Measured.of(_q_rows(last, "q_hopfield", "q_mean_field"))
        claim, shapes_by_time = (
            f"Q against {reference} at t = {end:g}",
            curve(_q_rows(rows, "q_theory"), "t"),
        )
        checks += [
            final.finding(claim)
            if roughly
            else final.near(claim, "nearly perfect alignment", 1, CLOSE),
            follows("Q against the theory's J", says, "t", shapes_by_time, 1, roughly),
        ]
    marks = [_FROZEN] if end == FREEZE else []
    charts = [
        Chart("time", "|J| / J₀", norms, marks=marks),
        Chart("time", "Q", shapes, marks=marks),
    ]
    return Findings(charts, checks)


def _couplings_figure(
    title: str,
    preset: str,
    reference: str,
    end: float,
    says: str,
    societies: int,
    roughly: bool = False,
) -> Experiment:
    scenario = replace(presets()[preset], duration=end, events=())
    summarise = partial(_couplings, reference, end, says, roughly)
    return single_runs(title, [scenario], societies, read_ties, summarise)


figure_1 = partial(
    _couplings_figure,
    "Ties under one persistent item",
    "persistent",
    "Mattis",
    100,
    "simulation and formula overlap",
)
figure_4 = partial(
    _couplings_figure,
    "Ties under periodic news",
    "periodic",
    "Hopfield",
    FREEZE,
    "the formula is very accurate throughout",
)
figure_7 = partial(
    _couplings_figure,
    "Ties under news with silences",
    "intermittent",
    "Hopfield",
    6000,
    "the formula does well, though not perfectly",
    roughly=True,
)


def _read_recall(scenario: Scenario, trace: Trace) -> list[Row]:
    test = RecallTest(scenario.parameters, FREEZE)
    test.observe(trace)
    return [_row(values, item=k) for k, values in enumerate(zip(*test.result, strict=True), 1)]


def figure_3(societies: int) -> Experiment:
    def summarise(tables: Tables) -> Findings:
        windows = (0, 420), (FREEZE - 210, math.inf)
        checks = [
            Measured.of(where(tables["societies"], item=k)).matches_theory(
                f"Recall of item {k}", "close to its theory"
            )
            for k in (1, 2, 3)
        ]
        charts = [_overlap_chart(tables["curves"], *window, _FROZEN) for window in windows]
        return Findings(charts, checks)

    title = "Periodic news, then recall with frozen ties"
    return single_runs(title, [presets()["periodic"]], societies, _read_recall, summarise)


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
        chart = _overlap_chart(tables["curves"], 0, math.inf, Mark("printed t*", 600, 600))
        notes = [
            f"t* is {onset:g} in {len(rows)} of {societies} societies."
            for onset, rows in grouped(tables["societies"], "simulation").items()
        ]
        return Findings([chart], [check], notes)

    title = "News with silences: memory sets in"
    return single_runs(title, [presets()["intermittent"]], societies, _read_onset, summarise)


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
    return single_runs(title, [presets()["intermittent"]], societies, _read_silences, summarise)
