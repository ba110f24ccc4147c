"""The packet: what one frame adds to the one before. static/protocol/packet.js decodes it.

    length of the header (uint32) │ header (JSON) │ arrays, each starting on a multiple of 8

In the header an array stands as {its type: [offset, length]}.
"""

from collections.abc import Mapping
from typing import Any, NotRequired, Required, TypeAlias, TypedDict

import msgspec
import numpy as np
from numpy.typing import NDArray

from ...core.kernels.compiler import F32, F64, I8
from ..views.charts import ChartData
from ..views.hints import Hint
from ..views.theory_notes import TheoryNotes

CURVE_SCALE = 10_000  # curves travel with the four decimals that the page shows
GAP = -32768
NOBODY = -128

Image: TypeAlias = I8
"""Values from −1 to 1, times 127; NOBODY on an empty place."""


class State(TypedDict):
    """Small things. The first packet has them all, and a later one those that have changed."""

    applied: int  # the serial number of the latest command that has been carried out
    preset: str | None  # while nothing has been changed in it
    question: str  # the preset's
    answer: str
    theory_fails_at: float | None
    time: float
    playing: bool
    speed_reached: float
    settings: dict[str, Any]
    on_air: int | None
    reminding: bool  # whether a reminder is under way
    memory: list[float]
    threshold: float
    network_levels: list[float]  # at which our theory holds each item
    sentence: str
    hint: Hint
    theory: TheoryNotes
    ineffective: dict[str, str]  # why a setting has no effect
    group_note: str
    findings: dict[str, str]  # of a class's society, for its results
    engine: str
    engine_warning: str
    theory_off: str | None
    mean_field_off: str | None
    mean_field_doubt: str  # while it is drawn, but far from the run
    recall_note: str
    recall: dict[str, list[float | None]] | None
    replay: float | None
    error: str | None


class Contacts(TypedDict):
    """Among those in the heat map."""

    x: list[float]
    y: list[float]
    pairs: list[list[int]]


class Society(TypedDict):
    """What holds for a whole run. With it, the events start from nothing."""

    title: str
    woven: bool  # whether pictures show the mean of each 2 × 2 people
    query: str  # its start as a link, without events; empty if it is a room's
    of_room: bool  # whether it is made of a room's answers, which a browser must not keep
    items: list[Image]
    names: list[str]  # each may be empty
    own: bool
    irregular: bool  # whether the items are unlike those that the paper's theory assumes
    credit: str
    group_names: list[str]
    groups: list[int]  # of those in the heat map; −1 for none
    hopfield_norm: float
    contacts: Contacts | None  # on a network


class Intervention(TypedDict):
    """An event as in a file, so its item counts from 1."""

    at: float
    text: str
    set: NotRequired[dict[str, Any]]
    spike: NotRequired[dict[str, float]]
    cue: NotRequired[dict[str, Any]]
    signal: NotRequired[dict[str, Any]]


class EventsPatch(TypedDict):
    """A splice of the run's events, past and planned."""

    start: int
    removed: int
    added: list[Intervention]


class CurvesPatch(TypedDict):
    """Of the pairs of points so far, those that end within `keep` stay; then come the new ones."""

    keep: tuple[float, float]  # after one time, up to another
    t: F64
    values: NDArray[np.int16]  # (points, names)
    names: NotRequired[tuple[str, ...]]  # with a fresh start


class TimelinePatch(TypedDict):
    start: float
    end: float
    width: float  # of a bucket
    runs: list[CurvesPatch | None]  # this run, then its ghosts; None for no change


class Packet(TypedDict, total=False):
    number: Required[int]
    state: Required[State]
    society: Society
    events: EventsPatch
    window: TimelinePatch
    whole_run: TimelinePatch
    opinions: Image  # a square
    sample: Image  # the opinions of those in the heat map
    topics: Image  # the same on each topic, one after the other
    heat_map: Image  # the entries below the diagonal, row by row
    ties_of: Image  # as `opinions`, for the person who is pointed at
    fixed_points: ChartData


def as_image(values: F64 | I8) -> Image:
    image: Image = np.rint(127.0 * values).astype(np.int8)
    return image


def as_curves(values: F32) -> NDArray[np.int16]:
    """Values from −1 to 1. NaN becomes a gap."""
    curves: NDArray[np.int16] = np.fmax(np.rint(values * CURVE_SCALE), GAP).astype(np.int16)
    return curves


def encode(packet: Mapping[str, object]) -> bytes:
    data = bytearray()

    def place(array: NDArray[Any] | np.generic) -> object:
        if isinstance(array, np.generic):
            return array.item()
        offset = len(data)
        data.extend(array.tobytes() + bytes(-array.nbytes % 8))
        return {array.dtype.str[1:]: (offset, array.size)}

    header = msgspec.json.encode(packet, enc_hook=place)
    header += b" " * (-(4 + len(header)) % 8)
    return len(header).to_bytes(4, "little") + header + data
