"""A visitor who runs a room: their commands to it, and its news for them."""

import asyncio
import math
from collections.abc import Callable
from typing import Any

import msgspec

from ...core.live.runner import Result, Task
from ...core.live.session import Session
from ...core.scenarios.links import load_json
from ..dashboard.visitor import Visitor
from ..protocol.dashboard import Backup
from ..protocol.messages import MalformedError
from ..protocol.seat import ActivityFields
from ..views.qr import qr_picture
from .activity import Activity
from .ballots import Ballots
from .keys import Keys
from .registry import registry
from .room import Room
from .society import Society, form

_COUNTS_GATHER_SECONDS = 0.05


class Teacher:
    """An `on_…` method is a command. It runs in the event loop; the runner does long work."""

    def __init__(self, visitor: Visitor, locate: Callable[[str], tuple[list[str], str]]) -> None:
        """`locate` says where phones reach a page of this server, or else gives advice."""
        self.room: Room | None = None
        self._visitor, self._reply, self._locate = visitor, visitor.reply, locate
        self._telling = self._away = False
        visitor.is_teaching = lambda: bool(self.room and self.room.connected)

    def _own_room(self) -> Room:
        if not self.room:
            raise ValueError("open a room first")
        return self.room

    def _invite(self, secret: str, page: str) -> tuple[Keys, dict[str, object]]:
        keys, (pages, advice) = Keys(secret), self._locate(page[:300])
        links = [f"{page}?room={keys.code}&pass={keys.link_pass}" for page in pages]
        return keys, {"links": [{"link": x, "qr": qr_picture(x)} for x in links], "advice": advice}

    def _restore(self, data: bytes, code: str) -> tuple[Ballots, Society | None, bool]:
        """What the browser has kept, and whether the society was on its page."""
        most = self._visitor.lobby.limits.max_seats
        ballots = Ballots(most)
        if not data:
            return ballots, None, False
        try:
            backup = msgspec.convert(load_json(data), Backup)
        except msgspec.ValidationError as error:
            raise MalformedError(error) from None
        ballots.restore(backup["answers"])
        saved = backup["society"]
        return ballots, Society.of(saved, code, most) if saved else None, backup["showing"]

    async def on_room_open(
        self,
        secret: str,
        route: str,
        page: str,
        seconds_left: float | None,
        data: bytes,
        **settings: Any,
    ) -> None:
        """Also after any outage. Behind a proxy, a room must be where its code leads."""
        keys, invitation = await self.ask(lambda _: self._invite(secret, page), sliced=True)
        if route != keys.code:
            self._reply("room_route", code=keys.code)
            return
        if self.room and not self.room.keys.same_as(keys):
            self.room.close("closed")
        try:
            kept = await self.ask(lambda _: self._restore(data, keys.code), sliced=True)
            ballots, society, showing = kept
            left = math.inf if seconds_left is None else seconds_left
            self.room = room = registry().open(keys, self, ballots, left)
        except ValueError as error:
            self._reply("room_closed", reason="refused")
            raise ValueError(f"The room was not opened: {error}") from None
        self._reply("room_opened", code=keys.code, seconds_left=room.seconds_left, **invitation)
        if society := room.society or society:
            room.set_society(society)
            self._reply("room_society", society=society.saved)
            if showing:
                self.submit(society.resume)
        self.on_room_set(**settings)

    def on_room_set(self, locked: bool, speaking: bool | None, activity: ActivityFields) -> None:
        room = self._own_room()
        room.locked = locked
        self.tell()
        room.set_activity(Activity.read(activity), bool(speaking))

    def on_room_erase(self, round: str) -> None:
        self._own_room().ballots.erase(round)

    def on_room_close(self) -> None:
        if self.room:
            self.room.close("closed")

    async def on_room_society(self, round: str, statements: list[str]) -> None:
        room, limits = self._own_room(), self._visitor.lobby.limits
        answers = dict(room.ballots.of(round))
        society = await self.ask(
            lambda _: Society.of(
                form(round, statements, answers), room.keys.code, limits.max_seats
            ),
            sliced=True,
        )
        limits.check_scenario(society.scenario)
        self._own_room().set_society(society)  # it may have closed meanwhile
        self._reply("room_society", society=society.saved)
        self.submit(society.begin)

    def on_room_return(self) -> None:
        if not (society := self._own_room().society):
            raise ValueError("form the society first")
        self.submit(society.resume)

    def leave(self) -> None:
        self._away = True
        if self.room:
            self.room.lose_teacher()

    # What a room needs of its teacher

    def tell(self) -> None:
        if not self._telling and not self._away:
            self._telling = True
            asyncio.get_running_loop().call_later(_COUNTS_GATHER_SECONDS, self._send_counts)

    def _send_counts(self) -> None:
        self._telling = False
        if (room := self.room) and not self._away:
            self._reply("room_counts", changes=room.ballots.take_changes(), **room.counts())

    async def ask(self, task: Callable[[Session], Result], sliced: bool = False) -> Result:
        result = await asyncio.wrap_future(self._visitor.runner.ask(task, sliced))
        if self._away:
            raise TimeoutError
        return result

    def submit(self, task: Task) -> None:
        self._visitor.runner.submit(task)

    def lose_room(self, reason: str) -> None:
        room, self.room = self.room, None
        if room and not self._away:
            self._reply("room_closed", reason=reason)
            self._visitor.forget_room(room.keys.code)
