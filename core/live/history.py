"""A run's past, in bounded memory: the older a stretch, the more coarsely it is kept."""

import copy
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels import thinning
from ..kernels.compiler import F32, F64, I64
from ..kernels.thinning import HIGH, LAST, LOW
from ..model.parameters import STEPS_PER_UNIT, to_steps
from ..model.trace import Trace, columns, table

_ROWS_PER_DOUBLING = 512  # of age; so any stretch that ends now has at least this many
_SPARE_ROWS = 2048


class Curves(NamedTuple):
    """Points to draw. A thinned stretch gives two: its extremes, in the order of its trend."""

    t: F64
    values: F32  # (columns, points)
    thinned_to: float  # the time that a pair of points stands for


def _extremes(spans: I64, values: F32) -> tuple[F64, F32]:
    low, high, last = values[:, LOW], values[:, HIGH], values[:, LAST]
    rising = high - last <= last - low
    points = np.empty((values.shape[2], len(values), 2), np.float32)
    points[..., 0], points[..., 1] = np.where(rising, low, high).T, np.where(rising, high, low).T
    return spans.ravel() / STEPS_PER_UNIT, points.reshape(len(points), -1)


class History:
    """Each row has the lowest, highest and last value of every column over a span of steps."""

    def __init__(self, empty: Trace) -> None:
        self.names = list(columns(empty))
        self._spans = np.empty((0, 2), np.int64)
        self._values = np.empty((0, 3, len(self.names)), np.float32)
        self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def end(self) -> float:
        return self._spans[self._count - 1, 1] / STEPS_PER_UNIT if self._count else 0.0

    def add(self, trace: Trace) -> None:
        if self._count + len(trace.t) > len(self._spans):
            self._make_room(len(trace.t))
        new = slice(self._count, self._count + len(trace.t))
        self._spans[new] = np.rint(trace.t * STEPS_PER_UNIT)[:, None]
        self._values[new] = table(trace)[:, None]
        self._count = new.stop

    def _make_room(self, rows: int) -> None:
        spans, values = self._spans[: self._count], self._values[: self._count]
        age = to_steps(self.end) - spans[:, 1]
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

    def curves(
        self, names: list[str], start: float, end: float, buckets: int, slot: float, cycle: float
    ) -> Curves:
        """A stretch of time in at most about `buckets` pairs of points.

        Buckets hold still as time passes. They are shorter than half a slot or longer than a
        cycle: in between, some would catch an item and some miss it, and draw a false beat.
        """
        width = 2 ** math.ceil(math.log2(max(1, to_steps(end - start) / buckets)))
        if width > max(1, slot * STEPS_PER_UNIT / 2):
            safe = 2 ** math.ceil(math.log2(max(1, cycle * STEPS_PER_UNIT)))
            width = max(width, min(safe, 16 * width))
        edges = (to_steps(start) // width - 1) * width, (to_steps(end) // width + 1) * width
        first, last = np.searchsorted(self._spans[: self._count, 1], edges, "right")
        spans = self._spans[first:last].copy()
        values = self._values[first:last].take([self.names.index(name) for name in names], axis=2)
        count = thinning.merge(spans, values, np.full(len(spans), width), spans, values)
        widest = max(width, int(np.diff(spans[:count]).max(initial=0)))  # the past may be coarser
        return Curves(*_extremes(spans[:count], values[:count]), widest / STEPS_PER_UNIT)

    def rows(self) -> Iterator[tuple[float, float, list[str]]]:
        """Everything kept, as (t, the span that it was thinned over or 0, values as text)."""
        spans = self._spans[: self._count]
        times, points = _extremes(spans, self._values[: self._count])
        for index, time in enumerate(times.tolist()):
            first, last = spans[index // 2].tolist()
            if index % 2 or first < last:
                values = [f"{value:.7g}".replace("nan", "") for value in points[:, index].tolist()]
                yield time, (last - first) / STEPS_PER_UNIT, values
