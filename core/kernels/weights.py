"""The running form of the paper's theory: dw/dt = γ (a − w), integrated exactly."""

import math
from typing import NamedTuple

from .compiler import F64, I64, inlined, kernel
from .signal import END, ITEM, SOURCE, START, STRENGTH

HALF_AGREEMENT = 0.74  # the preference at which g² has fallen to one half

# Places in the state: the latest item, its stage, its steps on air or of tail left, its strength;
# and the weight of all news that the theory does not cover.
LATEST, STAGE, CLOCK, LAST_STRENGTH, UNCOVERED = range(5)
MOST_UNCOVERED = 0.1  # of all that the ties hold
IDLE, ON_AIR, TAIL, HELD = 0.0, 1.0, 2.0, 3.0


class Weights(NamedTuple):
    """L is the items' likeness. Following L w as well makes |J|² = wᵀLw cost p, not p²."""

    state: F64
    w: F64
    l_w: F64
    l_rows: F64  # those of the items that may be active
    row_of: I64  # per item


@inlined
def _relax(s: Weights, active: int, gain: float) -> None:
    for item in range(len(s.w)):
        weight = s.w[item] + gain * ((item == active) - s.w[item])
        s.w[item] = weight if weight > 1e-150 else 0.0
        likeness = s.l_rows[s.row_of[active], item] if active >= 0 else 0.0
        product = s.l_w[item] + gain * (likeness - s.l_w[item])
        s.l_w[item] = product if abs(product) > 1e-150 else 0.0


@inlined
def _through_silence(
    state: F64, weights: F64, span: float, dt: float, j0: float, threshold: float
) -> tuple[int, float]:
    """Which item the society is taken to hold (or −1), and for how much of `span`."""
    item = int(state[LATEST])
    if state[STAGE] == ON_AIR:
        preference = state[LAST_STRENGTH] * -math.expm1(-state[CLOCK] * dt)
        state[STAGE] = TAIL
        state[CLOCK] = math.log(max(1.0, preference / HALF_AGREEMENT)) / dt
    if state[STAGE] == TAIL:
        if state[CLOCK] > 0.0:
            span = min(span, state[CLOCK])
            state[CLOCK] -= span
            return item, span
        state[STAGE] = HELD
    if state[STAGE] == HELD and j0 * weights[item] > threshold:
        return item, span
    state[STAGE] = IDLE
    return -1, span


@inlined
def applies(s: Weights) -> bool:
    total = s.state[UNCOVERED]
    for weight in s.w:
        total += weight
    return bool(s.state[UNCOVERED] <= MOST_UNCOVERED * total)


@kernel
def advance(
    s: Weights,
    airings: F64,
    first_step: int,
    dt: float,
    gamma: float,
    j0: float,
    threshold: float,
    sample_rows: I64,
    out: F64,
) -> None:
    """Follow `airings`, step by step. Sampled rows of `out` get w and wᵀLw, or NaN."""
    state, weights = s.state, s.w
    whole_gain = -math.expm1(-gamma * dt)
    upcoming = 0
    for step in range(len(sample_rows)):
        origin = first_step + step
        done = 0.0
        while done < 1.0:
            while upcoming < len(airings) and airings[upcoming, END] - origin <= done:
                upcoming += 1
            start = airings[upcoming, START] - origin if upcoming < len(airings) else 1.0
            uncovered = False
            if start <= done:
                active = int(airings[upcoming, ITEM])
                until = min(airings[upcoming, END] - origin, 1.0)
                if state[STAGE] != ON_AIR or state[LATEST] != active:
                    state[LATEST], state[STAGE], state[CLOCK] = active, ON_AIR, 0.0
                state[CLOCK] += until - done
                state[LAST_STRENGTH] = airings[upcoming, STRENGTH]
                is_item = airings[upcoming, SOURCE] == active
                uncovered = not is_item or state[LAST_STRENGTH] < HALF_AGREEMENT
            else:
                until = min(start, 1.0)
                active, span = _through_silence(state, weights, until - done, dt, j0, threshold)
                if span < until - done:
                    until = done + span
            span = until - done
            gain = whole_gain if span == 1.0 else -math.expm1(-gamma * dt * span)
            _relax(s, active, gain)
            doubt = state[UNCOVERED] + gain * (uncovered - state[UNCOVERED])
            state[UNCOVERED] = doubt if doubt > 1e-150 else 0.0
            done = until
        if sample_rows[step] >= 0:
            squares = unknown = 0.0 if applies(s) else math.nan
            for item in range(len(weights)):
                out[sample_rows[step], item] = weights[item] + unknown
                squares += weights[item] * s.l_w[item]
            out[sample_rows[step], len(weights)] = squares
