"""The WebSocket at /app/stream. Through a Bokeh session a frame would cost ten times as much."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlparse

from bokeh.server.util import check_allowlist
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from bokeh.settings import settings
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.web import HTTPError
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from ..hosting.lobby import lobby
from .visit import Visit

MAX_MESSAGE_BYTES = 4 * 2**20  # the largest upload, in base 64
MAX_UNSENT_BYTES = 16 * 2**20  # a few of the largest exports


class StreamHandler(AuthRequestHandler, WebSocketHandler):
    max_message_size = MAX_MESSAGE_BYTES
    ping_interval = 25  # finds the sockets that died without closing, and keeps proxies patient
    _visit: Visit | None = None

    def initialize(self, **_: object) -> None:
        """Bokeh hands each route of an app its context, which this one does not need."""

    async def prepare(self) -> None:
        await super().prepare()  # type: ignore[no-untyped-call]
        if not self.current_user:  # if Panel was told to ask for a login
            raise HTTPError(403)

    def check_origin(self, origin: str) -> bool:
        """A page from this very server may connect, whatever name or port it was reached by."""
        application: Any = self.application
        allowed = settings.allowed_ws_origin() or application.websocket_origins
        host = urlparse(origin).netloc.lower()
        return host == self.request.host.lower() or check_allowlist(host, allowed)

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
        self._unsent = self._unsent + len(message) if connection.stream.writing() else 0
        if self._unsent > MAX_UNSENT_BYTES:
            connection.stream.close()
            return
        with suppress(WebSocketClosedError):
            sending = self.write_message(message, binary=isinstance(message, bytes))
            sending.add_done_callback(lambda sent: sent.cancelled() or sent.exception())
