"""A visitor as the host of a room: their commands to it, and its news for them."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from ...core.live.session import Session
from ...core.scenarios.own_runs import class_scenario, is_class
from ...core.scenarios.presets import DEFAULT_PRESET
from ..controller import Controller
from ..hosting.lobby import Lobby, Place
from ..lab import Reply
from ..views.qr import qr_picture
from . import addresses
from .activity import Activity
from .allowance import Allowance
from .keys import Keys
from .register import register
from .room import Room, Seen

_COUNTS_GATHER_SECONDS = 0.05
_SPEED_OF_A_CLASS = 5  # two seconds to read each statement


def _invitation(keys: Keys, page: str, local: bool) -> dict[str, object]:
    """`page` is the address of the seats' page, as the host's browser would reach it.

    Only a `local` host, at this very computer, is told of its addresses.
    """
    url, pages, advice = urlsplit(page[:300]), [page[:300]], ""
    if local:
        port = f":{url.port}" if url.port else ""
        found = [url._replace(netloc=host + port).geturl() for host in addresses.reachable()[:4]]
        pages, advice = found or pages, "" if found else addresses.advice()
    links = [f"{page}?room={keys.code}&pass={keys.link_pass}" for page in pages]
    return {"links": [{"link": link, "qr": qr_picture(link)} for link in links], "advice": advice}


class Host:
    """An `on_…` method is a command. It runs in the event loop."""

    def __init__(
        self, place: Place, controller: Controller, lobby: Lobby, reply: Reply, local: bool
    ) -> None:
        self._local = local
        self._place, self._controller, self._lobby, self._reply = place, controller, lobby, reply
        self.room: Room | None = None
        self._attempts = Allowance(0.2, 10)  # deriving keys is slow on purpose
        self._telling = self._away = False

    def _own_room(self) -> Room:
        if not self.room:
            raise ValueError("open a room first")
        return self.room

    def on_room_open(self, secret: object, route: object, page: object, **state: Any) -> None:
        """Also after any outage. Behind a proxy, a room must be where its code leads."""
        if not self._attempts.take():
            raise ValueError("too many rooms were opened just now; wait a moment")
        keys = Keys(secret)
        if route != keys.code:
            self._reply("room_route", code=keys.code)
            return
        if self.room and not self.room.keys.same_as(keys):
            self.room.close("closed")
        try:
            self.room = register().open(keys, self)
        except ValueError as error:
            self._reply("room_closed", reason="refused")
            raise ValueError(f"The room was not opened: {error}") from None
        self._reply("room_opened", code=keys.code, **_invitation(keys, str(page), self._local))
        self.on_room_set(**state)

    def on_room_set(self, locked: object, activity: dict[str, Any]) -> None:
        room = self._own_room()
        room.set_activity(Activity.read(**activity))
        room.locked = bool(locked)
        self.tell()

    def on_room_close(self) -> None:
        if self.room:
            self.room.close("closed")

    def on_room_society(self, fill: object) -> None:
        room = self._own_room()
        seats = [seat for seat in room.seats.values() if any(seat.answers)]
        if room.activity.kind != "statements" or not seats:
            raise ValueError("nobody has answered the statements yet")
        answers = [seat.answers for seat in seats]
        scenario, agents = class_scenario(room.activity.options, answers, bool(fill))
        self._lobby.limits.check_scenario(scenario)
        self._place.runner.submit(lambda session: session.switch_to(scenario, _SPEED_OF_A_CLASS))
        for seat, agent in zip(seats, agents, strict=True):
            seat.agent = agent
        room.set_activity(replace(room.activity, kind="society", closed=True))
        self._reply("room_society")

    def leave(self) -> None:
        self._away = True
        if self.room:
            self.room.lose_host()

    # What a room needs of its host

    def tell(self) -> None:
        if not self._telling and not self._away:
            self._telling = True
            asyncio.get_running_loop().call_later(_COUNTS_GATHER_SECONDS, self._send_counts)

    def _send_counts(self) -> None:
        self._telling = False
        if room := self.room:
            counts = {"seats": room.connected, "answered": room.answered, "tally": room.tally}
            self._reply("room_counts", round=room.activity.round, **counts)

    def peek(self, look: Callable[[Session], Seen]) -> "asyncio.Future[Seen]":
        seen: Future[Seen] = Future()

        def answer(session: Session) -> None:
            if seen.set_running_or_notify_cancel():
                seen.set_result(look(session))

        self._place.runner.peek(answer)
        return asyncio.wrap_future(seen)

    def lose_room(self, reason: str) -> None:
        """The run that was made of the answers ends with the room."""
        self.room = None
        if self._away:
            if is_class(self._place.runner.session.run.start):
                self._lobby.forget(self._place.token)
            return
        self._reply("room_closed", reason=reason)
        self._place.runner.submit(self._forget_answers)

    def _forget_answers(self, session: Session) -> None:
        self._controller.forget_experiments()
        if is_class(session.run.start):
            self._controller.on_preset(session, DEFAULT_PRESET)
