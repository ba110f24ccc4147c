"""Which questions divide people, and whether a table has a divide at all."""

import numpy as np

from ..kernels.compiler import F64, I8
from ..model.items import Items, smaller_sides

_DIVIDED = 0.25  # the smaller side's share of those who answered
_NEARLY_UNANIMOUS = 0.15
_CLEAR_CAMPS = 0.9  # the share of answers that follow their camp
_SHUFFLES = 40
_MOST_PEOPLE = 1000  # that are compared with chance


def starting_questions(items: Items, most: int) -> list[int]:
    """All, unless there are too many, or so many nearly unanimous ones that they hide a divide."""
    smaller = smaller_sides(items.signs)
    shares = smaller / np.count_nonzero(items.signs, axis=1)
    if len(shares) <= most and np.mean(shares < _NEARLY_UNANIMOUS) < 1 / 3:
        return list(range(len(shares)))
    ranked, divided = np.argsort(-smaller, kind="stable"), shares >= _DIVIDED
    chosen = ranked[divided[ranked]] if divided.sum() >= 2 else ranked
    return sorted(chosen[:most].tolist())


def _strongest(centred: F64) -> float:
    return float(np.linalg.eigvalsh(centred @ centred.T)[-1])


def clear_camps(patterns: I8) -> tuple[int, int] | None:
    """The sizes of two camps, larger first, if nearly all divided answers follow them."""
    divided = patterns[smaller_sides(patterns) > 0].astype(float)
    if not len(divided):
        return None
    centred = divided - divided.mean(axis=1, keepdims=True)
    side = np.linalg.eigh(centred @ centred.T)[1][:, -1] @ centred > 0
    margins = sum(np.abs(divided[:, camp].sum(axis=1)).sum() for camp in (side, ~side))
    sizes = int(side.sum()), int((~side).sum())
    following = (1 + margins / np.count_nonzero(divided)) / 2
    return (max(sizes), min(sizes)) if following >= _CLEAR_CAMPS else None


def has_divide(patterns: I8) -> bool:
    """Whether answers go together more than they do once each question's are shuffled."""
    dice = np.random.default_rng(0)
    sample = patterns[:, dice.permutation(patterns.shape[1])[:_MOST_PEOPLE]]
    given = sample != 0
    means = sample.sum(axis=1, keepdims=True) / np.maximum(1, given.sum(axis=1, keepdims=True))
    centred = (sample - means) * given

    def shuffled() -> float:
        mixed = centred.copy()
        for row, answered in zip(mixed, given, strict=True):
            row[answered] = dice.permutation(row[answered])
        return _strongest(mixed)

    own = _strongest(centred)
    return bool(clear_camps(sample)) or all(shuffled() < own for _ in range(_SHUFFLES))
