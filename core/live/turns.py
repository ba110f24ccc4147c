"""Sharing the processor fairly among threads."""

import heapq
import itertools
import threading
import time
from typing import Self

SLICE = 0.008  # seconds that a turn should last


class Turnstile:
    """Lets a few threads compute at once. Of those waiting, the one that has used least goes next.

    So a visitor at an ordinary speed waits for one slice at most, whatever the others ask for.
    """

    def __init__(self, places: int) -> None:
        self._free = places
        self._lock = threading.Lock()
        self._waiting: list[tuple[float, int, threading.Event]] = []
        self._arrivals = itertools.count()
        self._clock = 0.0

    def enter(self, used: float) -> float:
        """Wait for a place. Returns the caller's usage, less any credit saved up while idle."""
        with self._lock:
            used = max(used, self._clock)
            if self._free:
                self._free -= 1
                self._clock = used
                return used
            called = threading.Event()
            heapq.heappush(self._waiting, (used, next(self._arrivals), called))
        called.wait()
        return used

    def leave(self) -> None:
        with self._lock:
            if self._waiting:
                self._clock, _, called = heapq.heappop(self._waiting)
                called.set()
            else:
                self._free += 1


class Turn:
    """One thread's account at a turnstile: compute inside `with turn:`."""

    def __init__(self, turnstile: Turnstile) -> None:
        self._turnstile = turnstile
        self._used = self._began = 0.0

    def __enter__(self) -> Self:
        self._used = self._turnstile.enter(self._used)
        self._began = time.perf_counter()
        return self

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def __exit__(self, *_: object) -> None:
        self._used += self.elapsed
        self._turnstile.leave()

    def renew(self) -> None:
        """Go to the back of the queue, if this turn has had its time."""
        if self.elapsed > SLICE:
            self.__exit__()
            self.__enter__()
