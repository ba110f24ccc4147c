"""A student at a seat: taking it, and their commands."""

from .registry import RefusalError, registry
from .seat import SeatSocket


class Student:
    """An `on_…` method is a command. It runs in the event loop."""

    def __init__(
        self, socket: SeatSocket, address: str, code: str, link_pass: str | None, ticket: str | None
    ) -> None:
        room, seat = registry().admit(address, code, link_pass or "", ticket or "")
        if not seat.returns.take():
            raise RefusalError("wait")
        self._socket, self._room, self._seat = socket, room, seat
        room.sit(seat, socket)

    def on_answer(self, round: str, answers: list[int]) -> None:
        self._room.answer(self._seat, round, answers)

    def on_push(self, side: int) -> None:
        self._room.push(self._seat, side)

    def on_copy(self) -> None:
        self._room.ask_for_copy(self._seat)

    def on_ping(self) -> None:
        self._socket.reply("pong")

    def leave(self) -> None:
        self._room.leave(self._seat)
