"""A student's place in a room."""

from dataclasses import dataclass, field
from typing import Protocol

from ..protocol.seat import Refusal
from ..protocol.token_bucket import TokenBucket


class SeatSocket(Protocol):
    @property
    def congested(self) -> bool: ...

    def reply(self, kind: str, **fields: object) -> None: ...

    def post(self, message: str | bytes) -> None: ...

    def send_away(self, reason: Refusal) -> None: ...


@dataclass(eq=False)
class Seat:
    ticket: str
    socket: SeatSocket | None = None
    push: int = 0
    returns: TokenBucket = field(default_factory=lambda: TokenBucket(1, 30))
    sent_state: object = None
    sent_frame: bytes | None = None

    @property
    def number(self) -> str:
        """The ticket without its signature. Answers are kept under it."""
        return self.ticket.partition(".")[0]
