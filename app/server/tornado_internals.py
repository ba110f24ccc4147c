"""All that leans on private parts of Tornado: a WebSocket has no public way to its connection."""

import socket
from contextlib import suppress
from typing import Any

from tornado.websocket import WebSocketHandler


def _stream(handler: WebSocketHandler) -> Any:
    connection: Any = handler.ws_connection
    return connection.stream if connection and not connection.stream.closed() else None


def limit_send_buffer(handler: WebSocketHandler, size: int) -> None:
    if stream := _stream(handler):
        with suppress(OSError):
            stream.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, size)


def abort(handler: WebSocketHandler) -> None:
    """Close without waiting for a client that has stopped reading."""
    if stream := _stream(handler):
        stream.close()
