"""What the page says of a society on a network, and the levels that our theory gives it."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ...core.kernels.compiler import F64
from ...core.live.run import Run
from ...core.model.halves import halves
from ...core.theory.networks import levels_on
from .outcomes import named

_HELD = 0.7
_MOST_TIES = 150_000  # for a table of levels within a tenth of a second or so
_PAST_THRESHOLD = np.array([1.03, 1.07, 1.15, 1.3, 1.5, 1.8, 2.3, 3, 5, 10, 30])

_levels: WeakKeyDictionary[Run, F64] = WeakKeyDictionary()


def _held(run: Run, half: NDArray[np.bool_]) -> int | None:
    heard = np.maximum(1, np.count_nonzero(run.patterns[:, half], axis=1))
    m = run.patterns[:, half] @ run.simulation.opinions[half] / heard
    return int(m.argmax()) if m.max() > _HELD else None


def held_by_halves(run: Run) -> dict[str, int | None]:
    """The item that each community holds, or each side of a neighbourhood; else nothing."""
    kind = run.parameters.network_kind
    if kind not in ("communities", "neighbours"):
        return {}
    who = halves(run.parameters)
    splits = [{"upper": _held(run, who["top"]), "lower": _held(run, who["bottom"])}]
    if kind == "neighbours":
        splits.append({side: _held(run, who[side]) for side in ("left", "right")})
    return max(splits, key=lambda held: len(set(held.values()) - {None}))


def halves_differ(run: Run) -> bool:
    return len(set(held_by_halves(run).values()) - {None}) == 2


def of_halves(run: Run) -> str | None:
    """In a silence. None if there is nothing to say beyond what the whole society holds."""
    held = held_by_halves(run)
    if set(held.values()) <= {None}:
        return None
    first, second = ("no clear item" if k is None else named(run, k) for k in held.values())
    same = len(set(held.values())) == 1
    if run.parameters.network_kind == "neighbours":
        one, other = held
        return None if same else f"The {one} half holds {first}, and the {other} half {second}."
    if same:
        return f"The two communities do not differ: both hold {first}."
    return f"The two communities still differ: the upper holds {first}, and the lower {second}."


def network_levels(run: Run) -> list[float]:
    """For each item, the level that its present memory would hold in a silence."""
    if not run.network or not 0 < run.network.n_ties <= _MOST_TIES or run.parameters.n_topics > 1:
        return []
    if halves_differ(run):  # the theory is for a society that holds one item
        return []
    if run not in _levels:
        least = run.threshold / (1 + run.parameters.noise_variance) ** 0.5
        _levels[run] = levels_on(run.network, least * _PAST_THRESHOLD, precision=1e-3)
    # A level rises from the threshold as a root does, so its square is what runs straight.
    ratios = np.array(run.memory) / run.threshold
    squares = np.interp(ratios, [1, *_PAST_THRESHOLD], [0, *_levels[run] ** 2])
    return [round(level, 2) for level in np.sqrt(squares).tolist()]
