"""Holding measurements against the paper's claims."""

import math
from typing import Literal, NamedTuple, TypeAlias

from .findings import SOURCES, Average, Check, Estimate, Row, grouped, mean

CLOSE = 0.05  # what "matches" is taken to mean, where the paper prints no number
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
        return Check(claim, printed, *self, rule, None if undecided else margin >= 0)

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

    def matches_theory(self, claim: str) -> Check:
        claim += "" if math.isnan(self.gap) else f": gap {self.gap:+.1%}"
        rule = f"within {CLOSE:.0%} of the paper's theory"
        return self.check(claim, "as its theory", rule, CLOSE - abs(self.gap))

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


def follows(claim: str, x: str, points: Curve, printed: float | None = None) -> Check:
    """Every point against the paper's theory, or a printed level. It shows the worst one."""
    target = "the paper's theory" if printed is None else f"{printed:g}"
    gaps = {
        place: point.gap if printed is None else point.ours.value / printed - 1
        for place, point in points.items()
    }
    says = "as its theory" if printed is None else f"≈ {target}"
    return _everywhere(claim, says, f"{CLOSE:.0%} of {target}", x, points, gaps, "+.1%")


def follows_in_m(claim: str, x: str, points: Curve) -> Check:
    """As `follows`, for a theory that reaches zero, where a relative gap means nothing."""
    gaps = {place: point.ours.value - point.paper.value for place, point in points.items()}
    within = f"{CLOSE:g} of the paper's theory"
    return _everywhere(claim, "as its theory", within, x, points, gaps, "+.3f")


def _everywhere(
    claim: str, says: str, within: str, x: str, points: Curve, gaps: dict[float, float], style: str
) -> Check:
    rule = f"within {within} at all {len(points)} points"
    if not points:
        return _UNMEASURED.check(claim, says, rule, math.nan)
    worst = _worst({place: abs(gap) for place, gap in gaps.items()})
    claim += f": worst gap {gaps[worst]:{style}} at {x} = {worst:g}"
    if outside := [place for place, gap in gaps.items() if abs(gap) > CLOSE]:
        claim += f" ({len(outside)} outside, from {min(outside):g} to {max(outside):g})"
    return points[worst].check(claim, says, rule, CLOSE - abs(gaps[worst]))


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
