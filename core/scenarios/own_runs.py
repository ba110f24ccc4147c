"""Settings under which a society takes in a table, or a class's answers."""

import math
import secrets
from collections.abc import Sequence

import numpy as np
from scipy.special import erf

from ..kernels.compiler import F64, I8
from ..model.items import ClassAnswers, Items
from ..model.parameters import USUAL_MAX_J0, Parameters
from .scenario import Event, Scenario

FULL_CLASS = 30
FEWEST_TO_MARK = 3  # among fewer real people, a mark would tell everyone their answers

_SLOT, _CYCLES, _MEMORY_TIMES = 10, 8, 1.5
_PRESSURES_PER_ITEM = (2, 2.5, 1.7, 3, 3.5)  # in order of preference


def scenario_for(items: Items, title: str) -> Scenario:
    """Forgetting is slow beside a cycle, so that the latest item does not outweigh the others."""
    p, n = items.signs.shape
    heard = np.count_nonzero(items.signs) / items.signs.size
    j0 = min(USUAL_MAX_J0, round(max(6, 2 * p) / heard))
    settings = {"j0": j0, "i0": max(20, 2 * j0), "gamma": float(f"{0.003 / p:.2g}")}
    start = Parameters(n_agents=n, n_patterns=p, delta0=50, theta=1, **settings)
    return Scenario(start, title=title, items=items)


def _successes(patterns: I8, weights: F64) -> int:
    """Of rehearsed reminders to a third of the people, those that bring nine in ten into line."""
    p, n = patterns.shape
    items, dice = patterns.astype(float), np.random.default_rng(0)
    wanted = np.repeat(items, 6, axis=0)
    news = 20 * wanted * (dice.random(wanted.shape) < 1 / 3)
    u, own = 2 * items[dice.integers(p, size=len(wanted))], weights @ items**2
    for step in range(80):
        g = erf(u)
        u += 0.5 * (((g @ items.T * weights) @ items - own * g) / n - u + (step < 40) * news)
    in_line = (erf(u) * wanted > 0.3).sum(axis=1)
    return int((in_line >= 0.9 * np.count_nonzero(wanted, axis=1)).sum())


def class_scenario(
    statements: Sequence[str], answers: Sequence[Sequence[int]], fill: bool
) -> tuple[Scenario, list[int]]:
    """A society that learns a class's answers and freezes, and the agent of each row of them."""
    real, p = len(answers), len(statements)
    size = max(real, FULL_CLASS) if fill or real < FEWEST_TO_MARK else real
    dice = np.random.default_rng(secrets.randbits(128))  # the order must not be found again
    rows = np.vstack([np.reshape(answers, (real, p)), dice.choice([-1, 1], (size - real, p))])
    agents = dice.permutation(size)
    patterns, groups = np.empty((p, size), np.int8), np.empty(size, object)
    patterns[:, agents], groups[agents] = rows.T, ["class"] * real + ["simulated"] * (size - real)
    for statement, pattern in zip(statements, patterns, strict=True):
        if not pattern.any():
            raise ValueError(f"nobody has answered “{statement}” yet")
    marked = groups.tolist() if FEWEST_TO_MARK <= real < size else None

    duration = _CYCLES * p * _SLOT
    gamma = _MEMORY_TIMES / duration
    shares = np.exp(gamma * _SLOT * np.arange(p))
    weights = -math.expm1(-_MEMORY_TIMES) * shares / shares.sum()
    # People have no tie to themselves, and those who did not answer pull nobody.
    voices = max(1, np.count_nonzero(patterns) / p - 1) / size
    pressures = [
        min(USUAL_MAX_J0, round(x * p / weights.sum() / voices, 1)) for x in _PRESSURES_PER_ITEM
    ]
    j0 = max(pressures, key=lambda j0: _successes(patterns, j0 * weights))
    start = Parameters(j0=j0, i0=max(20, 2 * j0), gamma=gamma, delta0=_SLOT, theta=1)
    title = f"Our class: {real} real" + (f" and {size - real} simulated" if size > real else "")
    freeze = Event(duration, {"frozen": True, "news_on": False})
    items = ClassAnswers(patterns, statements, marked)
    return Scenario(start, 1, duration, (freeze,), title, items), agents[:real].tolist()


def is_class(scenario: Scenario) -> bool:
    return isinstance(scenario.items, ClassAnswers)
