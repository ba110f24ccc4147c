"""A student at a seat: taking it, and their commands."""

from ..protocol.seat import KeptAnswers
from .registry import RefusalError, registry
from .room import SeatSocket


class Student:
    """An `on_…` method is a command. It runs in the event loop."""

    def __init__(
        self,
        socket: SeatSocket,
        address: str,
        code: str,
        link_pass: str | None,
        ticket: str | None,
        kept: KeptAnswers | None,
    ) -> None:
        room, seat = registry().admit(address, code, link_pass or "", ticket or "")
        if not seat.returns.take():
            raise RefusalError("wait")
        self._socket, self._room, self._seat, activity = socket, room, seat, room.activity
        # What the phone kept counts if the server has lost it, or the round is still open.
        restoring = seat.ticket == ticket and (ticket not in room.seats or not activity.closed)
        current = kept and kept["round"] == activity.round and activity.accepts(kept["answers"])
        if restoring and kept and current:
            seat.answers = kept["answers"]
            seat.agent = kept.get("agent") if seat.agent is None else seat.agent
        room.sit(seat, socket)

    def on_answer(self, round: str, answers: list[int]) -> None:
        self._room.answer(self._seat, round, answers)

    def on_copy(self) -> None:
        self._room.ask_for_copy(self._seat)

    def on_ping(self) -> None:
        self._socket.reply("pong")

    def leave(self) -> None:
        self._room.leave(self._seat)
