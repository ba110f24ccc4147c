"""The WebSocket at /app/stream. Through a Bokeh session a frame would cost ten times as much."""

from contextlib import suppress
from typing import Any

from tornado.ioloop import IOLoop, PeriodicCallback

from ..hosting.lobby import lobby
from ..hosting.plain_socket import PlainSocket
from ..rooms.addresses import in_container
from .visit import Visit

MAX_MESSAGE_BYTES = 4 * 2**20  # the largest upload, in base 64
MAX_UNSENT_BYTES = 16 * 2**20  # a few of the largest exports

_THIS_COMPUTER = ("localhost", "127.0.0.1", "::1", "[::1]", "0.0.0.0")


class StreamHandler(PlainSocket):
    max_message_size = MAX_MESSAGE_BYTES
    ping_interval = 25  # finds the sockets that died without closing, and keeps proxies patient
    _visit: Visit | None = None

    @property
    def local(self) -> bool:
        here = self.request.remote_ip in _THIS_COMPUTER or in_container()
        return here and self.request.host_name in _THIS_COMPUTER

    def get_compression_options(self) -> dict[str, Any]:
        return {"compression_level": 1}

    def open(self, *_: str, **__: str) -> None:
        self.set_nodelay(True)
        self._loop, self._unsent = IOLoop.current(), 0
        self._visit = Visit(self, lobby())
        self._idle_check = PeriodicCallback(self._visit.pause_if_idle, 1000)
        self._idle_check.start()

    def on_message(self, message: str | bytes) -> None:
        if self._visit:
            self._visit.receive(message)

    def on_close(self) -> None:
        if self._visit:
            self._idle_check.stop()
            self._visit.end()
            self._visit = None

    def post(self, message: str | bytes) -> None:
        with suppress(RuntimeError):  # the server is shutting down
            self._loop.add_callback(self._write, message)

    def hang_up(self) -> None:
        self._loop.add_callback(self.close)

    def _write(self, message: str | bytes) -> None:
        """Frames wait for receipts, but one who asks and never reads must not fill the memory."""
        connection: Any = self.ws_connection
        if not connection:
            return
        self._unsent = self._unsent + len(message) if self.congested else 0
        if self._unsent > MAX_UNSENT_BYTES:
            connection.stream.close()
            return
        self.send(message)
