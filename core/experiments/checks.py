"""Holding measurements against the paper's claims."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from .findings import SOURCES, Average, Check, Estimate, Row, Verdict, grouped, mean

# Where the paper prints no number, as shares of the largest value that its curve reaches.
CLOSE = 0.05
APPROXIMATE = 0.2  # only where the paper itself expects a gap
STANDARD_ERRORS = 3


class Measured(NamedTuple):
    """One quantity by all three methods, ready to be held against a claim."""

    ours: Estimate
    paper: Estimate
    mean_field: Estimate

    @classmethod
    def of(cls, rows: list[Row], average: Average = mean) -> "Measured":
        ours, *theories = (average(rows, source) for source in SOURCES)
        return cls(ours, *(Estimate(theory.value) for theory in theories))

    @classmethod
    def against_our_theory(cls, rows: list[Row]) -> "Measured":
        predicted = Estimate(mean(rows, "theory").value)
        return cls(mean(rows, "simulation"), predicted, Estimate(math.nan))

    def check(self, claim: str, printed: str, rule: str, margin: float) -> Check:
        undecided = math.isnan(margin) or math.isnan(self.ours.error)
        verdict: Verdict = "agrees" if margin >= 0 else "disagrees"
        return Check(claim, printed, *self, rule, "too few runs" if undecided else verdict)

    def finding(self, claim: str) -> Check:
        return Check(claim, "nothing", *self, "", "no verdict")

    @property
    def gap(self) -> float:
        """How far the simulation is from the paper's theory, as a share of the theory."""
        return self.ours.value / self.paper.value - 1

    def margin(self, side: Literal["above", "below"], other: Estimate) -> float:
        """Positive if ours is clearly on that side, and otherwise negative."""
        gap = (self.ours.value - other.value) * (1 if side == "above" else -1)
        return gap - STANDARD_ERRORS * math.hypot(self.ours.error, other.error) or -1

    def equals(self, claim: str, printed: str) -> Check:
        """`printed` is a value ± its error, in the paper's own digits."""
        value, error = map(float, printed.split("±"))
        allowed = STANDARD_ERRORS * math.hypot(error, self.ours.error)
        rule = f"within {STANDARD_ERRORS} combined standard errors"
        return self.check(claim, printed, rule, allowed - abs(self.ours.value - value))

    def near(self, claim: str, printed: str, value: float, allowed: float) -> Check:
        rule = f"within {allowed:g} of {value:.4g}"
        return self.check(claim, printed, rule, allowed - abs(self.ours.value - value))

    def matches_theory(self, claim: str, says: str) -> Check:
        return follows(claim, says, "", {0: self})

    def beyond(
        self, claim: str, side: Literal["above", "below"], what: str, other: Estimate
    ) -> Check:
        rule = f"{side} {other} by over {STANDARD_ERRORS} standard errors"
        return self.check(claim, f"{side} {what}", rule, self.margin(side, other))


Curve: TypeAlias = dict[float, Measured]

_UNMEASURED = Measured(*[Estimate(math.nan, math.nan)] * 3)


def curve(rows: list[Row], x: str, average: Average = mean) -> Curve:
    return {place: Measured.of(group, average) for place, group in grouped(rows, x).items()}


def _worst(badness: dict[float, float]) -> float:
    """A point that cannot be judged is the worst of all, so that it is not passed over."""
    return max(badness, key=lambda x: math.inf if math.isnan(badness[x]) else badness[x])


def follows(
    claim: str, says: str, x: str, points: Curve, level: float | None = None, roughly: bool = False
) -> Check:
    """Every point against the paper's theory, or a level. It shows the worst one.

    `roughly` is for a figure of which the paper says that it agrees only in part.
    """
    if not points:
        return _UNMEASURED.check(claim, says, "", math.nan)
    targets = {at: point.paper.value if level is None else level for at, point in points.items()}
    gaps = {at: points[at].ours.value - target for at, target in targets.items()}
    worst, scale = _worst({at: abs(gap) for at, gap in gaps.items()}), max(targets.values())
    share = abs(gaps[worst]) / scale if scale else math.nan
    rule = f"within {CLOSE:.0%} of {scale:.3g}"
    if x:
        claim += f": largest gap {gaps[worst]:+.3f} ({share:.1%}) at {x} = {worst:g}"
        rule += f", the highest of the curve, at all {len(points)} points"
    else:
        claim += f": gap {gaps[worst]:+.3f} ({share:.1%})"
    rule += f"; approximate within {APPROXIMATE:.0%}" * roughly
    check = replace(points[worst].check(claim, says, rule, CLOSE - share), gap=gaps[worst])
    is_rough = roughly and check.verdict == "disagrees" and share <= APPROXIMATE
    return replace(check, verdict="approximate") if is_rough else check


def stays_below(claim: str, x: str, points: Curve) -> Check:
    """Every point below the paper's theory. It shows the one that is least clearly so."""
    rule = f"below the paper's theory by over {STANDARD_ERRORS} standard errors at every {x}"
    if not points:
        return _UNMEASURED.check(claim, "below its theory", rule, math.nan)
    margins = {place: point.margin("below", point.paper) for place, point in points.items()}
    worst = _worst({place: -margin for place, margin in margins.items()})
    claim += f": least clearly at {x} = {worst:g}, gap {points[worst].gap:+.1%}"
    if failed := [f"{place:g}" for place, margin in margins.items() if margin < 0]:
        claim += f" (not at {', '.join(failed)})"
    return points[worst].check(claim, "below its theory", rule, margins[worst])
