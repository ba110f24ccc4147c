"""The networks that a seed gives.

Saved runs hold only the seed, so what this module draws must never change. It uses raw bits and
whole numbers alone, which are the same on every machine.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..kernels.compiler import I64
from .engines import require_memory
from .network import Network, distinct, pair_keys
from .parameters import Parameters
from .pictures import grid_side
from .seeds import network_bits

Place: TypeAlias = Callable[[I64], I64]
"""Turns 31 random bits into a person."""

_DRAWS_AT_ONCE = 2**20
_MOST_ROUNDS = 24
_BYTES_PER_TIE = 40  # at the peak


def _among(first: int, count: int) -> Place:
    return lambda bits: first + (bits * count >> 31)


class _Drawing:
    def __init__(self, n: int, seed: int) -> None:
        self.n, self.bits = n, network_bits(seed)
        self.keys: I64 = np.empty(0, np.int64)

    def halves(self, count: int) -> tuple[I64, I64]:
        raw = self.bits.random_raw(count)
        return (raw >> 33).astype(np.int64), (raw & (2**31 - 1)).astype(np.int64)

    def _pairs(self, count: int, one: Place, other: Place) -> list[I64]:
        sizes = (min(_DRAWS_AT_ONCE, count - done) for done in range(0, count, _DRAWS_AT_ONCE))
        return [pair_keys(one(a), other(b), self.n) for a, b in map(self.halves, sizes)]

    def add(self, count: int, one: Place, other: Place) -> None:
        """So many new ties. If nearly all that are possible are asked for, a few may be missing."""
        wanted = len(self.keys) + count
        self.keys = distinct(np.concatenate([self.keys, *self._pairs(count, one, other)]))
        for attempt in range(_MOST_ROUNDS):
            if not (missing := wanted - len(self.keys)):
                return
            draws = min((missing + 16) << (attempt + 1), max(missing, _DRAWS_AT_ONCE))
            drawn = np.concatenate(self._pairs(draws, one, other))
            known = np.searchsorted(self.keys, drawn, "right") > np.searchsorted(self.keys, drawn)
            fresh = drawn[~known]
            new = np.sort(fresh[np.sort(np.unique(fresh, return_index=True)[1])[:missing]])
            self.keys = np.insert(self.keys, np.searchsorted(self.keys, new), new)


def _pairs_among(count: int) -> int:
    return count * (count - 1) // 2


def _communities(drawing: _Drawing, ties: int, mixing: float) -> None:
    half, rest = drawing.n // 2, drawing.n - drawing.n // 2
    first, second = _among(0, half), _among(half, rest)
    crossing = round(mixing * ties)
    inside = (ties - crossing) // 2
    drawing.add(min(inside, _pairs_among(half)), first, first)
    drawing.add(min(ties - crossing - inside, _pairs_among(rest)), second, second)
    drawing.add(min(crossing, half * rest), first, second)


def _neighbours(drawing: _Drawing, contacts: int, mixing: float) -> None:
    """The grid does not wrap around, so people at its edges have fewer."""
    n, side, reach = drawing.n, grid_side(drawing.n), int(contacts**0.5) + 1
    ahead = [(y, x) for y in range(reach + 1) for x in range(-reach, reach + 1) if (y, x) > (0, 0)]
    ahead.sort(key=lambda step: (step[0] ** 2 + step[1] ** 2, step))
    people, kept, total = np.arange(n), [], 0
    for down, across in ahead[: (contacts + 1) // 2]:
        column, other = people % side + across, people + down * side + across
        inside = (column >= 0) & (column < side) & (other < n)
        keys = pair_keys(people[inside], other[inside], n)
        total += len(keys)
        kept.append(keys[drawing.halves(len(keys))[0] >= round(mixing * 2**31)])
    drawing.keys = distinct(np.concatenate(kept))
    del kept
    drawing.add(total - len(drawing.keys), _among(0, n), _among(0, n))


def expected_ties(parameters: Parameters) -> int:
    n = parameters.n_agents
    contacts = n - 1 if parameters.network_kind == "everyone" else min(parameters.n_contacts, n - 1)
    return int(n * contacts // 2)


def draw_network(parameters: Parameters, seed: int) -> Network:
    n, kind, ties = parameters.n_agents, parameters.network_kind, expected_ties(parameters)
    require_memory(_BYTES_PER_TIE * ties, f"a network of {ties:,} ties", "lower n_contacts")
    drawing, anyone = _Drawing(n, seed), _among(0, n)
    if kind == "everyone":
        return Network(n, pair_keys(*np.triu_indices(n, 1), n))
    if kind == "communities":
        _communities(drawing, ties, parameters.mixing)
    elif kind == "neighbours":
        _neighbours(drawing, min(parameters.n_contacts, n - 1), parameters.mixing)
    elif kind == "hubs":  # the chance of the i-th person falls as 1/√i
        drawing.add(ties, *[lambda bits: anyone(bits * bits >> 31)] * 2)
    else:
        drawing.add(ties, anyone, anyone)
    return Network(n, drawing.keys)
