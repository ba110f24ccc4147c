"""The mean-field step, in float64, on groups of agents who hear the same news."""

import math
from typing import NamedTuple

from .compiler import F64, I64, inlined, kernel
from .society import Rates

_NOTICEABLE = 0.03  # an opinion


class Groups(NamedTuple):
    n_agents: int
    shares: F64  # (groups,)
    signs: F64  # (groups, p + 1): each item, then the cue
    likeness: F64  # (groups, groups): Σ ξ_a ξ_b over the items
    u: F64
    g: F64
    memory: F64  # K, (groups, groups)
    field: F64  # scratch
    bias: F64
    unrest: F64  # (1,): the log of how far noise has grown in those who have never had an opinion


@inlined
def _record(s: Groups, out: F64) -> None:
    n_items = s.signs.shape[1] - 1
    for item in range(n_items):
        overlap = 0.0
        for a in range(len(s.g)):
            overlap += s.shares[a] * s.signs[a, item] * s.g[a]
        out[item] = overlap
    squares = along = 0.0
    for a in range(len(s.g)):
        for b in range(len(s.g)):
            pairs = s.shares[a] * (s.shares[b] - (a == b) / s.n_agents)
            squares += pairs * s.memory[a, b] ** 2
            along += pairs * s.memory[a, b] * s.likeness[a, b]
    out[n_items] = math.sqrt(max(squares, 0.0))
    out[n_items + 1] = along


@inlined
def _noise_has_recruited(s: Groups, rates: Rates, sharpness: float) -> bool:
    """Someone who hears nothing agrees with the others now and then by chance, and the ties learn
    that. If they give back more than they forget, it grows from about σ √γ into a firm opinion.
    """
    activity, resting = 0.0, False
    for a in range(len(s.g)):
        activity += s.shares[a] * s.g[a] ** 2
        resting = resting or s.memory[a, a] == 0.0 == s.g[a]
    if not resting:
        return False
    gain = 2.0 / math.sqrt(math.pi) * sharpness * rates.j0 * activity
    s.unrest[0] = min(100.0, max(0.0, s.unrest[0] + rates.learning * (gain - 1.0)))
    seed = rates.kick * math.sqrt(rates.learning) / rates.dt
    return bool(s.unrest[0] > 1.0 and seed * math.exp(s.unrest[0]) > _NOTICEABLE)


@kernel
def advance(s: Groups, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> int:
    """Take the steps of `drive` in place. Returns how many: fewer once noise has decided things.

    Sampled rows of `out` get m (p), |K| / N, and Σ ξᵀKξ / N² over the items.
    """
    count = len(s.g)
    variance = rates.kick**2 / (rates.dt * (2.0 - rates.dt))
    sharpness = 1.0 / math.sqrt(1.0 + 2.0 * variance)
    for step in range(len(drive)):
        if _noise_has_recruited(s, rates, sharpness):
            return step
        for a in range(count):
            s.field[a] = -s.memory[a, a] * s.g[a] * (1.0 / s.n_agents)
        for b in range(count):
            voice, opinion = s.shares[b] * s.g[b], s.g[b]
            for a in range(count):
                tie = s.memory[b, a]
                s.field[a] += tie * voice
                tie += rates.learning * (opinion * s.g[a] - tie)
                s.memory[b, a] = tie if abs(tie) > 1e-120 else 0.0
        for a in range(count):
            signal = s.bias[a]
            for source in range(drive.shape[1]):
                signal += drive[step, source] * s.signs[a, source]
            u = s.u[a] + rates.dt * (signal - s.u[a] + rates.j0 * s.field[a])
            s.u[a] = u if abs(u) > 1e-60 else 0.0
            s.g[a] = math.erf(s.u[a] * sharpness)
        if sample_rows[step] >= 0:
            _record(s, out[sample_rows[step]])
    return len(drive)
