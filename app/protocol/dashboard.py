"""The messages of /app/stream. The command `x` is handled by a method `on_x`."""

from typing import Any, Literal, TypeAlias, TypedDict

from ...core.live.limits import Limits
from ...core.tables.columns import Role
from ...core.tables.shapes import Shape
from ..views.charts import Results
from .messages import MAX_MESSAGE_BYTES, Command, Fields, Thread
from .seat import ActivityFields
from .token_bucket import Rate

LOOP, SLICED = Thread.LOOP, Thread.RUNNER_SLICED

_SAVED_RUN_BYTES = 2**21
_ACTIVITY_BYTES = 2**14
_SELDOM = Rate(5, 40)


def commands(limits: Limits) -> dict[str, Command]:
    upload = 1024 * limits.max_upload_kb
    room = {"locked": bool, "speaking": bool | None, "activity": ActivityFields}
    return {
        # The connection
        "hello": Command({"token": str, "idle_for": float}, LOOP, is_input=False),
        "start": Command(
            {"playing": bool, "speed": float | None},
            SLICED,
            max_attachment=_SAVED_RUN_BYTES,
            is_input=False,
        ),
        "subscribe": Command(
            {
                "parts": list[str],
                "overlays": list[str],
                "zooms": dict[str, list[float]],
                "hidden": bool | None,
                "person": int | None,  # whose ties are shown, by their place in the picture
            },
            is_input=False,
        ),
        "drawn": Command({"frame": int}, LOOP, is_input=False),
        "touch": Command(thread=LOOP),
        # Beginning a run
        "preset": Command({"name": str}),
        "scene": Command({"lesson": str, "step": int, "phase": Literal["start", "watch", "end"]}),
        "story": Command({"step": int, "act": bool, "signs": str | None}, max_bytes=4096),
        "tidy_up": Command(),
        "restart": Command(thread=SLICED),
        "new_society": Command(thread=SLICED),
        "defaults": Command(),
        "drawings": Command({"items": list[dict[str, str]]}, SLICED, MAX_MESSAGE_BYTES),
        "table": Command({"name": str}, SLICED, max_attachment=upload, rate=_SELDOM),
        "reread_table": Command(
            {"choices": dict[str, Any]}, SLICED, MAX_MESSAGE_BYTES, rate=_SELDOM
        ),
        "use_table": Command({"chosen": list[bool]}, SLICED, MAX_MESSAGE_BYTES),
        "open": Command(thread=SLICED, max_attachment=upload, rate=_SELDOM),
        # Steering it
        "set": Command({"name": str, "value": Any}),
        "play": Command({"playing": bool}),
        "step": Command(),
        "spike": Command({"item": int}),
        "scribble": Command({"strokes": str}, SLICED, MAX_MESSAGE_BYTES),
        "remind": Command({"item": int, "part": str}, SLICED),
        "hint": Command({"changes": dict[str, Any] | None, "item": int | None}),
        "test_recall": Command(),
        "rewind": Command({"time": float | str}, SLICED),
        "cancel_replay": Command(),
        "pin": Command(),
        "clear_ghosts": Command(),
        # Taking it home
        "share": Command({"address": str, "query": str | None}, SLICED, rate=_SELDOM),
        "export": Command({"what": str}, SLICED, rate=_SELDOM),
        # Experiments
        "experiment": Command({"name": str, "size": str, "x": str, "y": str}, SLICED, rate=_SELDOM),
        "cancel_experiment": Command(),
        "run_cell": Command({"x": float | str, "y": float | str}, SLICED),
        # A teacher's. A page opens its room again by itself after any outage.
        "room_open": Command(
            {"secret": str, "route": str, "page": str, "seconds_left": float | None} | room,
            LOOP,
            max_bytes=_ACTIVITY_BYTES,
            max_attachment=_SAVED_RUN_BYTES,  # a Backup, as JSON
            rate=Rate(0.2, 10),  # deriving keys is slow on purpose
            is_input=False,
        ),
        "room_set": Command(room, LOOP, max_bytes=_ACTIVITY_BYTES),
        "room_erase": Command({"round": str}, LOOP),
        "room_society": Command({"round": str, "statements": list[str]}, LOOP, 4096, rate=_SELDOM),
        "room_return": Command(thread=LOOP, rate=_SELDOM),
        "room_close": Command(thread=LOOP),
    }


Answers: TypeAlias = dict[str, dict[str, list[int]]]
"""By round, and then by the seat's number."""


class SavedSociety(TypedDict):
    round: str
    statements: list[str]
    patterns: list[list[int]]
    agents: dict[str, int]  # by the seat's number


class Backup(TypedDict):
    """What a teacher's browser gives back to a server that has lost the room."""

    answers: Answers
    society: SavedSociety | None
    showing: bool  # whether the society was on the page


class Link(TypedDict):
    link: str
    qr: str


class Column(TypedDict):
    name: str
    role: Role
    why: str  # it is left out
    unsure: bool  # whether it may hold answers all the same
    kind: str  # like columns share it
    examples: list[str]
    answers: list[str]
    meanings: list[int | None]


class Question(TypedDict):
    name: str
    counts: list[int]  # for, against and blank
    chosen: bool


REPLIES: dict[str, Fields] = {
    "welcome": {"token": str, "version": str},
    "received": {},  # a piece of an attachment
    "working": {},  # on a long command, so the page need not give up
    "full": {},  # there is no place for another visitor
    "moved": {},  # another tab has taken the run
    "gave_way": {},  # this idle visitor's place has gone to a newcomer
    "idle": {},  # the run was paused, since nothing was touched
    "notice": {"text": str},
    "offer": {"text": str, "name": str, "content": str},  # a run too long to replay
    "download": {"name": str, "content": str, "last": bool},  # in pieces
    "share": {"time": float, "link": Link | None, "private": bool},
    "findings": {
        "name": str,
        "state": Literal["running", "done", "cancelled", "failed"],
        "progress": float,
        "reason": str,
        "results": Results | None,
    },
    "own_news": {},  # a society has started on them
    "table": {
        "sheet": str,
        "sheets": list[str],
        "header": int,
        "shape": Shape,
        "unsure": Literal["shape", "answers"] | None,
        "people": int,
        "columns": list[Column],
        "questions": list[Question],
        "notes": list[str],
    },
    "room_route": {"code": str},  # connect by this route, and ask again
    "room_opened": {"code": str, "links": list[Link], "advice": str, "seconds_left": float},
    "room_counts": {
        "round": str,
        "seats": int,  # connected
        "asked": int,  # connected, or gone after answering
        "answered": int,
        "changes": Answers,
    },
    "room_society": {"society": SavedSociety},
    "room_closed": {"reason": Literal["closed", "expired", "moved", "refused"]},
}
