"""Sharing the processor fairly among threads."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Self

SLICE = 0.008  # seconds that a turn should last

_HEAD_START = 0.1  # seconds: enough to pass those who only go on, and not to starve them
_OVERSTAY = 0.03  # seconds, after which a turn no longer keeps a command waiting


class Scheduler:
    """Lets a few threads compute at once. Of those waiting, the one that has used least goes next.

    So a visitor at an ordinary speed waits for one slice at most, whatever the others ask for.
    """

    def __init__(self, places: int) -> None:
        self.lock = threading.Lock()
        self._places = places
        self._running: set[Turn] = set()
        self._waiting: list[Turn] = []
        self._clock = 0.0

    def enter(self, turn: "Turn") -> None:
        """Wait for a place. The turn loses any credit that it has saved up while asleep."""
        with self.lock:
            turn.used = max(turn.used, self._clock)
            self._waiting.append(turn)
            self._admit()
            while turn in self._waiting:  # one that wakes late may have overstayed already
                if not turn.woken.wait(_OVERSTAY / 3 if turn.hurried else None):
                    # One call that cannot be interrupted, or a wait for a lock that we hold.
                    self._running = {t for t in self._running if t.elapsed < _OVERSTAY}
                    self._admit()

    def leave(self, turn: "Turn") -> None:
        with self.lock:
            self._running.discard(turn)
            self._admit()

    def _admit(self) -> None:
        while self._waiting and len(self._running) < self._places:
            self._clock = min(turn.used for turn in self._waiting)
            turn = min(self._waiting, key=attrgetter("rank"))
            self._waiting.remove(turn)
            self._running.add(turn)
            turn.began, turn.hurried = time.perf_counter(), False
            turn.woken.notify()


class Turn:
    """One thread's account with a scheduler: compute inside `with turn:`."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self.used = self.began = 0.0  # seconds
        self.hurried = False
        self.woken = threading.Condition(scheduler.lock)

    @property
    def rank(self) -> float:
        return self.used - _HEAD_START * self.hurried

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def __enter__(self) -> Self:
        self._scheduler.enter(self)
        return self

    def __exit__(self, *_: object) -> None:
        self.used += self.elapsed
        self._scheduler.leave(self)

    def hurry(self) -> None:
        """From any thread: somebody is waiting for the next turn's result."""
        with self.woken:
            self.hurried = True
            self.woken.notify()

    def renew(self) -> None:
        """Go to the back of the queue, if this turn has had its time."""
        if self.elapsed > SLICE:
            self.__exit__()
            self.__enter__()

    @contextmanager
    def sliced(self) -> Iterator[None]:
        """Renews the turn between function calls, so that libraries take turns too."""

        def on_call(*_: object) -> None:
            if time.perf_counter() > self.began + SLICE:
                self.hurried = True
                self.renew()

        before = sys.gettrace()
        sys.settrace(on_call)
        try:
            yield
        finally:
            sys.settrace(before)
