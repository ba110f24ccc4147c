"""One room: its seats, their answers, and the loop that keeps them up to date.

Only the event loop touches it. Nothing is queued for a seat: it is sent the present state whenever
its socket is clear, so a slow one costs no memory and holds up nobody.
"""

import asyncio
import time
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Protocol

from ...core.live.runner import Result
from ...core.live.session import Session
from ...core.scenarios.links import to_query
from ...core.scenarios.own_runs import is_class
from ..protocol.seat import Refusal
from ..protocol.token_bucket import TokenBucket
from .activity import Activity
from .keys import Keys
from .seat_frame import SeatFrame, seat_frame

TEACHER_AWAITED_SECONDS = 15 * 60

_FRAME_INTERVAL = 0.24
_BYTES_PER_SECOND = 9000
_SEATS_AT_ONCE = 40  # before the teacher's commands and the votes get a turn


class SeatSocket(Protocol):
    @property
    def congested(self) -> bool: ...

    def reply(self, kind: str, **fields: object) -> None: ...

    def post(self, message: str | bytes) -> None: ...

    def send_away(self, reason: Refusal) -> None: ...


class Owner(Protocol):
    """What a room needs of its teacher."""

    def tell(self) -> None:
        """The counts have changed."""

    def ask(self, task: Callable[[Session], Result], sliced: bool = False) -> Awaitable[Result]: ...

    def lose_room(self, reason: str) -> None: ...


@dataclass(eq=False)
class Seat:
    ticket: str
    socket: SeatSocket | None = None
    answers: list[int] = field(default_factory=list)
    agent: int | None = None
    returns: TokenBucket = field(default_factory=lambda: TokenBucket(1, 30))
    sent_state: object = None
    sent_frame: bytes | None = None


def _copy(session: Session) -> dict[str, object] | None:
    """A class's answers stay out of other runs, which would outlast the room."""
    if is_class(session.run.start):
        return None
    return {"query": to_query(session.run.scenario()), "speed": session.speed}


class Room:
    def __init__(
        self, keys: Keys, teacher: Owner, lifetime: float, gone: Callable[[], None]
    ) -> None:
        self.keys, self.teacher, self.locked = keys, teacher, False
        self.activity = Activity()
        self.seats: dict[str, Seat] = {}  # by ticket; those who left longest ago come first
        self.connected = 0
        self._gone, self._ends_at = gone, time.monotonic() + lifetime
        self._teacher_left_at: float | None = None
        self._frame = SeatFrame(b"", [], False)
        self._copying: set[Seat] = set()
        self._woken = asyncio.Event()
        self._renew()
        self._task = asyncio.create_task(self._live())

    # The teacher

    def take(self, teacher: Owner) -> None:
        if teacher is not self.teacher and self._teacher_left_at is None:
            self.teacher.lose_room("moved")
        self.teacher, self._teacher_left_at = teacher, None
        self._renew()

    def lose_teacher(self) -> None:
        self._teacher_left_at = time.monotonic()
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
            if seat.socket:
                seat.socket.send_away("closed")
            seat.answers, seat.agent = [], None
        self.seats.clear()
        self._frame = SeatFrame(b"", [], False)
        self._gone()
        self.teacher.lose_room(reason)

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

    def sit(self, seat: Seat, socket: SeatSocket) -> None:
        if seat.socket:
            seat.socket.send_away("moved")
        self.seats[seat.ticket] = seat
        seat.socket, seat.sent_state, seat.sent_frame = socket, None, None
        self.connected += 1
        if self.tally and seat.answers:  # it has brought its vote back to a restarted server
            self._renew()
        self._update(seat)
        self.teacher.tell()
        if self.connected == 1:
            self.wake()

    def leave(self, seat: Seat) -> None:
        seat.socket = None
        self.connected -= 1
        if self.seats.pop(seat.ticket, None):
            self.seats[seat.ticket] = seat
        self.teacher.tell()

    def answer(self, seat: Seat, round: str, answers: list[int]) -> None:
        activity = self.activity
        if round == activity.round and not activity.closed and activity.accepts(answers):
            seat.answers = answers
            self.teacher.tell()
        seat.sent_state = None
        self._update(seat)

    def ask_for_copy(self, seat: Seat) -> None:
        self._copying.add(seat)

    # Keeping them up to date

    def _renew(self) -> None:
        self._state = {
            "activity": asdict(self.activity),
            "tally": self.tally,
            "names": self._frame.names,
            "of_class": self._frame.of_class,
            "teacher_away": self._teacher_left_at is not None,
        }
        self.wake()

    def _update(self, seat: Seat) -> None:
        if not seat.socket or seat.socket.congested:
            return
        if seat.sent_state is not self._state:
            seat.sent_state = self._state
            own = {"ticket": seat.ticket, "answers": seat.answers, "agent": seat.agent}
            seat.socket.reply("room", **self._state, **own)
        if seat.sent_frame is not self._frame.packet and self._frame.packet:
            seat.sent_frame = self._frame.packet
            seat.socket.post(seat.sent_frame)

    async def _fetch_frame(self, budget: TokenBucket) -> None:
        before, now = self._frame, await self.teacher.ask(seat_frame)
        if now != before and budget.take(len(now.packet)):
            self._frame = now
            if now[1:] != before[1:]:
                self._renew()
        if self._copying:
            copy = await self.teacher.ask(_copy, sliced=True)
            asking, self._copying = self._copying, set()
            for seat in asking:
                if copy and seat.socket:
                    seat.socket.reply("copy", **copy)

    def _overdue(self) -> bool:
        now = time.monotonic()
        return now > self._ends_at or now - (self._teacher_left_at or now) > TEACHER_AWAITED_SECONDS

    async def _live(self) -> None:
        budget = TokenBucket(_BYTES_PER_SECOND, _BYTES_PER_SECOND / 3)
        while not self._overdue():
            began = time.monotonic()
            self._woken.clear()
            with suppress(TimeoutError):  # the teacher's run is busy, or has just stopped
                if self.connected and self._teacher_left_at is None:
                    await asyncio.wait_for(self._fetch_frame(budget), 2)
            for count, seat in enumerate(list(self.seats.values()), 1):
                self._update(seat)
                if count % _SEATS_AT_ONCE == 0:
                    await asyncio.sleep(0)
            # A teacher's command shows sooner, but a drag must not multiply the frames.
            await asyncio.sleep(began + _FRAME_INTERVAL / 2 - time.monotonic())
            with suppress(TimeoutError):
                await asyncio.wait_for(
                    self._woken.wait(), began + _FRAME_INTERVAL - time.monotonic()
                )
        self.close("expired")
