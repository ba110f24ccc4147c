"""Hands calls from many threads to the event loop, and wakes it once for all that are waiting."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache

_PAUSE = 0.008  # seconds; a loop that is woken for each frame spends its time on waking


class Mailbox:
    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._calls: deque[Callable[[], object]] = deque()
        self._awake = False

    def put(self, call: Callable[[], object]) -> None:
        self._calls.append(call)
        if not self._awake:
            self._awake = True
            with suppress(RuntimeError):  # the server is shutting down
                self._loop.call_soon_threadsafe(self._deliver)

    def _deliver(self) -> None:
        if not self._calls:
            self._awake = False
            if not self._calls:  # else one came between these lines
                return
            self._awake = True
        self._loop.call_later(_PAUSE, self._deliver)
        for _ in range(len(self._calls)):
            self._calls.popleft()()


@cache
def mailbox(loop: asyncio.AbstractEventLoop) -> Mailbox:
    return Mailbox(loop)
