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
CLOSE = 0.05  # what "matches" is taken to mean, where the paper prints no number
STANDARD_ERRORS = 3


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


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    whole_x: bool = False
    cells: list[Row] = field(default_factory=list)  # x, y, value, left, right, bottom, top

    @property
    def labels(self) -> list[str]:
        """Those that get a colour, in order."""
        return list(dict.fromkeys(s.label for s in self.series if s.source != "reference"))


@dataclass(frozen=True)
class Check:
    """One claim of the paper. `agrees` is None where there are too few numbers to say."""

    claim: str
    printed: str
    ours: Estimate
    paper: Estimate
    mean_field: Estimate
    rule: str
    agrees: bool | None

    @property
    def verdict(self) -> str:
        return {True: "agrees", False: "disagrees", None: "too few runs"}[self.agrees]


@dataclass(frozen=True)
class Findings:
    charts: list[Chart]
    checks: list[Check] = field(default_factory=list)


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
    groups = defaultdict(list)
    for row in rows:
        groups[row[x]].append(row)
    xs, series = sorted(groups), []
    for source in SOURCES:
        estimates = [average(groups[value], source) for value in xs]
        errors = [e.error for e in estimates] if source == "simulation" else None
        series.append(Series(label, source, xs, [e.value for e in estimates], errors))
    return series


class Measured(NamedTuple):
    """One quantity by all three methods, ready to be held against a claim."""

    ours: Estimate
    paper: Estimate
    mean_field: Estimate

    @classmethod
    def of(cls, rows: list[Row], average: Average = mean) -> "Measured":
        ours, *theories = (average(rows, source) for source in SOURCES)
        return cls(ours, *(Estimate(theory.value) for theory in theories))

    def _check(self, claim: str, printed: str, rule: str, margin: float) -> Check:
        undecided = math.isnan(margin) or math.isnan(self.ours.error)
        return Check(claim, printed, *self, rule, None if undecided else margin >= 0)

    def equals(self, claim: str, printed: Estimate) -> Check:
        allowed = STANDARD_ERRORS * math.hypot(printed.error, self.ours.error)
        rule = f"within {STANDARD_ERRORS} combined standard errors"
        return self._check(
            claim, str(printed), rule, allowed - abs(self.ours.value - printed.value)
        )

    def near(self, claim: str, printed: str, value: float, allowed: float) -> Check:
        rule = f"within {allowed:g} of {value:.4g}"
        return self._check(claim, printed, rule, allowed - abs(self.ours.value - value))

    def matches_theory(self, claim: str) -> Check:
        margin = CLOSE * abs(self.paper.value) - abs(self.ours.value - self.paper.value)
        return self._check(
            claim, "as its theory", f"within {CLOSE:.0%} of the paper's theory", margin
        )

    def beyond(
        self, claim: str, side: Literal["above", "below"], what: str, other: Estimate
    ) -> Check:
        gap = (self.ours.value - other.value) * (1 if side == "above" else -1)
        margin = gap - STANDARD_ERRORS * math.hypot(self.ours.error, other.error)
        rule = f"{side} {other} by over {STANDARD_ERRORS} standard errors"
        return self._check(claim, f"{side} {what}", rule, margin if margin else -1)
