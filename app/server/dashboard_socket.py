"""The WebSocket at /app/stream: each command goes to its handler, in the thread that it names."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache, partial
from inspect import isawaitable
from typing import Any

from tornado.ioloop import PeriodicCallback

from ..dashboard.lobby import lobby
from ..dashboard.visitor import FullError, Visitor
from ..protocol import dashboard
from ..protocol.messages import Command, Message, Thread
from ..rooms.teacher import Teacher
from .addresses import is_local, locate_for_class
from .mailbox import mailbox
from .message_socket import MessageSocket
from .static_files import bundle


@cache
def dashboard_commands() -> Mapping[str, Command]:
    return dashboard.commands(lobby().limits)


class DashboardSocket(MessageSocket):
    """`reply` and `post` may be called from any thread."""

    replies = dashboard.REPLIES
    max_unsent_bytes = 32 * 2**20  # the largest export
    ping_interval = 25  # finds the sockets that died without closing, and keeps proxies patient
    _visitor: Visitor | None = None

    def commands(self) -> Mapping[str, Command]:
        return dashboard_commands()

    def get_compression_options(self) -> dict[str, Any]:
        return {"compression_level": 1}

    def post(self, message: str | bytes) -> None:
        mailbox(self._loop).put(partial(super().post, message))

    def greet(self, **hello: Any) -> None:
        try:
            self._visitor = visitor = Visitor(self, lobby(), **hello)
        except FullError:
            self.send_away("full")
            return
        local = is_local(self.address, self.request.host_name)
        self._teacher = Teacher(visitor, partial(locate_for_class, local=local))
        self._ticker = PeriodicCallback(visitor.every_second, 1000)
        self._ticker.start()
        self.reply("welcome", token=visitor.place.token, version=bundle().version)

    async def obey(self, message: Message) -> None:
        visitor = self._visitor
        assert visitor
        kind, serial, fields, command, size = message
        owners = visitor.controller, visitor, self._teacher
        handler = next(filter(None, (getattr(owner, f"on_{kind}", None) for owner in owners)))
        if command.is_input:
            visitor.on_touch()
        if command.thread is not Thread.LOOP:
            sliced = command.thread is Thread.RUNNER_SLICED
            visitor.runner.submit(partial(handler, **fields), serial, size, sliced)
        elif isawaitable(result := handler(**fields)):
            with suppress(TimeoutError):  # the visitor has left meanwhile
                await result
        if command.thread is Thread.LOOP and command.is_input:
            visitor.runner.submit(lambda _: None, serial, size)  # the page waits to see it applied
        if command.is_input and self._teacher.room:
            self._teacher.room.wake()

    def refuse(self, error: ValueError) -> None:
        if self._visitor:
            self._visitor.notify(str(error))
        else:  # the hello of another release, whose page reloads when it hears of ours
            self.reply("welcome", token="", version=bundle().version)
            self.hang_up()

    def send_away(self, reason: str) -> None:
        self.reply(reason)
        self.hang_up()

    def leave(self) -> None:
        if self._visitor:
            self._ticker.stop()
            self._teacher.leave()
            self._visitor.leave()
