"""What the page says of a society that is made of a table."""

from weakref import WeakKeyDictionary

from ...core.live.run import Run
from ...core.model.items import DECIDED, smaller_sides
from ...core.tables.divides import has_divide

_SMALLEST_CAMP = 0.15

_has_divide: WeakKeyDictionary[Run, bool] = WeakKeyDictionary()


def is_table(run: Run) -> bool:
    return bool(run.start.items) and run.parameters.pattern_kind == "random"


def divide(run: Run) -> str:
    """Once the news has stopped."""
    if run not in _has_divide:
        _has_divide[run] = has_divide(run.patterns)
    if not smaller_sides(run.patterns).any():
        return "This table has no divide: everyone gave the same answers."
    if len(run.patterns) > 1 and not _has_divide[run]:
        return "This table has no divide: its answers go together no more than by chance."
    opinions = run.simulation.opinions
    smaller, larger = sorted(int((side * opinions > DECIDED).sum()) for side in (1, -1))
    if larger + smaller < len(opinions) / 4:
        return "The ties are too weak to hold any camps."
    if smaller < _SMALLEST_CAMP * (larger + smaller):
        return f"These questions show no divide: {larger / (larger + smaller):.0%} end on one side."
    undecided = len(opinions) - larger - smaller
    rest = f", with {undecided:,} undecided" if undecided else ""
    return f"Two camps, of {larger:,} and {smaller:,}{rest}: they show who answered alike."
