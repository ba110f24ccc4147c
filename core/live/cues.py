"""The cues that a page can give: a scribble, or a part of an item."""

import numpy as np

from ..kernels.compiler import I8, I64
from ..model.fields import unknown
from ..model.news import Cue
from ..model.parameters import SPIKE_FIELDS
from ..model.pictures import grid_side
from .run import Run

PARTS = {
    "third": "a third",
    "top": "top half",
    "bottom": "bottom half",
    "left": "left half",
    "right": "right half",
}

_GLIMPSE, _REMINDER = 5, 20  # durations


def _places(run: Run) -> tuple[I64, I64, int]:
    side = grid_side(run.parameters.n_agents)
    return *np.divmod(np.arange(run.parameters.n_agents), side), side


def _cue(run: Run, signs: I8, duration: float) -> Cue:
    strength = min(max(10, 2 * run.parameters.j0), SPIKE_FIELDS["strength"].bounds[1])
    return Cue(signs, strength, duration)


def _over_static(run: Run, signs: I8) -> Cue:
    """Those who hear nothing would keep the old picture up, so they hear a weave like no item."""
    row, column, _ = _places(run)
    weave = 1 - 2 * (np.bitwise_count((row ^ column) & 3) % 2).astype(np.int8)
    return _cue(run, np.where(signs, signs, weave), _GLIMPSE)


def scribble(run: Run, strokes: I8) -> Cue:
    """`strokes` is a square as the page shows the society, which may be coarser than it."""
    row, column, side = _places(run)
    shown = grid_side(len(strokes))
    if shown**2 != len(strokes) or shown > side:
        raise ValueError("the scribble does not fit this society; try again")
    return _over_static(run, strokes[row * shown // side * shown + column * shown // side])


def _third(run: Run, item: int) -> I8:
    """Of those who hear the item, at random, but such that it is not another item's third too."""
    dice, pattern = np.random.default_rng([run.start.seed, run.player.done]), run.patterns[item]
    heard, signs = np.flatnonzero(pattern), np.zeros_like(pattern)
    for _ in range(20):
        chosen = dice.choice(heard, max(1, round(len(heard) / 3)), replace=False)
        if (abs(run.patterns[:, chosen] @ pattern[chosen].astype(int)) == len(chosen)).sum() == 1:
            break
    signs[chosen] = pattern[chosen]
    return np.asarray(signs)


def part_of_item(run: Run, item: int, part: object) -> Cue:
    if not isinstance(part, str) or part not in PARTS:
        raise unknown("part", part, PARTS)
    if part == "third":
        return _cue(run, _third(run, item), _REMINDER)
    row, column, side = _places(run)
    first_half = 2 * (row if part in ("top", "bottom") else column) < side
    return _over_static(run, run.patterns[item] * (first_half == (part in ("top", "left"))))
