"""What a lesson or the story says of its scene: bounds on the mean of a curve over a stretch."""

import math
from typing import Any

from ..model.fields import Number, unknown
from ..model.parameters import DT
from ..model.scenario import Player, Scenario
from ..model.trace import columns

_KEYS = "column", "from", "to", "above", "below"
_BOUND = Number(0, "Bound", bounds=(-1e9, 1e9))


def _check(claim: dict[str, Any], names: list[str], duration: float) -> None:
    for key in claim.keys() - set(_KEYS):
        raise unknown("key", key, _KEYS)
    if claim.get("column") not in names:
        raise unknown("column", claim.get("column"), names)
    for key in "from", "to":
        Number(0, "Time", bounds=(0, duration)).check(key, claim.get(key))
    if not [_BOUND.check(key, claim[key]) for key in ("above", "below") if key in claim]:
        raise ValueError("it needs 'above' or 'below'")


def broken_claims(scene: Scenario, claims: list[dict[str, Any]]) -> list[str]:
    """Plays the scene, and says what is wrong with each claim that is malformed or untrue."""
    trace, broken = Player(scene).advance(scene.duration, DT if scene.duration < 100 else 1), []
    curves = columns(trace)
    for number, claim in enumerate(claims, 1):
        try:
            _check(claim, list(curves), scene.duration)
            if not (during := (trace.t > claim["from"]) & (trace.t <= claim["to"])).any():
                raise ValueError("'to' must be later than 'from', by a time unit or more")
            value = curves[claim["column"]][during].mean()
            if not claim.get("above", -math.inf) < value < claim.get("below", math.inf):
                wanted = " and ".join(f"{k} {claim[k]}" for k in ("above", "below") if k in claim)
                stretch = f"{claim['column']} from {claim['from']} to {claim['to']}"
                raise ValueError(f"{stretch} is {value:.3g}, not {wanted}")
        except ValueError as error:
            broken.append(f"claim {number}: {error}")
    return broken
