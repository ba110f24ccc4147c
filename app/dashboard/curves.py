"""The curves of one time axis, as patches to those that the page already has."""

import numpy as np

from ...core.live.history import History
from ...core.live.session import Session
from ...core.live.subscription import Subscription, Timeline, column_names
from ...core.model.parameters import STEPS_PER_UNIT
from ..protocol.packet import CurvesPatch, TimelinePatch, as_curves


class _RunFeed:
    """Finished buckets never change, so only the open one and those after it are sent again."""

    def __init__(self) -> None:
        self._source: object = None
        self._after = self._latest = 0

    def patch(self, history: History, names: tuple[str, ...], at: Timeline) -> CurvesPatch | None:
        source = history, names, at.width, history.detail(at.width, at.after, at.until)
        latest = min(history.last_step, at.until)
        fresh = source != self._source or at.after < self._after
        if fresh:
            self._source, self._latest = source, 0
            self._columns = np.array([history.names.index(name) for name in names], np.int64)
            self._signals = np.array([name.startswith("signal") for name in names])
        elif (at.after, latest) == (self._after, self._latest):
            return None
        finished = max(at.after, min(self._latest, latest) // at.width * at.width)
        self._after, self._latest = at.after, latest

        steps, values = history.points(self._columns, at.width, finished, at.until)
        np.sign(abs(values), out=values, where=self._signals)  # the strip shows only what is on air
        patch = CurvesPatch(
            keep=(at.after / STEPS_PER_UNIT, finished / STEPS_PER_UNIT),
            t=steps / STEPS_PER_UNIT,
            values=as_curves(values),
        )
        if fresh:
            patch["names"] = names
        return patch


class TimelineFeed:
    def __init__(self, view: str) -> None:
        self._view = view
        self._feeds: list[_RunFeed] = []
        self._told: object = None

    def patch(self, session: Session, subscription: Subscription) -> TimelinePatch | None:
        at, histories = (
            subscription.timeline(session, self._view),
            [session.run.history, *session.ghosts],
        )
        self._feeds += [_RunFeed() for _ in histories[len(self._feeds) :]]
        del self._feeds[len(histories) :]
        runs = []
        sources: tuple[str, ...] = ("simulation", "news", *subscription.overlays)
        for feed, history in zip(self._feeds, histories, strict=True):
            sources += ("topics",) if "alignment" in history.names else ()
            runs.append(feed.patch(history, column_names(self._view, sources, history.n_items), at))
            sources = ("simulation",)  # all that a ghost shows
        if self._told == (at, len(runs)) and not any(runs):
            return None
        self._told = at, len(runs)
        return TimelinePatch(start=at.start, end=at.end, width=at.width / STEPS_PER_UNIT, runs=runs)
