"""Who is inside: places, and the runs of visitors who may come back."""

import logging
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Protocol

from ...core.live.limits import Limits
from ...core.live.runner import Listener, Runner
from ...core.live.scheduler import Scheduler
from ...core.live.session import Session
from ...core.scenarios.class_society import room_of

log = logging.getLogger(__name__)

PLACE_KEPT_SECONDS = 15  # long enough to reload the page
RUN_KEPT_SECONDS = 15 * 60
MAX_KEPT_RUNS = 100

_FASTEST_FRAME_RATE = 21
_FRAMES_PER_SECOND_IN_ALL = 620
_SEATS_PER_VISITOR = 15  # that cost as much


class Occupant(Protocol):
    """What the lobby needs of a visitor."""

    @property
    def idle_for(self) -> float: ...

    def send_away(self, reason: str) -> None: ...

    def forget_room(self, code: str) -> None: ...


@dataclass
class Place:
    token: str  # the browser's proof that the run is its own
    runner: Runner
    resumed: bool
    occupant: Occupant


class _KeptRun(NamedTuple):
    runner: Runner
    left_at: float
    holds_place: bool


class Lobby:
    """Only the server's event loop changes it."""

    def __init__(self, limits: Limits, clock: Callable[[], float] = time.monotonic) -> None:
        self.limits = limits
        self.scheduler = Scheduler(limits.threads)
        self.seats = 0  # connected, in all rooms
        self._clock = clock
        self._inside: dict[str, Place] = {}
        self._away: dict[str, _KeptRun] = {}  # oldest first

    @property
    def visitors(self) -> int:
        return len(self._inside)

    def frame_interval(self) -> float:
        """The process has so many frames a second to give, and shares them out."""
        load = self.visitors + min(2 * self.visitors, self.seats / _SEATS_PER_VISITOR)
        return max(1 / _FASTEST_FRAME_RATE, load / _FRAMES_PER_SECOND_IN_ALL)

    def _has_free_place(self, token: str) -> bool:
        self.forget_old_runs()
        recently = self._clock() - PLACE_KEPT_SECONDS
        held = (
            key for key, run in self._away.items() if run.holds_place and run.left_at > recently
        )
        taken = {*self._inside, *held}
        return token in taken or len(taken) < self.limits.max_visitors

    def _giving_way(self, idle_for: float) -> Place | None:
        """Whoever has been idle longest: for long enough, and for longer than the newcomer."""
        least = max(idle_for, min(self.limits.give_way_seconds, self.limits.idle_seconds))
        idlest = max(self._inside.values(), key=lambda place: place.occupant.idle_for, default=None)
        return idlest if idlest and idlest.occupant.idle_for > least else None

    def has_room(self, token: str = "") -> bool:
        return self._has_free_place(token) or self._giving_way(0) is not None

    def admit(self, token: str, listener: Listener, occupant: Occupant) -> Place | None:
        """A place, with the token's run if it is still here. None if the house is full."""
        if token in self._inside:  # its old connection died without a word
            self._inside[token].occupant.send_away("moved")
        if not self._has_free_place(token):
            if not (idlest := self._giving_way(occupant.idle_for)):
                log.info("refused: full with %d visitors", self.visitors)
                return None
            log.info("an idle visitor gives way")
            self.leave(idlest, holds_place=False)
            idlest.occupant.send_away("gave_way")
        previous = self._away.pop(token).runner if token in self._away else None
        session = previous.session if previous else Session(self.limits, playing=False)
        runner = Runner(session, self.scheduler, listener, previous)
        place = Place(
            token if previous else secrets.token_urlsafe(16), runner, bool(previous), occupant
        )
        self._inside[place.token] = place
        log.info("%s: %d visitors", "resumed" if previous else "joined", self.visitors)
        return place

    def leave(self, place: Place, holds_place: bool = True) -> None:
        place.runner.stop()
        if self._inside.get(place.token) is place:
            del self._inside[place.token]
            self._away[place.token] = _KeptRun(place.runner, self._clock(), holds_place)
            self.forget_old_runs()
            log.info("left: %d visitors", self.visitors)

    def forget_room(self, code: str) -> None:
        """Ends every run that is made of a room's answers, whoever has it."""
        for place in self._inside.values():
            place.occupant.forget_room(code)
        for token, kept in list(self._away.items()):
            session = kept.runner.session
            runs = session.run, (session.replay or session).run
            if any(room_of(run.start) == code for run in runs):
                del self._away[token]

    def forget_old_runs(self) -> None:
        for token, run in list(self._away.items()):
            if len(self._away) > MAX_KEPT_RUNS or self._clock() - run.left_at > RUN_KEPT_SECONDS:
                del self._away[token]


@cache
def lobby() -> Lobby:
    """This process's lobby."""
    return Lobby(Limits.from_environment())
