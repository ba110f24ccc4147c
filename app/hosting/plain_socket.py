"""A WebSocket outside any Bokeh session, under the server's rules for logins and origins."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlparse

from bokeh.server.util import check_allowlist
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from bokeh.settings import settings
from tornado.web import HTTPError
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from .route import Route


class PlainSocket(Route, AuthRequestHandler, WebSocketHandler):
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

    @property
    def congested(self) -> bool:
        """Whether earlier messages still wait for the line."""
        connection: Any = self.ws_connection
        return not connection or connection.stream.writing()

    def send(self, message: str | bytes) -> None:
        with suppress(WebSocketClosedError):
            sending = self.write_message(message, binary=isinstance(message, bytes))
            sending.add_done_callback(lambda sent: sent.cancelled() or sent.exception())
