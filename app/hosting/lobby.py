"""Who is inside: places, and the runs of visitors who may come back."""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ...core.live.limits import Limits
from ...core.live.runner import Listener, Runner
from ...core.live.session import Session
from ...core.live.turns import Turnstile

log = logging.getLogger(__name__)

PLACE_KEPT_SECONDS = 15  # long enough to reload the page
RUN_KEPT_SECONDS = 15 * 60
MAX_KEPT_RUNS = 40

_FASTEST_FRAME_RATE = 25
_FRAMES_PER_SECOND_IN_ALL = 140


@dataclass
class Place:
    token: str  # the browser's proof that the run is its own
    runner: Runner
    resumed: bool
    evict: Callable[[], None]


class Lobby:
    def __init__(self, limits: Limits, clock: Callable[[], float] = time.monotonic) -> None:
        self.limits = limits
        self.turnstile = Turnstile(limits.threads)
        self._clock = clock
        self._lock = threading.RLock()
        self._inside: dict[str, Place] = {}
        self._away: dict[str, tuple[float, Runner]] = {}  # oldest first

    @property
    def visitors(self) -> int:
        return len(self._inside)

    def frame_interval(self) -> float:
        """The process has so many frames a second to give, and shares them out."""
        return max(1 / _FASTEST_FRAME_RATE, self.visitors / _FRAMES_PER_SECOND_IN_ALL)

    def has_room(self, token: str = "") -> bool:
        with self._lock:
            self.forget_old_runs()
            recently = self._clock() - PLACE_KEPT_SECONDS
            taken = {
                *self._inside,
                *(key for key, (left, _) in self._away.items() if left > recently),
            }
            return token in taken or len(taken) < self.limits.max_visitors

    def admit(self, token: str, listener: Listener, evict: Callable[[], None]) -> Place | None:
        """A place, with the token's run if it is still here. None if the house is full."""
        with self._lock:
            if not self.has_room(token):
                log.info("refused: full with %d visitors", self.visitors)
                return None
            if token in self._inside:  # its old connection died without a word
                self._inside[token].evict()
            _, previous = self._away.pop(token, (0, None))
            session = previous.session if previous else Session(self.limits, playing=False)
            runner = Runner(session, self.turnstile, listener, previous)
            place = Place(secrets.token_urlsafe(16), runner, previous is not None, evict)
            self._inside[place.token] = place
            log.info("%s: %d visitors", "resumed" if previous else "joined", self.visitors)
            return place

    def leave(self, place: Place) -> None:
        place.runner.stop()
        with self._lock:
            if self._inside.pop(place.token, None):
                self._away[place.token] = self._clock(), place.runner
                self.forget_old_runs()
                log.info("left: %d visitors", self.visitors)

    def forget_old_runs(self) -> None:
        with self._lock:
            for token, (left, _) in list(self._away.items()):
                if len(self._away) > MAX_KEPT_RUNS or self._clock() - left > RUN_KEPT_SECONDS:
                    del self._away[token]


@cache
def lobby() -> Lobby:
    """This process's lobby."""
    return Lobby(Limits.from_environment())
