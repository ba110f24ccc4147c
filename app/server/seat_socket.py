"""The WebSocket at /app/seat."""

from collections.abc import Mapping
from typing import Any

from ..dashboard.lobby import lobby
from ..protocol import seat
from ..protocol.messages import Command, Message, TooFastError
from ..rooms.registry import RefusalError
from ..rooms.student import Student
from .message_socket import MessageSocket
from .static_files import bundle
from .tornado_internals import limit_send_buffer

_SEND_BUFFER = 16_384  # or the system would queue minutes of stale frames for a slow phone


class SeatSocket(MessageSocket):
    replies = seat.REPLIES
    max_message_size = 1024
    max_unsent_bytes = 2**20  # a copy of the largest run
    ping_interval = 10  # so that the teacher's count is of phones that are really there
    _student: Student | None = None

    def commands(self) -> Mapping[str, Command]:
        return seat.COMMANDS

    def greet(self, kept: object = None, **hello: Any) -> None:
        limit_send_buffer(self, _SEND_BUFFER)
        try:
            if hello.pop("version") not in (None, bundle().version):
                raise RefusalError("upgraded")
            self._student = Student(self, self.address, **hello)
            lobby().seats += 1
        except RefusalError as refusal:
            self.send_away(refusal.reason)

    async def obey(self, message: Message) -> None:
        getattr(self._student, f"on_{message.type}")(**message.fields)

    def refuse(self, error: ValueError) -> None:
        self.send_away("wait" if isinstance(error, TooFastError) else "malformed")

    def send_away(self, reason: seat.Refusal) -> None:
        self.reply("refused", reason=reason)
        self.hang_up()

    def leave(self) -> None:
        if self._student:
            lobby().seats -= 1
            self._student.leave()
