"""Drawings as items that a society can keep apart.

Drawings share their blank ground, and would blur into one. So each gets a fine weave of its own as
ground, in which every block of 2 × 2 people is evenly split. The page shows each block's mean.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import erf

from ..kernels.compiler import F64, I8, I64
from ..model.events import Event
from ..model.items import Items
from ..model.parameters import USUAL_MAX_J0, Parameters
from ..model.pictures import PICTURES, grid_side
from ..model.scenario import Scenario

_SECONDS_PER_SLOT = 0.6

_SLOT, _CYCLES, _MEMORY_TIMES = 10, 4, 0.8
_PULL = 3  # J0 w of each item, once it has been learnt
_FAITHFUL = 0.99


def _blocks(signs: NDArray[Any]) -> NDArray[Any]:
    """(items, people) as (items, rows of blocks, columns of blocks, 4)."""
    half = grid_side(signs.shape[1]) // 2
    return signs.reshape(-1, half, 2, half, 2).swapaxes(2, 3).reshape(-1, half, half, 4)


def _woven(counts: I64, balanced: bool = False) -> I8:
    """Items in whose blocks so many people are for: those of the weave first, then others.

    If `balanced`, those who are for the fewest other items come first, which offsets shared ink.
    """
    p, half, _ = counts.shape
    row, column = np.indices((half, half))
    splits = np.array([[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]])
    flips = (-1) ** np.array([0 * row, row, column])  # a reminder's static takes the fourth
    blocks, dice = np.zeros((p, half, half, 4), np.int8), np.random.default_rng(0)
    for k in range(p):
        first = -blocks.sum(axis=0) if balanced else flips[k // 3, :, :, None] * splits[k % 3]
        order = (dice.random(first.shape) - first).argsort().argsort()
        blocks[k] = np.where(order < counts[k, :, :, None], 1, -1)
    return blocks.reshape(p, half, half, 2, 2).swapaxes(2, 3).reshape(p, -1)


def _worst_recall(signs: I8) -> float:
    """The least m that an item would keep on ideal ties."""
    items = opinions = signs.astype(float)
    weights = _PULL * np.exp(_MEMORY_TIMES / _CYCLES * np.linspace(-0.5, 0.5, len(items)))
    for _ in range(20):
        opinions = erf((opinions @ items.T * weights) @ items / items.shape[1])
    return float((opinions * items).mean(axis=1).min())


def weave(drawings: Items) -> Items:
    """In `drawings`, ink is 1. Where they share much of it, only three in four are for there."""
    p, n = drawings.signs.shape
    if (side := grid_side(n)) ** 2 != n or side % 2 or p > len(PICTURES):
        raise ValueError(f"give up to {len(PICTURES)} square drawings with an even side")
    ink = (_blocks(drawings.signs) > 0).sum(axis=3)
    solid, thin = 2 + (ink + (ink > 1)) // 2, 2 + (ink > 1)
    ways = _woven(solid), _woven(thin), _woven(thin, balanced=True)
    recalled = list(map(_worst_recall, ways))
    best = next((k for k, m in enumerate(recalled) if m > _FAITHFUL), int(np.argmax(recalled)))
    return Items(ways[best], drawings.names)


def ink_level(signs: I8) -> float:
    """The mean of a block that is all ink, or 0 for items that are not woven."""
    if (side := grid_side(signs.shape[1])) ** 2 != signs.shape[1] or side % 2:
        return 0
    means = _blocks(signs).mean(axis=3)
    return float(means.max()) if means.min() == 0 else 0


def block_means(values: F64 | I8) -> F64:
    """Each person's value replaced by the mean of their block."""
    means = _blocks(np.asarray(values, float)[None])[0].mean(axis=2)
    return np.asarray(means.repeat(2, axis=0).repeat(2, axis=1).ravel())


def scenario_for_drawings(drawings: Items) -> tuple[Scenario, float]:
    """A society that learns them in a few rounds and then falls silent, and a speed to watch at."""
    items = weave(drawings)
    p, n = items.signs.shape
    duration = _CYCLES * p * _SLOT
    j0 = min(USUAL_MAX_J0, round(_PULL * p / -np.expm1(-_MEMORY_TIMES)))
    settings = {"j0": j0, "i0": 20, "delta0": _SLOT, "theta": 1}
    gamma = float(f"{_MEMORY_TIMES / duration:.2g}")
    start = Parameters(n_agents=n, n_patterns=p, pattern_kind="pictures", gamma=gamma, **settings)
    silence = Event(duration, {"frozen": True, "news_on": False})
    scenario = Scenario(start, 1, duration, (silence,), "Your own pictures", items)
    return scenario, round(_SLOT / _SECONDS_PER_SLOT)
