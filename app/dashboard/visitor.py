"""One person with the dashboard open: their place, their runner, and whether they are idle."""

import time
from collections.abc import Callable
from typing import Any, Protocol

from ...core.live.runner import Listener, Progress
from ...core.live.session import Session
from ...core.live.subscription import Subscription
from ...core.model.fields import Number
from ...core.scenarios.class_society import room_of
from ...core.scenarios.presets import DEFAULT_PRESET
from ..protocol.packet import encode
from .controller import Controller
from .experiments import Experiments
from .feed import Feed
from .lobby import Lobby

_IDLE_FOR = Number(0, "Idle time", bounds=(0, 1e12))


class Socket(Protocol):
    """`reply` and `post` may be called from any thread."""

    def reply(self, kind: str, **fields: object) -> None: ...

    def post(self, message: str | bytes) -> None: ...

    def send_away(self, reason: str) -> None: ...


class FullError(Exception):
    """There is no place for another visitor."""


class Visitor:
    def __init__(self, socket: Socket, lobby: Lobby, token: str, idle_for: float) -> None:
        """The page keeps the idle clock too, so that it outlasts a connection and a process."""
        self.lobby, self.reply, self.send_away = lobby, socket.reply, socket.send_away
        self.experiments = Experiments(lobby.limits, lobby.scheduler, self.reply)
        self.controller = Controller(self.experiments, self.reply)
        self.is_teaching: Callable[[], bool] = lambda: False
        self._socket, self._feed = socket, Feed()
        self._active_at = time.monotonic() - _IDLE_FOR.check("idle_for", idle_for)
        self._paused = False
        listener = Listener(self._show, self.notify, lobby.frame_interval)
        if not (place := lobby.admit(token, listener, self)):
            raise FullError
        self.place, self.runner = place, place.runner

    @property
    def idle_for(self) -> float:
        """Waiting for an experiment is not idleness, and neither is talking to a room."""
        busy = self.is_teaching() or self.experiments.busy
        return 0 if busy else time.monotonic() - self._active_at

    def notify(self, text: str) -> None:
        self.reply("notice", text=text)

    def _show(self, session: Session, progress: Progress) -> None:
        self._socket.post(encode(self._feed.packet(session, progress)))

    def on_touch(self) -> None:
        self._active_at, self._paused = time.monotonic(), False

    def on_drawn(self, frame: int) -> None:
        self.runner.acknowledge(frame)

    def on_subscribe(self, session: Session, hidden: bool | None, **wanted: Any) -> None:
        self._feed.subscribe(Subscription.read(**wanted))
        self.runner.watched = not hidden

    def every_second(self) -> None:
        if self.runner.busy:
            self.reply("working")
        if not self._paused and self.idle_for > self.lobby.limits.idle_seconds:
            self._paused = True
            self.runner.submit(self._pause)

    def _pause(self, session: Session) -> None:
        if session.playing:
            session.playing = False
            self.reply("idle")

    def forget_room(self, code: str) -> None:
        """A run that was made of the room's answers ends, with all that came of it."""

        def forget(session: Session) -> None:
            if session.replay and room_of(session.replay.run.start) == code:
                session.cancel_replay()
            self.experiments.forget_room(code)
            if room_of(session.run.start) == code:
                self.controller.on_preset(session, DEFAULT_PRESET)

        self.runner.submit(forget)

    def leave(self) -> None:
        self.experiments.close()
        self.lobby.leave(self.place)
