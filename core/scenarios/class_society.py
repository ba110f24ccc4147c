"""A society that is made of a class's answers, in which nobody can be told by them."""

import math
import secrets
from collections.abc import Sequence

import numpy as np
from scipy.special import erf

from ..kernels.compiler import F64, I8
from ..model.events import Event
from ..model.items import DECIDED, ClassAnswers
from ..model.parameters import USUAL_MAX_J0, Parameters
from ..model.scenario import Scenario

FEWEST_TO_HIDE = 3  # among fewer, each student could work out the others' answers

_FILLED_TO = 6
_SLOT, _CYCLES, _MEMORY_TIMES = 10, 8, 1.5
_PRESSURES_PER_ITEM = (2, 2.5, 1.7, 3, 3.5)  # in order of preference


def anonymous_patterns(answers: Sequence[Sequence[int]]) -> tuple[I8, list[int]]:
    """The items, and the agent of each row of answers.

    A coin fills each blank, which would stand out, and all answers of the people who make up too
    small a class. People are sorted by their answers, so their order says nothing.
    """
    dice = np.random.default_rng(secrets.randbits(128))
    real = len(answers)
    rows = dice.choice([-1, 1], (real if real >= FEWEST_TO_HIDE else _FILLED_TO, len(answers[0])))
    rows[:real] = np.where(np.abs(answers) == 1, answers, rows[:real])
    order = np.lexsort([dice.random(len(rows)), *-rows.T[::-1]])
    return rows[order].T.astype(np.int8), order.argsort()[:real].tolist()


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
    in_line = (erf(u) * wanted > DECIDED).sum(axis=1)
    return int((in_line >= 0.9 * np.count_nonzero(wanted, axis=1)).sum())


def class_scenario(statements: Sequence[str], patterns: I8, real: int, room: str) -> Scenario:
    """A society that learns the answers of `real` students, and then freezes."""
    items = ClassAnswers(patterns, statements)
    items.room, (p, size) = room, patterns.shape
    duration = _CYCLES * p * _SLOT
    gamma = _MEMORY_TIMES / duration
    shares = np.exp(gamma * _SLOT * np.arange(p))
    weights = -math.expm1(-_MEMORY_TIMES) * shares / shares.sum()
    voices = (size - 1) / size  # people have no tie to themselves
    pressures = [
        min(USUAL_MAX_J0, round(x * p / weights.sum() / voices, 1)) for x in _PRESSURES_PER_ITEM
    ]
    j0 = max(pressures, key=lambda j0: _successes(patterns, j0 * weights))
    start = Parameters(j0=j0, i0=max(20, 2 * j0), gamma=gamma, delta0=_SLOT, theta=1)
    title = (
        f"Our class: {real} real and {size - real} made up"
        if size > real
        else f"Our class of {real}"
    )
    freeze = Event(duration, {"frozen": True, "news_on": False})
    return Scenario(start, 1, duration, (freeze,), title, items)


def is_class(scenario: Scenario) -> bool:
    return isinstance(scenario.items, ClassAnswers)


def room_of(scenario: Scenario) -> str:
    """The code of the room whose society this is, if any."""
    return scenario.items.room if isinstance(scenario.items, ClassAnswers) else ""
