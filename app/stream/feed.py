"""Turns a session into packets for one page, leaving out what the page already has."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from ...core.live.runner import Progress
from ...core.live.session import Session
from ...core.live.sight import PARTS, VIEWS, Sight
from ...core.scenarios.scenario import Event
from ...core.scenarios.tables import event_table
from ..views.charts import chart_message, fixed_points
from . import contents
from .curves import StretchFeed
from .packet import Packet, State, StoryPatch

_LARGE_SOCIETY = 1024

# What is large or slow to change comes with every so-many-th frame, as long as the run moves.
_RHYTHM = dict.fromkeys(PARTS, 1) | {"whole_run": 4, "topics": 2, "heat_map": 8, "fixed_points": 2}
_RHYTHM_OF_LARGE_SOCIETY = _RHYTHM | {"opinions": 2}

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
        self._sight = Sight()
        self._stretches = {view: StretchFeed(view) for view in VIEWS}
        self._state: dict[str, object] = {}
        self._pictures: dict[str, object] = {}
        self._events: list[Event] = []
        self._generation: int | None = None
        self._revision = 0
        self._everything_due = True

    def look(self, sight: Sight) -> None:
        self._sight, self._everything_due = sight, True

    def packet(self, session: Session, progress: Progress) -> Packet:
        run, state = session.run, contents.state(session, progress)
        changed = {k: v for k, v in state.items() if k not in self._state or v != self._state[k]}
        packet: dict[str, object] = {"number": progress.frame, "state": cast(State, changed)}
        if new_run := session.generation != self._generation:
            packet["society"] = contents.society(run)
            self._events, self._pictures = [], {}
            zooms = self._sight.zooms if self._generation is None else {}
            self.look(replace(self._sight, zooms=zooms))
        if new_run or run.revision != self._revision:
            packet["story"] = self._story(run.player.events)

        rhythm = _RHYTHM if len(run.patterns[0]) <= _LARGE_SOCIETY else _RHYTHM_OF_LARGE_SOCIETY
        at_once = self._everything_due or not session.pace
        for part in self._sight.parts:
            due = at_once or progress.frame % rhythm[part] == 0
            if due and (news := self._news(part, session)) is not None:
                packet[part] = news
        self._state |= changed
        self._generation, self._revision = session.generation, run.revision
        self._everything_due = False
        return cast(Packet, packet)

    def _news(self, part: str, session: Session) -> object:
        if part in VIEWS:
            return self._stretches[part].patch(session, self._sight)
        picture = _PICTURES[part](session)
        likeness = picture if isinstance(picture, dict) else picture.tobytes()
        if likeness == self._pictures.get(part):
            return None
        self._pictures[part] = likeness
        return picture

    def _story(self, events: list[Event]) -> StoryPatch:
        """One splice: all but the events that both lists begin and end with."""
        old, self._events = self._events, list(events)
        shared = min(len(old), len(events))
        start = next((i for i in range(shared) if old[i] is not events[i]), shared)
        tail = next((i for i in range(shared - start) if old[~i] is not events[~i]), shared - start)
        added = [
            event_table(event) | {"text": event.description}
            for event in events[start : len(events) - tail]
        ]
        return StoryPatch(start=start, removed=len(old) - start - tail, added=added)
