"""Turns a session into packets for one page, leaving out what the page already has."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from ...core.live.runner import Progress
from ...core.live.session import Session
from ...core.live.subscription import PARTS, VIEWS, Subscription
from ...core.model.events import Event
from ...core.scenarios.schema import event_table
from ..protocol.packet import EventsPatch, Intervention, Packet, State
from ..views.charts import chart_message, fixed_points
from ..views.outcomes import describe
from . import contents
from .curves import TimelineFeed

_TINY_SOCIETY, _LARGE_SOCIETY = 12, 1600

# What is large or slow to change comes with every so-many-th frame, as long as the run moves.
_EVERY = dict.fromkeys(PARTS, 1) | {
    "whole_run": 4,
    "topics": 2,
    "heat_map": 8,
    "fixed_points": 2,
    "ties_of": 8,
}
_EVERY_OF_TINY_SOCIETY = _EVERY | {"heat_map": 1}
_EVERY_OF_LARGE_SOCIETY = _EVERY | {"opinions": 2}

_PICTURES: dict[str, Callable[[Session], Any]] = {
    "opinions": lambda session: contents.opinions(session.run),
    "sample": lambda session: contents.sample(session.run),
    "topics": lambda session: contents.topics(session.run),
    "heat_map": lambda session: contents.heat_map(session.run),
    "fixed_points": lambda session: chart_message(fixed_points(session.run)),
}


class Feed:
    """Belongs to the runner's thread. Its first packet is a snapshot."""

    def __init__(self) -> None:
        self._subscription = Subscription()
        self._timelines = {view: TimelineFeed(view) for view in VIEWS}
        self._state: dict[str, object] = {}
        self._pictures: dict[str, object] = {}
        self._events: list[Event] = []
        self._generation: int | None = None
        self._revision = 0
        self._everything_due = True

    def subscribe(self, subscription: Subscription) -> None:
        self._subscription, self._everything_due = subscription, True
        self._pictures.pop("ties_of", None)

    def packet(self, session: Session, progress: Progress) -> Packet:
        run, state = session.run, contents.state(session, progress, self._subscription.overlays)
        changed = {k: v for k, v in state.items() if k not in self._state or v != self._state[k]}
        packet: dict[str, object] = {"number": progress.frame, "state": cast(State, changed)}
        if new_run := session.generation != self._generation:
            packet["society"] = contents.society(run)
            self._events, self._pictures = [], {}
            zooms = self._subscription.zooms if self._generation is None else {}
            self.subscribe(replace(self._subscription, zooms=zooms))
        if new_run or run.revision != self._revision:
            packet["events"] = self._events_patch(run.player.events)

        every = _EVERY if len(run.patterns[0]) <= _LARGE_SOCIETY else _EVERY_OF_LARGE_SOCIETY
        every = _EVERY_OF_TINY_SOCIETY if len(run.patterns[0]) <= _TINY_SOCIETY else every
        at_once = self._everything_due or not session.pace
        for part in self._subscription.parts:
            due = at_once or progress.frame % every[part] == 0
            if due and (change := self._changes(part, session)) is not None:
                packet[part] = change
        self._state |= changed
        self._generation, self._revision = session.generation, run.revision
        self._everything_due = False
        return cast(Packet, packet)

    def _changes(self, part: str, session: Session) -> object:
        if part in VIEWS:
            return self._timelines[part].patch(session, self._subscription)
        if part == "ties_of":
            picture = contents.ties_of_person(session.run, self._subscription.person)
        else:
            picture = _PICTURES[part](session)
        if picture is None:
            return None
        likeness = picture if isinstance(picture, dict) else picture.tobytes()
        if likeness == self._pictures.get(part):
            return None
        self._pictures[part] = likeness
        return picture

    def _events_patch(self, events: list[Event]) -> EventsPatch:
        """One splice: all but the events that both lists begin and end with."""
        old, self._events = self._events, list(events)
        shared = min(len(old), len(events))
        start = next((i for i in range(shared) if old[i] is not events[i]), shared)
        tail = next((i for i in range(shared - start) if old[~i] is not events[~i]), shared - start)
        added = [
            cast(Intervention, event_table(event) | {"text": describe(event)})
            for event in events[start : len(events) - tail]
        ]
        return EventsPatch(start=start, removed=len(old) - start - tail, added=added)
