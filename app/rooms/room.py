"""One room: its seats, their answers, and the loop that keeps them up to date.

Only the event loop touches it. Nothing is queued for a seat: it is sent the present state whenever
its socket is clear, so a slow one costs no memory and holds up nobody.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Literal, Protocol, TypeAlias

from ...core.live.runner import Result, Task
from ...core.live.session import Session
from ...core.scenarios.class_society import is_class
from ...core.scenarios.links import to_query
from ..protocol.seat import OwnPerson
from ..protocol.token_bucket import TokenBucket
from .activity import Activity
from .ballots import MAX_ROUNDS, Ballots
from .keys import Keys
from .seat import Seat, SeatSocket
from .seat_frame import SeatFrame, seat_frame
from .society import Society

TEACHER_AWAITED_SECONDS = 15 * 60

Ending: TypeAlias = Literal["closed", "expired", "set_aside"]
"""A room that is set aside lives on in its teacher's browser, which may open it again."""

_FRAME_INTERVAL = 0.24
_BYTES_PER_SECOND = 9000
_SEATS_AT_ONCE = 40  # before the teacher's commands and the votes get a turn
_SIGNS_PER_SECOND = 1000  # pushes are recorded with a sign for each person, and a run has a limit


class Owner(Protocol):
    """What a room needs of its teacher."""

    def tell(self) -> None:
        """The counts have changed."""

    def ask(self, task: Callable[[Session], Result], sliced: bool = False) -> Awaitable[Result]: ...

    def submit(self, task: Task) -> None: ...

    def lose_room(self, reason: str) -> None: ...


def _copy(session: Session) -> dict[str, object] | None:
    """A class's answers stay out of other runs, which would outlast the room."""
    if is_class(session.run.start):
        return None
    return {"query": to_query(session.run.scenario()), "speed": session.speed}


class Room:
    def __init__(
        self,
        keys: Keys,
        teacher: Owner,
        ballots: Ballots,
        lifetime: float,
        gone: Callable[["Room", Ending], None],
    ) -> None:
        self.keys, self.teacher, self.ballots, self.locked = keys, teacher, ballots, False
        self.activity = Activity()
        self.society: Society | None = None
        self.seats: dict[str, Seat] = {}  # by ticket; those who left longest ago come first
        self.connected = 0
        self._gone, self._ends_at = gone, time.monotonic() + lifetime
        self._teacher_left_at: float | None = None
        self._speaking = self._pushed = False
        self._next_push_at = 0.0
        self._frame = SeatFrame()
        self._copying: set[Seat] = set()
        self._woken = asyncio.Event()
        self._renew()
        self._task = asyncio.create_task(self._live())

    # The teacher

    @property
    def seconds_left(self) -> float:
        return self._ends_at - time.monotonic()

    def take(self, teacher: Owner) -> None:
        if teacher is not self.teacher and self._teacher_left_at is None:
            self.teacher.lose_room("moved")
        self.teacher, self._teacher_left_at = teacher, None
        self.ballots.tell_all_again()
        self._renew()

    def lose_teacher(self) -> None:
        self._teacher_left_at = time.monotonic()
        self._renew()

    def set_activity(self, activity: Activity, speaking: bool) -> None:
        self.activity, self._speaking = activity, speaking
        self._renew()
        if not activity.closed and not self.ballots.has_space_for(activity.round):
            raise ValueError(f"a room keeps {MAX_ROUNDS} votes; save the results and open another")

    def set_society(self, society: Society) -> None:
        self.society = society
        self._renew()

    def wake(self) -> None:
        self._woken.set()

    def close(self, reason: Ending) -> None:
        self._task.cancel()
        for seat in list(self.seats.values()):
            if seat.socket:
                seat.socket.send_away("unknown" if reason == "set_aside" else "closed")
        self.seats.clear()
        self.ballots, self.society, self._frame = Ballots(0), None, SeatFrame()
        self._gone(self, reason)
        self.teacher.lose_room(reason)

    def counts(self) -> dict[str, object]:
        given = self.ballots.of(self.activity.round)
        silent = sum(seat.number not in given for seat in self.seats.values() if seat.socket)
        return {
            "round": self.activity.round,
            "seats": self.connected,
            "asked": len(given) + silent,
            "answered": sum(map(all, given.values())),
        }

    # The seats

    def sit(self, seat: Seat, socket: SeatSocket) -> None:
        if seat.socket:
            seat.socket.send_away("moved")
        self.seats[seat.ticket] = seat
        seat.socket, seat.sent_state, seat.sent_frame = socket, None, None
        self.connected += 1
        self._update(seat)
        self.teacher.tell()
        if self.connected == 1:
            self.wake()

    def leave(self, seat: Seat) -> None:
        seat.socket, seat.push = None, 0
        self.connected -= 1
        if self.seats.pop(seat.ticket, None):
            self.seats[seat.ticket] = seat
        self.teacher.tell()

    def answer(self, seat: Seat, round: str, answers: list[int]) -> None:
        """With the teacher away there would be no copy of it, so the phone must send it again."""
        activity = self.activity
        is_open = round == activity.round and not activity.closed and self._teacher_left_at is None
        if is_open and activity.accepts(answers):
            self.ballots.record(round, seat.number, answers)
            self.teacher.tell()
        seat.sent_state = None
        self._update(seat)

    def push(self, seat: Seat, side: int) -> None:
        seat.push, seat.sent_state = side if self._state["speaking"] else 0, None
        self._update(seat)

    def ask_for_copy(self, seat: Seat) -> None:
        self._copying.add(seat)

    # Keeping them up to date

    def _renew(self) -> None:
        frame, present = self._frame, self._teacher_left_at is None
        self._state = {
            "activity": asdict(self.activity),
            "tally": self.ballots.tally(self.activity),
            "names": frame.names,
            "of_class": frame.of_class,
            "speaking": self._speaking
            and present
            and frame.room == self.keys.code
            and frame.frozen,
            "teacher_away": not present,
        }
        for seat in () if self._state["speaking"] else self.seats.values():
            seat.push = 0
        self.wake()

    def _own_person(self, seat: Seat) -> OwnPerson | None:
        saved = self.society.saved if self.society and self._frame.room else None
        if not saved or seat.number not in saved["agents"]:
            return None
        answers = self.ballots.of(saved["round"]).get(seat.number, [])
        return OwnPerson(agent=saved["agents"][seat.number], answers=answers, push=seat.push)

    def _update(self, seat: Seat) -> None:
        if not seat.socket or seat.socket.congested:
            return
        if seat.sent_state is not self._state:
            seat.sent_state = self._state
            answers = self.ballots.of(self.activity.round).get(seat.number, [])
            own = {"ticket": seat.ticket, "answers": answers, "own": self._own_person(seat)}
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
                if copy and seat.socket and not self.activity.is_secret:
                    seat.socket.reply("copy", **copy)

    def _pass_on_pushes(self) -> None:
        if not self.society or time.monotonic() < self._next_push_at:
            return
        pushes = {seat.number: seat.push for seat in self.seats.values() if seat.push}
        if pushes or self._pushed:
            self.teacher.submit(partial(self.society.push, signs=self.society.signs(pushes)))
            self._pushed = bool(pushes)
            self._next_push_at = time.monotonic() + self.society.size / _SIGNS_PER_SECOND

    @property
    def _abandoned(self) -> bool:
        left_at = self._teacher_left_at
        return left_at is not None and time.monotonic() - left_at > TEACHER_AWAITED_SECONDS

    async def _live(self) -> None:
        budget = TokenBucket(_BYTES_PER_SECOND, _BYTES_PER_SECOND / 3)
        while self.seconds_left > 0 and not self._abandoned:
            began = time.monotonic()
            self._woken.clear()
            with suppress(TimeoutError):  # the teacher's run is busy, or has just stopped
                if (self.connected or self._pushed) and self._teacher_left_at is None:
                    await asyncio.wait_for(self._fetch_frame(budget), 2)
                    self._pass_on_pushes()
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
        self.close("set_aside" if self.seconds_left > 0 else "expired")
