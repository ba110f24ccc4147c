"""A visitor who runs a room: their commands to it, and its news for them."""

import asyncio
from collections.abc import Callable
from dataclasses import replace

from ...core.live.runner import Result
from ...core.live.session import Session
from ...core.scenarios.own_runs import class_scenario, is_class
from ...core.scenarios.presets import DEFAULT_PRESET
from ..dashboard.visitor import Visitor
from ..protocol.seat import ActivityFields
from ..views.qr import qr_picture
from .activity import Activity
from .keys import Keys
from .registry import registry
from .room import Room

_COUNTS_GATHER_SECONDS = 0.05
_SPEED_OF_A_CLASS = 5  # two seconds to read each statement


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

    async def on_room_open(
        self, secret: str, route: str, page: str, locked: bool, activity: ActivityFields
    ) -> None:
        """Also after any outage. Behind a proxy, a room must be where its code leads."""
        keys, invitation = await self.ask(lambda _: self._invite(secret, page), sliced=True)
        if route != keys.code:
            self._reply("room_route", code=keys.code)
            return
        if self.room and not self.room.keys.same_as(keys):
            self.room.close("closed")
        try:
            self.room = registry().open(keys, self)
        except ValueError as error:
            self._reply("room_closed", reason="refused")
            raise ValueError(f"The room was not opened: {error}") from None
        self._reply("room_opened", code=keys.code, **invitation)
        self.on_room_set(locked, activity)

    def on_room_set(self, locked: bool, activity: ActivityFields) -> None:
        room = self._own_room()
        room.set_activity(Activity.read(activity))
        room.locked = locked
        self.tell()

    def on_room_close(self) -> None:
        if self.room:
            self.room.close("closed")

    async def on_room_society(self, fill: bool) -> None:
        activity = self._own_room().activity
        seats = [seat for seat in self._own_room().seats.values() if any(seat.answers)]
        if activity.kind != "statements" or not seats:
            raise ValueError("nobody has answered the statements yet")
        answers = [seat.answers for seat in seats]
        scenario, agents = await self.ask(
            lambda _: class_scenario(activity.options, answers, fill), sliced=True
        )
        room = self._own_room()  # it may have closed meanwhile
        self._visitor.lobby.limits.check_scenario(scenario)
        self._visitor.runner.submit(lambda session: session.switch_to(scenario, _SPEED_OF_A_CLASS))
        for seat, agent in zip(seats, agents, strict=True):
            seat.agent = agent
        room.set_activity(replace(activity, kind="society", closed=True))
        self._reply("room_society")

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
        if room := self.room:
            counts = {"seats": room.connected, "answered": room.answered, "tally": room.tally}
            self._reply("room_counts", round=room.activity.round, **counts)

    async def ask(self, task: Callable[[Session], Result], sliced: bool = False) -> Result:
        result = await asyncio.wrap_future(self._visitor.runner.ask(task, sliced))
        if self._away:
            raise TimeoutError
        return result

    def lose_room(self, reason: str) -> None:
        """The run that was made of the answers ends with the room."""
        self.room, visitor = None, self._visitor
        if not self._away:
            self._reply("room_closed", reason=reason)
            visitor.runner.submit(self._forget_answers)
        elif is_class(visitor.runner.session.run.start):
            visitor.lobby.forget(visitor.place.token)

    def _forget_answers(self, session: Session) -> None:
        self._visitor.experiments.forget()
        if is_class(session.run.start):
            self._visitor.controller.on_preset(session, DEFAULT_PRESET)
