"""One room: its seats, their answers, and the loop that keeps them up to date.

Only the event loop touches it. Nothing is queued for a seat: it is sent the present state whenever
its line is clear, so a slow one costs no memory and holds up nobody.
"""

import asyncio
import json
import time
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Protocol, TypeVar

from ...core.live.session import Session
from ...core.scenarios.links import to_query
from ...core.scenarios.own_runs import is_class
from .activity import Activity
from .allowance import Allowance
from .glimpse import Glimpse, glimpse
from .keys import Keys

Seen = TypeVar("Seen")

HOST_AWAITED_SECONDS = 15 * 60

_FRAME_INTERVAL = 0.24
_BYTES_PER_SECOND = 9000
_SEATS_AT_ONCE = 40  # before the host's commands and the votes get a turn


class SeatLine(Protocol):
    @property
    def congested(self) -> bool: ...

    def send(self, message: str | bytes) -> None: ...

    def send_away(self, reason: str) -> None: ...


class Teacher(Protocol):
    def tell(self) -> None:
        """The counts have changed."""

    def peek(self, look: Callable[[Session], Seen]) -> Awaitable[Seen]: ...

    def lose_room(self, reason: str) -> None: ...


@dataclass(eq=False)
class Seat:
    ticket: str
    line: SeatLine | None = None
    answers: list[int] = field(default_factory=list)
    agent: int | None = None
    messages: Allowance = field(default_factory=lambda: Allowance(5, 30))
    told: object = None
    shown: bytes | None = None


def _copy(session: Session) -> str | None:
    """A class's answers stay out of other runs, which would outlast the room."""
    if is_class(session.run.start):
        return None
    query = to_query(session.run.scenario())
    return json.dumps({"type": "copy", "query": query, "speed": session.speed})


class Room:
    def __init__(
        self, keys: Keys, host: Teacher, lifetime: float, gone: Callable[[], None]
    ) -> None:
        self.keys, self.host, self.locked = keys, host, False
        self.activity = Activity()
        self.seats: dict[str, Seat] = {}  # by ticket; those who left longest ago come first
        self.connected = 0
        self._gone, self._ends_at = gone, time.monotonic() + lifetime
        self._host_left_at: float | None = None
        self._glimpse = Glimpse(b"", [], False)
        self._copying: set[Seat] = set()
        self._woken = asyncio.Event()
        self._renew()
        self._task = asyncio.create_task(self._live())

    # The host

    def take(self, host: Teacher) -> None:
        if host is not self.host and self._host_left_at is None:
            self.host.lose_room("moved")
        self.host, self._host_left_at = host, None
        self._renew()

    def lose_host(self) -> None:
        self._host_left_at = time.monotonic()
        self._renew()

    def set_activity(self, activity: Activity) -> None:
        if (activity.round, activity.options) != (self.activity.round, self.activity.options):
            for seat in self.seats.values():
                seat.answers, seat.agent = [], None
        self.activity = activity
        self._renew()

    def wake(self) -> None:
        self._woken.set()

    def close(self, reason: str) -> None:
        self._task.cancel()
        for seat in list(self.seats.values()):
            if seat.line:
                seat.line.send_away("closed")
            seat.answers, seat.agent = [], None
        self.seats.clear()
        self._glimpse = Glimpse(b"", [], False)
        self._gone()
        self.host.lose_room(reason)

    @property
    def answered(self) -> int:
        return sum(bool(seat.answers) and all(seat.answers) for seat in self.seats.values())

    @property
    def tally(self) -> list[int] | None:
        """Kept back while votes may change, so that they do not follow each other."""
        if self.activity.kind != "question" or not self.activity.closed:
            return None
        votes = Counter(seat.answers[0] for seat in self.seats.values() if seat.answers)
        return [votes[choice + 1] for choice in range(len(self.activity.options))]

    # The seats

    def sit(self, seat: Seat, line: SeatLine) -> None:
        if seat.line:
            seat.line.send_away("moved")
        self.seats[seat.ticket] = seat
        seat.line, seat.told, seat.shown = line, None, None
        self.connected += 1
        if self.tally and seat.answers:  # it has brought its vote back to a restarted server
            self._renew()
        self._update(seat)
        self.host.tell()
        if self.connected == 1:
            self.wake()

    def leave(self, seat: Seat) -> None:
        seat.line = None
        self.connected -= 1
        if self.seats.pop(seat.ticket, None):
            self.seats[seat.ticket] = seat
        self.host.tell()

    def answer(self, seat: Seat, round: object, answers: list[int]) -> None:
        activity = self.activity
        if round == activity.round and not activity.closed and activity.accepts(answers):
            seat.answers = answers
            self.host.tell()
        seat.told = None
        self._update(seat)

    def ask_for_copy(self, seat: Seat) -> None:
        self._copying.add(seat)

    # Keeping them up to date

    def _renew(self) -> None:
        self._state = {
            "type": "room",
            "activity": asdict(self.activity),
            "tally": self.tally,
            "names": self._glimpse.names,
            "of_class": self._glimpse.of_class,
            "host_away": self._host_left_at is not None,
        }
        self.wake()

    def _update(self, seat: Seat) -> None:
        if not seat.line or seat.line.congested:
            return
        if seat.told is not self._state:
            seat.told = self._state
            own = {"ticket": seat.ticket, "answers": seat.answers, "agent": seat.agent}
            seat.line.send(json.dumps(self._state | own))
        if seat.shown is not self._glimpse.packet and self._glimpse.packet:
            seat.shown = self._glimpse.packet
            seat.line.send(seat.shown)

    async def _look(self, budget: Allowance) -> None:
        before, now = self._glimpse, await self.host.peek(glimpse)
        if now != before and budget.take(len(now.packet)):
            self._glimpse = now
            if now[1:] != before[1:]:
                self._renew()
        if self._copying:
            copy, asking, self._copying = await self.host.peek(_copy), self._copying, set()
            for seat in asking:
                if copy and seat.line and not seat.line.congested:
                    seat.line.send(copy)

    def _overdue(self) -> bool:
        now = time.monotonic()
        return now > self._ends_at or now - (self._host_left_at or now) > HOST_AWAITED_SECONDS

    async def _live(self) -> None:
        budget = Allowance(_BYTES_PER_SECOND, _BYTES_PER_SECOND / 3)
        while not self._overdue():
            began = time.monotonic()
            self._woken.clear()
            with suppress(TimeoutError):  # the host's run is busy, or has just stopped
                if self.connected and self._host_left_at is None:
                    await asyncio.wait_for(self._look(budget), 2)
            for count, seat in enumerate(list(self.seats.values()), 1):
                self._update(seat)
                if count % _SEATS_AT_ONCE == 0:
                    await asyncio.sleep(0)
            # A host's command shows sooner, but a drag must not multiply the frames.
            await asyncio.sleep(began + _FRAME_INTERVAL / 2 - time.monotonic())
            with suppress(TimeoutError):
                await asyncio.wait_for(
                    self._woken.wait(), began + _FRAME_INTERVAL - time.monotonic()
                )
        self.close("expired")
