"""The cues that a page can give: a scribble, or a part of an item."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from ..kernels.compiler import F64, I8, I64
from ..model.fields import unknown
from ..model.halves import halves
from ..model.news import Cue
from ..model.parameters import SPIKE_FIELDS
from ..model.pictures import grid_side
from ..scenarios.drawings import block_means
from .run import Run

PARTS = {
    "third": "a third of the people",
    "top": "the top half",
    "bottom": "the bottom half",
    "left": "the left half",
    "right": "the right half",
}

_BRIEF, _LONG = 5, 20  # durations
_RIM = 0.5  # of the strokes' area; a wider one loses outlines to the shapes that they enclose
_NUDGE = 1 / 16  # of the side
_AROUND = 1 / 3  # of the people


def _places(run: Run) -> tuple[I64, I64, int]:
    side = grid_side(run.parameters.n_agents)
    return *np.divmod(np.arange(run.parameters.n_agents), side), side


def firm_cue(run: Run, signs: I8, duration: float) -> Cue:
    """No tie pulls harder than J0 in all, so this moves those who hear it for certain."""
    strength = min(max(10, 2 * run.parameters.j0), SPIKE_FIELDS["strength"].bounds[1])
    return Cue(signs, strength, duration)


def _over_static(run: Run, signs: I8) -> Cue:
    """Those who hear nothing would keep the old picture up, so they hear a weave like no item."""
    row, column, _ = _places(run)
    weave = 1 - 2 * (np.bitwise_count((row ^ column) & 3) % 2).astype(np.int8)
    return firm_cue(run, np.where(signs, signs, weave), _BRIEF)


def _nearest(distance: F64, count: float) -> NDArray[np.bool_]:
    """At least so many cells, and all that are as near as the last of them."""
    return np.asarray(distance <= np.sort(distance, axis=None)[min(int(count), distance.size) - 1])


def _closest_item(run: Run, distance: F64, cells: I64) -> int:
    """Strokes alone would fit any solid shape under them, so a rim around them counts against.

    A hand is never exact, so they are tried a little to each side too.
    """
    strokes, reach = distance == 0, round(_NUDGE * len(distance))
    drawn = (2 * strokes - _nearest(distance, (1 + _RIM) * strokes.sum())).astype(np.int8)
    nudged = sliding_window_view(np.pad(drawn, reach), drawn.shape).reshape(-1, drawn.size)
    looks = map(block_means, run.patterns) if run.ink_level else run.patterns
    items = np.array([np.bincount(cells, item, drawn.size) for item in looks], float)
    items -= items.mean(axis=1, keepdims=True)  # little ink tells more than much
    items /= np.maximum(items.std(axis=1, keepdims=True), 1e-9)
    return int(np.einsum("sc,ic->si", nudged, items).max(axis=0).argmax())


def scribble(run: Run, strokes: I8) -> Cue:
    """Those around the strokes hear their part of the item that the strokes are closest to.

    The strokes themselves tell too few people: the ties would bring back whichever item they hold
    best. `strokes` is a square as the page shows the society, which may be coarser than it.
    """
    row, column, side = _places(run)
    shown = grid_side(len(strokes))
    if shown**2 != len(strokes) or shown > side or not (strokes > 0).any():
        raise ValueError("the scribble does not fit this society; try again")
    cells = row * shown // side * shown + column * shown // side
    distance = np.asarray(distance_transform_edt(strokes.reshape(shown, shown) <= 0))
    around = _nearest(distance, max(1, _AROUND * distance.size)).ravel()[cells]
    return _over_static(run, run.patterns[_closest_item(run, distance, cells)] * around)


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
        return firm_cue(run, _third(run, item), _LONG)
    signs = run.patterns[item] * halves(run.parameters)[part]
    # On a network, the question is whether the others keep what they hold.
    return firm_cue(run, signs, _BRIEF) if run.network else _over_static(run, signs)
