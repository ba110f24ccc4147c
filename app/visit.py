"""One browser's connection: its place, its runner, and the messages both ways."""

import itertools
import json
import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from bokeh.document import Document

from ..core.live.frame import Frame
from ..core.live.runner import Listener
from .bridge import Bridge
from .controller import Controller
from .hosting.lobby import Lobby, Place
from .views.packet import Packer

log = logging.getLogger(__name__)


class Visit:
    """`reply`, `_show` and `_end` may be called from any thread; the rest hold Bokeh's lock.

    So the place and the controller can vanish midway, and a method reads them only once.
    """

    def __init__(self, document: Document, bridge: Bridge, lobby: Lobby) -> None:
        self._document, self._bridge, self._lobby = document, bridge, lobby
        context: Any = document.session_context
        self._loop = context.server_context.application_context.io_loop
        self._place: Place | None = None
        self._controller: Controller | None = None
        self._packer = Packer()
        self._replies = itertools.count()
        self._active_at = time.monotonic()
        self._idle = self._ended = False
        bridge.on_change("command", self._receive)
        document.on_event("connection_lost", lambda _: self._end())
        document.on_session_destroyed(lambda _: self._end())

    def reply(self, kind: str, **content: object) -> None:
        text = json.dumps({"type": kind, "serial": next(self._replies), **content})
        self._soon(partial(setattr, self._bridge, "reply", text))

    def _soon(self, action: Callable[[], None]) -> None:
        """Through the loop: Bokeh's own call swaps a global, under other visitors' feet."""

        def schedule() -> None:
            if self._document.session_context:  # else the page has gone in the meantime
                self._document.add_next_tick_callback(lambda: action())

        if not self._ended:
            self._loop.add_callback(schedule)

    def _show(self, frame: Frame, number: int, applied: int) -> None:
        self._soon(
            partial(setattr, self._bridge, "frame", self._packer.pack(frame, number, applied))
        )

    def _refuse(self, reason: str) -> None:
        self.reply("notice", text=reason)

    def _receive(self, attr: str, old: str, new: str) -> None:
        try:
            message = json.loads(new)
            self._dispatch(message.pop("type"), int(message.pop("serial")), message)
        except ValueError as error:
            self._refuse(str(error))
        except (TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            log.warning("refused a malformed command")
            self._refuse("the page sent a command that the server does not understand")

    def _dispatch(self, kind: str, serial: int, content: dict[str, Any]) -> None:
        place, controller = self._place, self._controller
        if kind == "ping":
            self.reply("pong")
        elif not (place and controller):
            if kind == "hello" and not self._ended:
                self._greet(serial, **content)
        elif kind == "drawn":
            place.runner.acknowledge(int(content["frame"]))
        else:
            self._active_at, self._idle = time.monotonic(), False
            controller.handle(kind, serial, content)

    def _greet(self, serial: int, token: str = "", **start: Any) -> None:
        listener = Listener(self._show, self._refuse, self._lobby.frame_interval)
        self._place = place = self._lobby.admit(str(token), listener, self._evict)
        if place is None:
            self.reply("full")
            return
        controller = Controller(place.runner, self._lobby, self._packer, self.reply)
        self._controller = controller
        self._document.add_periodic_callback(self._pause_if_idle, 1000)
        self.reply("welcome", token=place.token)
        if place.resumed:
            place.runner.submit(lambda session: session.zooms.clear(), serial)
        else:
            controller.handle("arrive", serial, start)

    def _pause_if_idle(self) -> None:
        place, quiet_for = self._place, time.monotonic() - self._active_at
        if place and not self._idle and quiet_for > self._lobby.limits.idle_seconds:
            self._idle = True
            if place.runner.session.playing:
                place.runner.submit(lambda session: setattr(session, "playing", False))
                self.reply("idle")

    def _evict(self) -> None:
        self.reply("moved")
        self._end()

    def _end(self) -> None:
        self._ended = True
        place, controller = self._place, self._controller
        self._place = self._controller = None
        if controller:
            controller.close()
        if place:
            self._lobby.leave(place)
