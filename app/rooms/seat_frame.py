"""What every seat is shown. static/rooms/seat/picture.js draws it."""

from typing import NamedTuple

import numpy as np

from ...core.kernels.compiler import I8
from ...core.live.history import bucket_width
from ...core.live.pushes import is_push
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.live.subscription import Subscription
from ...core.model.parameters import to_steps
from ...core.scenarios.class_society import is_class, room_of
from ..dashboard import contents
from ..protocol.packet import NOBODY, as_image, encode
from ..protocol.seat import SeatPacket
from ..views.narration import sentence
from ..views.outcomes import cued_item, latest_spike_or_cue

_WIDEST, _WIDEST_IN_SHADES = 64, 32
_CURVE_BYTES = 800
_MOST_CURVES = 8


class SeatFrame(NamedTuple):
    packet: bytes = b""
    names: tuple[str, ...] = ()
    of_class: bool = False
    room: str = ""  # whose society it is
    frozen: bool = False


def _four_to_a_byte(image: I8) -> I8:
    """Nobody, against, undecided and for are 0 to 3."""
    levels = np.digitize(image, [NOBODY + 1, -42, 43]).astype(np.uint8)
    levels = np.pad(levels, (0, -len(levels) % 4)).reshape(-1, 4)
    return np.asarray(levels @ np.array([1, 4, 16, 64], np.uint8)).view(np.int8)


def _of_class(run: Run) -> dict[str, object]:
    """Which statement the opinions are about, and who was reminded of it."""
    event = latest_spike_or_cue(run)
    if run.simulation.on_air is None and event and event.cue and not is_push(event.cue):
        return {
            "about": cued_item(run, event.cue),
            "reminded": _four_to_a_byte(127 * event.cue.signs),
        }
    heard_last = event.spike.item if event and event.spike else None
    return {"about": heard_last if run.simulation.on_air is None else run.simulation.on_air}


def _items_shown(run: Run) -> list[int]:
    """If there are too many, first those that people are reminded of in this run."""
    reminded = [event.spike.item for event in run.player.events[:-50:-1] if event.spike]
    return sorted(list(dict.fromkeys([*reminded, *range(len(run.patterns))]))[:_MOST_CURVES])


def seat_frame(session: Session) -> SeatFrame:
    run, parameters = session.run, session.run.parameters
    society = contents.opinions(run, _WIDEST)
    side = round(len(society) ** 0.5)

    start, end, *_ = Subscription().timeline(session, "window")
    items, slot = _items_shown(run), parameters.delta0
    buckets = _CURVE_BYTES // (2 * (len(items) + 1))
    width = bucket_width(end - start, buckets, slot, slot * parameters.n_patterns)
    first, last = to_steps(start), to_steps(end)
    steps, values = run.history.points(np.array(items), width, first // width * width, last)
    places = 2 * (steps - first) / (last - first) - 1
    packet: SeatPacket = {
        "sentence": sentence(session),
        "time": run.time,
        "span": [start, end],
        "blurred": width > max(1, to_steps(slot) / 2),
        "side": side,
        "woven": bool(run.ink_level),
        "society": society if side <= _WIDEST_IN_SHADES else _four_to_a_byte(society),
        "curves": as_image(np.column_stack([places, values]).clip(-1, 1)),
        "items": items,
        "topics": parameters.n_topics,
    }
    whole = {**packet, **(_of_class(run) if is_class(run.start) else {})}
    names = tuple(run.names[item] for item in items)
    return SeatFrame(
        encode(whole), names, is_class(run.start), room_of(run.start), parameters.frozen
    )
