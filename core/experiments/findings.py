"""What an experiment is and what it finds, as plain data for the report and the dashboard."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .recall import Pause

Row: TypeAlias = dict[str, float]
Tables: TypeAlias = dict[str, list[Row]]
Job: TypeAlias = Callable[[Pause], Tables]
Source: TypeAlias = Literal["simulation", "paper", "mean_field", "printed", "reference"]

SOURCES: tuple[Source, ...] = ("simulation", "paper", "mean_field")


class Estimate(NamedTuple):
    value: float
    error: float = 0.0

    def __str__(self) -> str:
        if math.isnan(self.value):
            return "–"
        if not self.error > 0:
            return f"{self.value:.4g}"
        digits = min(5, max(0, 1 - math.floor(math.log10(self.error))))
        return f"{self.value:.{digits}f} ± {self.error:.{digits}f}"


@dataclass(frozen=True)
class Series:
    label: str  # series of one label share a colour
    source: Source
    x: Sequence[float]
    y: Sequence[float]
    error: Sequence[float] | None = None  # if given, the points are drawn too


class Mark(NamedTuple):
    """A moment on the x axis, or a span of it."""

    name: str
    start: float
    end: float
    label: str = ""  # it takes the colour of the series with this label
    narrow: bool = False  # so it needs a stronger colour to be seen


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    whole_x: bool = False
    cells: list[Row] = field(default_factory=list)  # x, y, value, left, right, bottom, top
    marks: list[Mark] = field(default_factory=list)
    our_theory: bool = False  # whether the dashed lines are our theory, and not the paper's

    @property
    def labels(self) -> list[str]:
        """Those that get a colour, in order."""
        return list(dict.fromkeys(s.label for s in self.series if s.source != "reference"))


Verdict: TypeAlias = Literal["agrees", "approximate", "disagrees", "too few runs", "no verdict"]


@dataclass(frozen=True)
class Check:
    """One claim of the paper; or with no verdict, a finding of ours on which it is silent."""

    claim: str  # what was measured
    printed: str  # what the paper says
    ours: Estimate
    paper: Estimate
    mean_field: Estimate
    rule: str
    verdict: Verdict
    gap: float = math.nan  # to the theory, where that is the claim


@dataclass(frozen=True)
class Findings:
    charts: list[Chart]
    checks: list[Check] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # measured, but with no claim to be held against
    answer: str = ""  # one plain sentence, for the dashboard; it is shown once all jobs are done


@dataclass(frozen=True)
class Experiment:
    title: str
    method: str
    jobs: list[Job]
    summarise: Callable[[Tables], Findings]  # also of the jobs finished so far
    work: float  # see live.limits


def gather(results: Iterable[Tables]) -> Tables:
    tables: Tables = defaultdict(list)
    for result in results:
        for name, rows in result.items():
            tables[name] += rows
    return tables


def where(rows: list[Row], **wanted: float) -> list[Row]:
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def grouped(rows: list[Row], key: str) -> dict[float, list[Row]]:
    """By the value of a column, in rising order."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return dict(sorted(groups.items()))


def mean(rows: list[Row], key: str) -> Estimate:
    """With its standard error. It is NaN if any value is, so that no failure is averaged away."""
    values = np.array([row[key] for row in rows])
    if len(values) < 2:
        return Estimate(float(values[0]) if len(values) else math.nan, math.nan)
    return Estimate(float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values))))


def median(rows: list[Row], key: str) -> Estimate:
    """The least value that half of the rows reach, with a bootstrap error."""
    values = np.array([row[key] for row in rows])
    if not len(values):
        return Estimate(math.nan, math.nan)
    draws = np.random.default_rng(0).choice(values, (200, len(values)))
    middle = (len(values) - 1) // 2
    error = np.sort(draws)[:, middle].std() if len(values) > 1 else math.nan
    return Estimate(float(np.sort(values)[middle]), float(error))


Average: TypeAlias = Callable[[list[Row], str], Estimate]


def three_series(label: str, rows: list[Row], x: str, average: Average = mean) -> list[Series]:
    """The simulation and both theories against x, averaged over societies."""
    groups = grouped(rows, x)
    xs, series = list(groups), []
    for source in SOURCES:
        estimates = [average(groups[value], source) for value in xs]
        errors = [e.error for e in estimates] if source == "simulation" else None
        series.append(Series(label, source, xs, [e.value for e in estimates], errors))
    return series


def with_our_theory(label: str, rows: list[Row], x: str) -> list[Series]:
    """As `three_series`, past the paper: rows have a `simulation` and a `theory`."""
    renamed = [row | {"paper": row["theory"], "mean_field": math.nan} for row in rows]
    return three_series(label, renamed, x)[:2]
