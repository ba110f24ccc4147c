"""The WebSocket at /app/seat. A seat only chooses among what the host offers."""

import json
import socket
from contextlib import suppress
from typing import Any

from tornado.ioloop import IOLoop

from ..hosting.files import bundle
from ..hosting.lobby import lobby
from ..hosting.plain_socket import PlainSocket
from .register import RefusalError, register
from .room import Room, Seat

_SECONDS_TO_SAY_HELLO = 10
_SEND_BUFFER = 16_384  # or the system would queue minutes of stale frames for a slow phone


class SeatHandler(PlainSocket):
    max_message_size = 1024
    ping_interval = 10  # so that the host's count is of phones that are really there
    _seated: tuple[Room, Seat] | None = None
    _ended = False

    def open(self, *_: str, **__: str) -> None:
        self.set_nodelay(True)
        connection: Any = self.ws_connection
        with suppress(OSError, AttributeError):  # it may have closed already
            connection.stream.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER)
        IOLoop.current().call_later(_SECONDS_TO_SAY_HELLO, self._close_if_silent)

    def _close_if_silent(self) -> None:
        if not self._seated:
            self.close()

    def on_message(self, message: str | bytes) -> None:
        if self._ended:
            return
        try:
            content = json.loads(message)
            self._obey(content.pop("type"), content)
        except RefusalError as refusal:
            self.send_away(str(refusal))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            self.send_away("malformed")

    def _obey(self, kind: str, content: dict[str, Any]) -> None:
        if not self._seated:
            self._greet(**content)
            return
        room, seat = self._seated
        if not seat.messages.take(10 if kind == "copy" else 1):
            raise RefusalError("wait")
        if kind == "answer":
            room.answer(seat, **content)
        elif kind == "copy":
            room.ask_for_copy(seat)
        elif kind == "ping" and not self.congested:
            self.send('{"type": "pong"}')

    def _greet(
        self, code: str, link_pass: str = "", ticket: str = "", version: str = "", kept: Any = None
    ) -> None:
        if version and version != bundle().version:
            raise RefusalError("upgraded")
        room, seat = register().admit(str(self.request.remote_ip), code, link_pass, str(ticket))
        if not seat.messages.take():
            raise RefusalError("wait")
        activity = room.activity
        # What the phone kept counts if the server has lost it, or the round is still open.
        restoring = seat.ticket == ticket and (ticket not in room.seats or not activity.closed)
        if (
            restoring
            and kept
            and kept["round"] == activity.round
            and activity.accepts(kept["answers"])
        ):
            seat.answers = kept["answers"]
            seat.agent = kept["agent"] if type(kept.get("agent")) is int else seat.agent
        self._seated = room, seat
        lobby().seats += 1
        room.sit(seat, self)

    def send_away(self, reason: str) -> None:
        if not self.congested:
            self.send(json.dumps({"type": "refused", "reason": reason}))
        self.on_close()
        self.close()

    def on_close(self) -> None:
        self._ended = True
        if self._seated:
            (room, seat), self._seated = self._seated, None
            lobby().seats -= 1
            room.leave(seat)
