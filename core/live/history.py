"""A run's past, in bounded memory: the older a stretch, the more coarsely it is kept."""

import copy
import math
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels import thinning
from ..kernels.compiler import F32, I64
from ..model.parameters import STEPS_PER_UNIT, to_steps
from ..model.trace import Trace, columns, table

_ROWS_PER_DOUBLING = 512  # of age; so any stretch that ends now has at least this many
_SPARE_ROWS = 2048


class Points(NamedTuple):
    """Each bucket of time gives two: its extremes, in the order of its trend."""

    steps: I64
    values: F32  # (points, columns)


def bucket_width(span: float, buckets: int, slot: float, cycle: float) -> int:
    """The steps in a bucket, so that a span of time has at most so many.

    Buckets hold still as time passes. They are shorter than half a slot or longer than a
    cycle: in between, some would catch an item and some miss it, and draw a false beat.
    """
    width = 1 << math.ceil(math.log2(max(1, to_steps(span) / buckets)))
    if width > max(1, slot * STEPS_PER_UNIT / 2):
        safe = 1 << math.ceil(math.log2(max(1, cycle * STEPS_PER_UNIT)))
        width = max(width, min(safe, 16 * width))
    return width


class History:
    """Each row has the lowest, highest and last value of every column over a span of steps."""

    def __init__(self, empty: Trace) -> None:
        self.names = list(columns(empty))
        self.n_items = empty.m.shape[1]
        self._spans = np.empty((0, 2), np.int64)
        self._values = np.empty((0, 3, len(self.names)), np.float32)
        self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def last_step(self) -> int:
        return int(self._spans[self._count - 1, 1]) if self._count else 0

    @property
    def end(self) -> float:
        return self.last_step / STEPS_PER_UNIT

    def add(self, trace: Trace) -> None:
        if self._count + len(trace.t) > len(self._spans):
            self._make_room(len(trace.t))
        new = slice(self._count, self._count + len(trace.t))
        self._spans[new] = np.rint(trace.t * STEPS_PER_UNIT)[:, None]
        self._values[new] = table(trace)[:, None]
        self._count = new.stop

    def _make_room(self, rows: int) -> None:
        spans, values = self._spans[: self._count], self._values[: self._count]
        age = self.last_step - spans[:, 1]
        widths = 2 ** np.log2(np.maximum(age // _ROWS_PER_DOUBLING, 1)).astype(np.int64)
        self._count = thinning.merge(spans, values, widths, spans, values)
        if self._count + rows + _SPARE_ROWS // 2 > len(self._spans):
            self._resize(self._count + rows + _SPARE_ROWS)

    def _resize(self, capacity: int) -> None:
        spans, values = self._spans[: self._count], self._values[: self._count]
        self._spans = np.empty((capacity, 2), np.int64)
        self._values = np.empty((capacity, *values.shape[1:]), np.float32)
        self._spans[: self._count], self._values[: self._count] = spans, values

    def until(self, time: float) -> "History":
        """A copy that ends at or before a time."""
        twin = copy.copy(self)
        twin._count = int(np.searchsorted(self._spans[: self._count, 1], to_steps(time), "right"))
        twin._resize(twin._count)
        return twin

    def _rows_between(self, after: int, until: int) -> slice:
        ends = self._spans[:, 1]  # searchsorted would copy them all first
        first = bisect_right(ends, after, 0, self._count)
        return slice(first, bisect_right(ends, until, first, self._count))

    def points(self, columns: I64, width: int, after: int, until: int) -> Points:
        """The rows that end after one step and up to another, in buckets of `width` steps."""
        rows = self._rows_between(after, until)
        most = 2 * max(0, min(rows.stop - rows.start, (until - after) // width + 2))
        steps, values = np.empty(most, np.int64), np.empty((most, len(columns)), np.float32)
        count = thinning.outline(
            self._spans[rows], self._values[rows], columns, width, steps, values
        )
        return Points(steps[:count], values[:count])

    def value_at(self, name: str, time: float) -> float:
        """The last one kept up to a time, or NaN."""
        row = self._rows_between(0, to_steps(time)).stop - 1
        return (
            float(self._values[row, thinning.LAST, self.names.index(name)])
            if row >= 0
            else math.nan
        )

    def detail(self, width: int, after: int, until: int) -> tuple[int, int] | None:
        """What changes when age coarsens these buckets. None while they are too young."""
        if (self.last_step - after) // _ROWS_PER_DOUBLING < 2 * width:
            return None
        spans = self._spans[self._rows_between(after, until)]
        return len(spans), int(spans[:1, 0].sum())  # the first row may swallow an earlier one

    def rows(self) -> Iterator[tuple[float, float, list[str]]]:
        """Everything kept, as (t, the span that it was thinned over or 0, values as text)."""
        steps, points = self.points(np.arange(len(self.names)), 1, 0, self.last_step)
        for index, step in enumerate(steps.tolist()):
            first, last = self._spans[index // 2].tolist()
            if index % 2 or first < last:
                values = [f"{value:.7g}".replace("nan", "") for value in points[index].tolist()]
                yield step / STEPS_PER_UNIT, (last - first) / STEPS_PER_UNIT, values
