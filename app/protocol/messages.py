"""What both sockets share: how a message is stated, counted, read and written.

A command is JSON text that begins with its type. A file or other attachment travels ahead of its
command in binary pieces. Each piece is confirmed, so that the page can tell a slow upload from a
dead connection.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol, TypeAlias

import msgspec

from .token_bucket import Rate, TokenBucket

MAX_MESSAGE_BYTES = 2**16
PIECE_BYTES = 2**15

Fields: TypeAlias = Mapping[str, Any]  # each one's type, by name

_TYPE = re.compile(r'\{"type": ?"(\w{1,40})"')


class Thread(Enum):
    LOOP = auto()  # the event loop, for work that does not grow with the input
    RUNNER = auto()  # the visitor's runner; the handler gets the session
    RUNNER_SLICED = auto()  # the same for long work, which then takes turns with other visitors


@dataclass(frozen=True)
class Command:
    """A field that may be None may also be left out. An attachment is handed on as `data`."""

    fields: Fields = field(default_factory=dict)
    thread: Thread = Thread.RUNNER
    max_bytes: int = 2048
    max_attachment: int = 0
    rate: Rate = Rate(60, 200)  # noqa: RUF009  (a tuple)
    is_input: bool = True  # whether a person did this, and so is not idle


class Message(NamedTuple):
    type: str
    serial: int
    fields: dict[str, Any]
    command: Command
    size: int


class Reply(Protocol):
    def __call__(self, kind: str, **fields: object) -> None:
        """May be called from any thread."""


class MalformedError(ValueError):
    def __init__(self, detail: object = "") -> None:
        text = "the page sent a command that the server does not understand"
        super().__init__(f"{text} ({str(detail)[:100]})" if detail else text)


class TooFastError(ValueError):
    def __init__(self) -> None:
        super().__init__("too many commands at once; wait a moment")


class Inbox:
    """Reads one socket's commands. Size and rate are checked before anything is parsed."""

    def __init__(self, commands: Mapping[str, Command]) -> None:
        self._commands = commands
        self._buckets: dict[str, TokenBucket] = {}
        self._largest = max(command.max_attachment for command in commands.values())
        self._attachment = bytearray()

    def attach(self, piece: bytes) -> None:
        self._attachment += piece[: self._largest + 1 - len(self._attachment)]

    def read(self, text: str) -> Message:
        attachment, self._attachment = self._attachment, bytearray()
        kind = found[1] if (found := _TYPE.match(text)) else ""
        if not (command := self._commands.get(kind)):
            raise MalformedError
        size = len(text.encode())
        for given, limit in (size, command.max_bytes), (len(attachment), command.max_attachment):
            if given > limit:
                raise ValueError(f"that is larger than the limit of {limit // 1024:,} KB")
        if not self._buckets.setdefault(kind, TokenBucket(*command.rate)).take():
            raise TooFastError
        try:
            given_fields = json.loads(text)
            serial = msgspec.convert(given_fields.pop("serial", 0), int)
            fields = {
                name: msgspec.convert(given_fields.pop(name, None), wanted)
                for name, wanted in command.fields.items()
            }
        except (ValueError, RecursionError, msgspec.ValidationError) as error:
            raise MalformedError(f"{kind}: {error}") from None
        if given_fields != {"type": kind}:
            raise MalformedError
        fields |= {"data": bytes(attachment)} if command.max_attachment else {}
        return Message(kind, serial, fields, command, size + len(attachment))


def encode_reply(replies: Mapping[str, Fields], kind: str, fields: Mapping[str, object]) -> str:
    assert fields.keys() == replies[kind].keys(), f"{kind} is stated with other fields"
    return json.dumps({"type": kind, **fields})


def limits_for_page(commands: Mapping[str, Command]) -> dict[str, object]:
    """What static/protocol/socket.js checks before it sends."""
    told = "max_bytes", "max_attachment", "is_input"
    table = {kind: {name: getattr(c, name) for name in told} for kind, c in commands.items()}
    return {"commands": table, "piece_bytes": PIECE_BYTES}
