"""What the answers in each column mean. Numbers are read together, since columns share a scale."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from .columns import Column
from .words import AGAINST, BLANK, FOR, labelled_number, legend_in, meaning_of, number_of

CODES, YES_OR_NO = "codes", "0 and 1"

_USUAL_TOPS = (4, 5, 6, 7, 10)
_USUAL_TOPS_FROM_ZERO = (3, 4, 5, 6, 10)
_MISSING = (66, 77, 88, 97, 98, 99, 888, 998, 999)  # what statistics programs write for no answer
_ENOUGH = 30  # answers, for a gap to mean something
_EVIDENT = 25


def _points(column: Column) -> dict[str, float]:
    """Its numbers whose meaning is open. The ends of a scale may have words beside them."""
    if all(labelled_number(answer) is None for answer in column.unknown):
        return {}
    given = {a: labelled_number(a) for a, m in column.meanings.items() if m != BLANK}
    return {answer: number for answer, number in given.items() if number is not None}


def holds_measures(column: Column) -> bool:
    """Whether its numbers are too large or too fine to be answers."""
    numbers = [n for answer in column.unknown if (n := number_of(answer)) is not None]
    odd = [n for n in numbers if n != 0.5 and (n % 1 or abs(n) > 10) and abs(n) not in _MISSING]
    return bool(odd) and not is_worded(column)


def is_worded(column: Column) -> bool:
    return any(meaning_of(answer) for answer in column.meanings)


def _scale(numbers: set[float], many: bool) -> tuple[float, float] | None:
    """Three points may as well be codes for yes, no and abstained, and so may any with gaps."""
    low, high = min(numbers), max(numbers)
    widest = max((b - a for a, b in pairwise(sorted(numbers))), default=1)
    if widest > (1 if many else 3 if high == 10 else 2) or any(number % 1 for number in numbers):
        return None
    if low < 0:
        return (low, high) if low == -high else None
    usual = high in (_USUAL_TOPS if low else _USUAL_TOPS_FROM_ZERO)
    return (min(low, 1), high) if usual and len(numbers) > 2 and low <= 2 else None


def _ends(column: Column) -> tuple[tuple[float, int], tuple[float, int]]:
    """Its lowest and its highest number, each with how many chose it."""
    counts, points = column.counts(), _points(column)
    low, high = (pick(points, key=points.__getitem__) for pick in (min, max))
    return (points[low], counts[low]), (points[high], counts[high])


def _split_at_middle(column: Column, low: float, high: float) -> None:
    sides = {a: (2 * n > low + high) - (2 * n < low + high) for a, n in _points(column).items()}
    # The words at a scale's ends say which way it runs.
    agreement = sum(side * (column.meanings[answer] or 0) for answer, side in sides.items())
    way = -1 if agreement < 0 else 1
    column.give({answer: way * sides[answer] for answer in column.unknown if answer in sides})
    column.kind, column.on_scale = f"a scale from {low:g} to {high:g}", True


def _read_scales(columns: list[Column]) -> None:
    # An end is evident if so many chose it that the point beyond would have been chosen too.
    # A column without one shares the nearest, or else the furthest that any column reaches.
    ends = {column: _ends(column) for column in columns}
    lows, highs = zip(*ends.values(), strict=True)
    bottoms = {n for n, count in lows if count >= _EVIDENT and n <= 1} | {min(lows)[0]}
    tops = {n for n, count in highs if count >= _EVIDENT and n >= 2} | {max(highs)[0]}
    batteries = defaultdict(list)
    for column, ((low, _), (high, count)) in ends.items():
        top = min(n for n in tops if n >= high)
        # Two points short of the others, with many at its own top, it is on another scale.
        pooled = sum(more for n, more in highs if n == high)
        crowded = pooled >= 6 if high >= 5 else count >= max(4, len(column.codes) / 4)
        own = crowded and top > high + 1
        batteries[max(n for n in bottoms if n <= low), high if own else top].append(column)
    for battery in batteries.values():
        numbers = {number for column in battery for number in _points(column).values()}
        scale = _scale(numbers, len(battery) * len(battery[0].codes) > 10 * _ENOUGH)
        for column in battery:
            column.kind = CODES
            if scale:
                _split_at_middle(column, *scale)


def guess_meanings(columns: list[Column], given: Mapping[str, int]) -> None:
    """Each of them has its `meanings` in words already. `given` are the user's own."""
    numeric = [column for column in columns if _points(column)]
    simple, graded = [], []
    for column in numeric:
        points = _points(column)
        if set(points.values()) <= {-1, 0, 0.5, 1}:
            simple.append(column)
        elif any(map(given.get, points)):  # beside the user's codes, no scale is assumed
            column.kind = CODES
        elif not is_worded(column) or any(map(meaning_of, points)):
            graded.append(column)
    if graded:
        # Among the columns of a scale, one in which nobody chose more than 1 is on it too.
        among = numeric[numeric.index(graded[0]) : numeric.index(graded[-1])]
        lowest = min(number for column in graded for number in _points(column).values())
        low = [c for c in simple if c in among or set(_points(c)) == {"1"}]
        low = [c for c in low if min(_points(c).values()) >= lowest and _ends(c)[1][1] < _EVIDENT]
        simple = [column for column in simple if column not in low]
        _read_scales(graded + low)
    three_way = any({"0", "-1"} <= column.meanings.keys() for column in simple)
    usual = {"1": FOR, "-1": AGAINST, "0.5": BLANK, "0": BLANK if three_way else AGAINST}
    for column in simple:
        column.kind = column.kind if is_worded(column) else YES_OR_NO
        column.give({answer: usual[answer] for answer in column.unknown if answer in usual})


def read_words(column: Column, given: Mapping[str, int], legend: Mapping[str, int]) -> None:
    """`legend` is the one for the whole table, and gives way to one in the column's heading."""
    answers = sorted(set(column.answers) - {""}, key=lambda a: (labelled_number(a) or 0, a))
    known = {**(legend_in(column.heading) or legend), **given}
    # Alone, these two are no answer and a letter.
    known = {no: AGAINST for yes, no in ("+-", "tf") if {yes, no} == set(answers)} | known
    column.meanings = {answer: known.get(answer, meaning_of(answer)) for answer in answers}
    if answers and all(number_of(answer) is not None for answer in answers):
        column.kind = CODES
