"""What a page is looking at, and which stretch of the run each of its plots then shows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, Self

from ..model.fields import Number, unknown
from ..model.parameters import DT, SPEED, TIME, to_steps
from ..scenarios.lessons import OVERLAYS
from .history import bucket_width
from .session import Session

VIEWS = ("window", "whole_run")  # the two time axes
PARTS = (*VIEWS, "opinions", "sample", "topics", "heat_map", "ties_of", "fixed_points")

_COLUMNS = {
    "window": {
        "simulation": ["m"],
        "topics": [],
        "news": ["signal"],
        "paper": ["recall_theory"],
        "mean_field": ["m_mean_field"],
    },
    "whole_run": {
        "simulation": ["ties", "q_hopfield"],
        "topics": ["alignment"],
        "news": [],
        "paper": ["ties_theory", "q_theory"],
        "mean_field": ["ties_mean_field", "q_mean_field"],
    },
}
_BUCKETS = {"window": 400, "whole_run": 200}
_FEW_ITEMS, _FEWEST_BUCKETS = 5, 100
_FEW_CYCLES = 16
_WINDOW_SLOTS = 36
_WINDOW_SECONDS = 3, 12
_WIDEST_WINDOW = 500_000
_ZOOM_EDGE = Number(0, "Zoom", bounds=(-TIME.bounds[1], 4 * TIME.bounds[1]))


class Timeline(NamedTuple):
    """An axis from `start` to `end`, and the buckets that cover it, in steps."""

    start: float
    end: float
    width: int
    after: int
    until: int


@dataclass(frozen=True)
class Subscription:
    parts: frozenset[str] = frozenset()
    overlays: tuple[str, ...] = ()
    zooms: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    person: int | None = None

    @classmethod
    def read(cls, parts: Any, overlays: Any, zooms: Any, person: int | None = None) -> Self:
        """From what a page has sent, which is not trusted."""
        for kind, names, known in (
            ("part", parts, PARTS),
            ("overlay", overlays, OVERLAYS),
            ("view", zooms, VIEWS),
        ):
            for name in names:
                if name not in known:
                    raise unknown(kind, name, known)
        ranges = {}
        for view, edges in zooms.items():
            start, end = (_ZOOM_EDGE.check("zoom", edge) for edge in edges)
            ranges[view] = start, max(end, start + DT)
        shown = tuple(name for name in OVERLAYS if name in overlays)
        return cls(frozenset(parts), shown, ranges, person)

    def timeline(self, session: Session, view: str) -> Timeline:
        parameters, buckets = session.run.parameters, _BUCKETS[view]
        if view == "window":  # many curves share the connection
            buckets = max(
                _FEWEST_BUCKETS, buckets * _FEW_ITEMS // max(_FEW_ITEMS, parameters.n_patterns)
            )
        slot = parameters.delta0
        if view in self.zooms:
            start, end = self.zooms[view]
            span = end - start
        elif view == "window":
            span = _window_span(session, slot)
            end = max(span, session.run.time)
        else:
            # A far longer ghost would squash the run itself.
            now = session.run.time
            latest = max([now, *(min(ghost.end, 4 * now) for ghost in session.ghosts)])
            span = end = _rounded_up(latest, 125 if session.speed < SPEED.default / 2 else 2000)
        cycle = slot * parameters.n_patterns
        if view == "whole_run" and span < _FEW_CYCLES * cycle:
            cycle = slot  # each one is drawn in detail, and so cannot beat
        width = bucket_width(span, buckets, slot, cycle)
        # Enough for any span of this width, so that a change of span costs nothing, and some more
        # for a page that draws a little behind the run.
        until = (to_steps(end) // width + 1) * width
        after = max(0, until - (buckets + buckets // 8) * width)
        if view in self.zooms:  # an old row may end well past the edge
            until += buckets // 8 * width
        return Timeline(end - span, end, width, after, until)


@cache
def column_names(view: str, sources: tuple[str, ...], n_items: int) -> tuple[str, ...]:
    names = [name for source in sources for name in _COLUMNS[view][source]]
    if view == "window":
        names = [f"{name}_{item + 1}" for name in names for item in range(n_items)]
    return tuple(names)


def _rounded_up(time: float, least: float) -> float:
    """Axes grow in rare jumps, so that they hold still in between."""
    return float(least * 2 ** math.ceil(math.log2(max(1, time / least))))


def _window_span(session: Session, slot: float) -> float:
    """It widens with the speed, so that a spike stays in view for some seconds."""
    shortest, longest = (seconds * session.speed for seconds in _WINDOW_SECONDS)
    span = min(max(_WINDOW_SLOTS * slot, shortest), longest)
    return min(max(30, span), _rounded_up(session.run.time, 1200), _WIDEST_WINDOW)
