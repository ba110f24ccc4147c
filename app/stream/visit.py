"""One browser's stay: its place, its runner, and the messages both ways."""

import json
import logging
import time
from typing import Any, Protocol

from ...core.live.runner import Listener, Progress, Runner
from ...core.live.session import Session
from ...core.live.sight import Sight
from ...core.model.fields import Number
from ..controller import Controller
from ..hosting.files import bundle
from ..hosting.lobby import Lobby, Place
from ..rooms.host import Host
from .feed import Feed
from .packet import encode

log = logging.getLogger(__name__)

_IDLE_FOR = Number(0, "Idle time", bounds=(0, 1e12))


class Line(Protocol):
    @property
    def local(self) -> bool:
        """Whether the page was opened on the server's own computer, as localhost."""

    def post(self, message: str | bytes) -> None:
        """May be called from any thread."""

    def hang_up(self) -> None:
        """After what has been posted."""


class Visit:
    """`reply` and `_show` may be called from any thread; the rest run in the event loop."""

    def __init__(self, line: Line, lobby: Lobby) -> None:
        self._line, self._lobby = line, lobby
        self._inside: tuple[Place, Controller] | None = None
        self._host: Host | None = None
        self._feed = Feed()
        self._active_at = time.monotonic()
        self._idle = self._ended = False

    @property
    def idle_for(self) -> float:
        """Waiting for an experiment is not idleness, and neither is talking to a room."""
        teaching = self._host and self._host.room and self._host.room.connected
        if teaching or (self._inside and self._inside[1].busy):
            return 0
        return time.monotonic() - self._active_at

    def reply(self, kind: str, **content: object) -> None:
        self._line.post(json.dumps({"type": kind, **content}))

    def _show(self, session: Session, progress: Progress) -> None:
        self._line.post(encode(self._feed.packet(session, progress)))

    def _refuse(self, reason: str) -> None:
        self.reply("notice", text=reason)

    def receive(self, text: str | bytes) -> None:
        try:
            message = json.loads(text)
            self._dispatch(message.pop("type"), int(message.pop("serial")), message)
        except ValueError as error:
            self._refuse(str(error))
        except (TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            log.warning("refused a malformed command")
            self._refuse("the page sent a command that the server does not understand")

    def _dispatch(self, kind: str, serial: int, content: dict[str, Any]) -> None:
        if not self._inside:
            if kind == "hello" and not self._ended:
                self._greet(serial, **content)
            return
        place, controller = self._inside
        if kind == "drawn":
            place.runner.acknowledge(int(content["frame"]))
        elif kind == "look":
            self._look(place.runner, serial, **content)
        else:
            self._active_at, self._idle = time.monotonic(), False
            if kind.startswith("room_"):
                getattr(self._host, f"on_{kind}")(**content)
                place.runner.submit(lambda _: None, serial)  # the page waits to see it applied
            elif kind != "touch":
                controller.handle(kind, serial, content)
                if self._host and self._host.room:
                    self._host.room.wake()

    def _greet(
        self, serial: int, sight: Any, token: object = "", idle_for: object = 0, **start: Any
    ) -> None:
        """The page keeps the idle clock too, so that it outlasts a connection and a process."""
        self._active_at = time.monotonic() - _IDLE_FOR.check("idle_for", idle_for)
        listener = Listener(self._show, self._refuse, self._lobby.frame_interval)
        if not (place := self._lobby.admit(str(token), listener, self)):
            self.send_away("full")
            return
        controller = Controller(place.runner, self._lobby, self.reply)
        self._inside = place, controller
        self._host = Host(place, controller, self._lobby, self.reply, self._line.local)
        self.reply("welcome", token=place.token, version=bundle().version)
        if not place.resumed:
            controller.handle("arrive", serial, start)
        self._look(place.runner, serial, **sight)

    def _look(self, runner: Runner, serial: int, hidden: object = False, **seen: Any) -> None:
        sight = Sight.read(**seen)

        def look(_: Session) -> None:
            self._feed.look(sight)
            runner.watched = not hidden

        runner.submit(look, serial)

    def pause_if_idle(self) -> None:
        if self._inside and not self._idle and self.idle_for > self._lobby.limits.idle_seconds:
            self._idle, runner = True, self._inside[0].runner
            runner.submit(self._pause)

    def _pause(self, session: Session) -> None:
        if session.playing:
            session.playing = False
            self.reply("idle")

    def send_away(self, reason: str) -> None:
        self.reply(reason)
        self.end()
        self._line.hang_up()

    def end(self) -> None:
        self._ended = True
        if host := self._host:
            self._host = None
            host.leave()
        if self._inside:
            (place, controller), self._inside = self._inside, None
            controller.close()
            self._lobby.leave(place)
