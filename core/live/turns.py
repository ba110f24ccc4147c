"""Sharing the processor fairly among threads."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Self

SLICE = 0.008  # seconds that a turn should last

_HEAD_START = 0.1  # seconds: enough to pass those who only go on, and not to starve them


@dataclass(eq=False)
class Ticket:
    used: float = 0.0  # seconds
    hurried: bool = False
    called: threading.Lock = field(default_factory=threading.Lock)

    @property
    def rank(self) -> float:
        return self.used - _HEAD_START * self.hurried


class Turnstile:
    """Lets a few threads compute at once. Of those waiting, the one that has used least goes next.

    So a visitor at an ordinary speed waits for one slice at most, whatever the others ask for.
    """

    def __init__(self, places: int) -> None:
        self._free = places
        self._lock = threading.Lock()
        self._waiting: list[Ticket] = []
        self._clock = 0.0

    def enter(self, ticket: Ticket) -> None:
        """Wait for a place. The ticket loses any credit that it has saved up while idle."""
        with self._lock:
            ticket.used = max(ticket.used, self._clock)
            if self._free:
                self._free -= 1
                self._clock = ticket.used
                return
            ticket.called.acquire(blocking=False)
            self._waiting.append(ticket)
        ticket.called.acquire()

    def leave(self) -> None:
        with self._lock:
            if not self._waiting:
                self._free += 1
                return
            self._clock = min(ticket.used for ticket in self._waiting)
            ticket = min(self._waiting, key=attrgetter("rank"))
            self._waiting.remove(ticket)
            ticket.called.release()


class Turn:
    """One thread's account at a turnstile: compute inside `with turn:`."""

    def __init__(self, turnstile: Turnstile) -> None:
        self._turnstile, self._ticket = turnstile, Ticket()
        self._began = 0.0

    def __enter__(self) -> Self:
        self._turnstile.enter(self._ticket)
        self._ticket.hurried = False
        self._began = time.perf_counter()
        return self

    def hurry(self) -> None:
        """From any thread: somebody is waiting for the next turn's result."""
        self._ticket.hurried = True

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def __exit__(self, *_: object) -> None:
        self._ticket.used += self.elapsed
        self._turnstile.leave()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """For work that cannot be cut into slices: others go on meanwhile, and it is charged."""
        self.__exit__()
        self._began = time.perf_counter()
        try:
            yield
        finally:
            self._ticket.used += self.elapsed
            self.__enter__()

    def renew(self) -> None:
        """Go to the back of the queue, if this turn has had its time."""
        if self.elapsed > SLICE:
            self.__exit__()
            self.__enter__()
