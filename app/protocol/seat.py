"""The messages of /app/seat. A seat only chooses among what the teacher offers."""

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

from .messages import Command, Fields, Thread
from .packet import Image
from .token_bucket import Rate

Refusal: TypeAlias = Literal[
    "unknown", "wait", "locked", "full", "moved", "closed", "malformed", "upgraded"
]
ActivityKind: TypeAlias = Literal["follow", "question", "statements"]


class ActivityFields(TypedDict):
    """See rooms/activity.py."""

    kind: ActivityKind
    round: NotRequired[str]
    text: NotRequired[str]
    options: NotRequired[list[str]]
    closed: NotRequired[bool]
    right: NotRequired[int]
    explanation: NotRequired[str]


class OwnPerson(TypedDict):
    """A student's person in the class's society."""

    agent: int
    answers: list[int]
    push: int


class SeatPacket(TypedDict):
    """A whole frame each time, so that any may be skipped."""

    sentence: str
    time: float
    span: list[float]
    blurred: bool  # whether a pair of points is a range, too fast to draw
    side: int
    woven: bool
    society: Image  # a byte per person, or four people to a byte
    curves: Image  # per point, its place and then each item's agreement
    items: list[int]  # that have a curve
    topics: int
    about: NotRequired[int | None]  # the class's statement that was heard last
    reminded: NotRequired[Image]  # four people to a byte


def _command(fields: Fields, rate: Rate = Rate(5, 30)) -> Command:  # noqa: B008  (a tuple)
    return Command(fields, Thread.LOOP, max_bytes=1024, rate=rate)


COMMANDS = {
    "hello": _command(
        {
            "code": str,
            "link_pass": str | None,
            "ticket": str | None,
            "version": str | None,
            "kept": dict[str, Any] | None,  # older pages send it, and must get as far as "upgraded"
        }
    ),
    "answer": _command({"round": str, "answers": list[int]}),
    "push": _command({"side": Literal[-1, 0, 1]}),
    "copy": _command({}, Rate(0.5, 3)),
    "ping": _command({}),
}

REPLIES: dict[str, Fields] = {
    "room": {
        "activity": ActivityFields,
        "tally": list[int] | None,
        "names": list[str],  # of the items that have a curve
        "of_class": bool,  # whether the society is made of this class
        "teacher_away": bool,
        "ticket": str,
        "answers": list[int],
        "speaking": bool,  # whether students may push their own people
        "own": OwnPerson | None,
    },
    "copy": {"query": str, "speed": float},
    "pong": {},
    "received": {},
    "refused": {"reason": Refusal},
}
