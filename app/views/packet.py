"""A frame as one binary message, which static/stream/packet.js reads.

    length of the header (uint32) │ header (JSON) │ arrays, each starting on a multiple of 8

In the header an array stands as {"array": type, "offset": …, "length": …}.
"""

import json
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core import theory
from ...core.kernels.compiler import F64
from ...core.live.frame import Frame, Stretch, on_grid
from ...core.live.history import Curves
from ...core.scenarios.links import to_query
from ...core.scenarios.presets import preset_name
from . import narration
from .charts import chart_message, fixed_points, json_ready

_NOBODY = -128


class _Arrays:
    def __init__(self) -> None:
        self.data = bytearray()

    def add(self, array: NDArray[Any]) -> dict[str, object]:
        place = {"array": array.dtype.name, "offset": len(self.data), "length": array.size}
        self.data += array.tobytes() + bytes(-array.nbytes % 8)
        return place

    def image(self, values: F64) -> dict[str, object]:
        """A square of values from −1 to 1."""
        return self.add(np.where(np.isnan(values), _NOBODY, np.rint(127 * values)).astype(np.int8))

    def curves(self, names: list[str], curves: Curves) -> dict[str, object]:
        return {"names": names, "t": self.add(curves.t), "values": self.add(curves.values)}

    def stretch(self, stretch: Stretch) -> dict[str, object]:
        return self.curves(stretch.names, stretch.curves) | {
            "start": stretch.start,
            "end": stretch.end,
            "thinned_to": stretch.curves.thinned_to,
            "ghosts": [self.curves(*ghost) for ghost in stretch.ghosts],
        }


class Packer:
    """Remembers what its page has been told, and leaves out what has not changed since."""

    def __init__(self) -> None:
        self.with_fixed_points = False
        self._generation = self._revision = -1

    def pack(self, frame: Frame, number: int, applied: int) -> bytes:
        arrays = _Arrays()
        header = _state(frame) | {
            "number": number,
            "applied": applied,
            "window": arrays.stretch(frame.window),
            "whole_run": arrays.stretch(frame.whole_run),
            "opinions": arrays.image(frame.opinions),
            "heat_map": arrays.image(np.clip(frame.heat_map, -1, 1)),
        }
        if frame.generation != self._generation:
            header["society"] = {
                "title": frame.start.title,
                "preset": preset_name(frame.start),
                "items": [arrays.image(on_grid(item)) for item in frame.patterns],
                "hopfield_norm": theory.hopfield_norm(frame.patterns),
            }
        if (frame.generation, frame.revision) != (self._generation, self._revision):
            header["story"] = {
                "query": to_query(replace(frame.start, events=frame.events)),
                "events": [[e.at, e.spike and e.spike.item, e.description] for e in frame.events],
            }
        self._generation, self._revision = frame.generation, frame.revision
        if self.with_fixed_points:
            header["fixed_points"] = chart_message(fixed_points(frame))
        text = json.dumps(header, separators=(",", ":")).encode()
        text += b" " * (-(4 + len(text)) % 8)
        return len(text).to_bytes(4, "little") + text + arrays.data


def _state(frame: Frame) -> dict[str, Any]:
    parameters, latest = frame.parameters, frame.latest
    settings = parameters.as_dict() | {"seed": frame.start.seed, "speed": frame.speed}
    settings |= {f"spike_{name}": value for name, value in frame.spike_settings.items()}
    stored = latest.stored[-1] if len(latest.t) else np.zeros(parameters.n_patterns)
    return {
        "generation": frame.generation,
        "untouched": frame.untouched,
        "time": frame.time,
        "playing": frame.playing,
        "speed_reached": frame.speed_reached,
        "settings": settings,
        "on_air": frame.on_air,
        "memory": json_ready(parameters.j0 * stored),
        "threshold": theory.critical_coupling(parameters.noise_variance),
        "sentence": narration.sentence(frame),
        "hint": narration.hint(frame),
        "theory": narration.theory_notes(parameters),
        "engine": narration.engine_note(frame),
        "engine_warning": narration.engine_warning(frame),
        "mean_field_off": frame.mean_field_off,
        "recall": frame.recall and json_ready(frame.recall._asdict()),
        "replay": frame.replay_progress,
        "error": frame.error,
    }
