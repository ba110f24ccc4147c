"""The base of both WebSockets, with the guards that hold on either."""

import asyncio
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar
from urllib.parse import urlparse

from tornado.websocket import WebSocketClosedError, WebSocketHandler

from ..dashboard.lobby import lobby
from ..protocol.messages import (
    MAX_MESSAGE_BYTES,
    Command,
    Fields,
    Inbox,
    MalformedError,
    Message,
    encode_reply,
)
from ..protocol.token_bucket import TokenBucket
from .addresses import client_address
from .bokeh_internals import RouteBehindLogin
from .mailbox import mailbox
from .tornado_internals import abort

SECONDS_TO_SAY_HELLO = 10

_SECONDS_TO_SAY_GOODBYE = 5
_READ_BYTES_PER_SECOND = 4 * 2**20
_LEAST_BYTES = 2**14  # what a small message counts as


class MessageSocket(RouteBehindLogin, WebSocketHandler):
    max_message_size = MAX_MESSAGE_BYTES
    replies: ClassVar[Mapping[str, Fields]]
    max_unsent_bytes: ClassVar[int]
    silent: ClassVar[dict["MessageSocket", None]] = {}  # that owe their hello, oldest first

    def commands(self) -> Mapping[str, Command]:
        raise NotImplementedError

    def greet(self, **hello: Any) -> None:
        raise NotImplementedError

    async def obey(self, message: Message) -> None:
        raise NotImplementedError

    def refuse(self, error: ValueError) -> None:
        raise NotImplementedError

    def leave(self) -> None:
        """Called once, however the socket ends."""

    @property
    def address(self) -> str:
        forwarded = self.request.headers.get_list("X-Forwarded-For")
        return client_address(str(self.request.remote_ip), forwarded)

    def check_origin(self, origin: str) -> bool:
        """A page from this very server may connect, whatever name or port it was reached by."""
        host = urlparse(origin).netloc.lower()
        return host == self.request.host.lower() or self.allows_origin(host)

    # Reading

    _ended = True  # until it has opened

    def open(self, *_: str, **__: str) -> None:
        self.set_nodelay(True)
        self._loop, self._inbox = asyncio.get_running_loop(), Inbox(self.commands())
        self._reading = TokenBucket(_READ_BYTES_PER_SECOND, _READ_BYTES_PER_SECOND / 2)
        self._outbox: deque[str | bytes] = deque()
        self._unsent, self._ended, self.congested = 0, False, False
        self._timer = self._loop.call_later(SECONDS_TO_SAY_HELLO, self.hang_up)
        self.silent[self] = None
        if len(self.silent) > lobby().limits.max_connecting:
            next(iter(self.silent)).hang_up()

    async def on_message(self, message: str | bytes) -> None:
        try:
            if not self._ended:
                await self._take(message)
        except ValueError as error:
            self.refuse(error)
        # Tornado reads no further until this returns, so a flood waits in the sender's buffers.
        if wait := self._reading.borrow(max(len(message), _LEAST_BYTES)):
            await asyncio.sleep(wait)

    async def _take(self, data: str | bytes) -> None:
        if isinstance(data, bytes) and self not in self.silent:
            self._inbox.attach(data)
            self.reply("received")
            return
        message = self._inbox.read(data if isinstance(data, str) else "")
        if (message.type == "hello") != (self in self.silent):
            raise MalformedError
        if message.type != "hello":
            await self.obey(message)
            return
        self.greet(**message.fields)
        if not self._ended:
            self._timer.cancel()
            del self.silent[self]

    # Writing

    def reply(self, kind: str, **fields: object) -> None:
        self.post(encode_reply(self.replies, kind, fields))

    def post(self, message: str | bytes) -> None:
        self._unsent += len(message)
        if self._unsent > self.max_unsent_bytes:  # it asks, and never reads
            abort(self)
            return
        self._outbox.append(message)
        if not self.congested:
            self._write_next()

    def _write_next(self, sent: "asyncio.Future[None] | None" = None) -> None:
        """One at a time, so that compressing a long download never holds up the event loop."""
        failed = sent is not None and (sent.cancelled() or sent.exception() is not None)
        self.congested = bool(self._outbox) and not failed
        if self.congested:
            self._unsent -= len(message := self._outbox.popleft())
            with suppress(WebSocketClosedError):
                sending = self.write_message(message, binary=isinstance(message, bytes))
                sending.add_done_callback(self._write_next)
        elif self._ended:
            self.close()

    # Ending

    def hang_up(self) -> None:
        """After what has been posted."""
        self.on_close()
        mailbox(self._loop).put(lambda: None if self.congested else self.close())
        self._loop.call_later(_SECONDS_TO_SAY_GOODBYE, abort, self)

    def on_close(self) -> None:
        if not self._ended:
            self._ended = True
            self._timer.cancel()
            self.silent.pop(self, None)
            self.leave()
