"""What is on air when: the schedule of slots, and spikes that replace it."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..kernels import signal
from ..kernels.compiler import F64, I8
from .arrays import as_numbers
from .fields import Number
from .items import as_signs
from .parameters import DT, SPIKE_FIELDS, STEPS_PER_UNIT, TIME, Parameters, to_steps
from .seeds import slot_draw

_SIGNAL_DURATION = Number(1, "Time that the signal lasts", bounds=(DT, TIME.bounds[1]))


@dataclass(frozen=True)
class Spike:
    """One item (counted from 0) in place of the scheduled news.

    `distortion` is the share of agents for whom its sign is flipped.
    """

    item: int
    strength: float = SPIKE_FIELDS["strength"].default
    duration: float = SPIKE_FIELDS["duration"].default
    distortion: float = SPIKE_FIELDS["distortion"].default

    def __post_init__(self) -> None:
        for name, kind in SPIKE_FIELDS.items():
            object.__setattr__(self, name, kind.check(name, getattr(self, name)))


@dataclass(frozen=True, eq=False)
class Cue:
    """Any vector of −1, 0 and 1, (N,), in place of the scheduled news, on the first topic."""

    signs: I8
    strength: float = Spike.strength
    duration: float = Spike.duration

    def __post_init__(self) -> None:
        object.__setattr__(self, "signs", as_signs("signs", self.signs, 1))
        for name in "strength", "duration":
            object.__setattr__(self, name, SPIKE_FIELDS[name].check(name, getattr(self, name)))

    def check_size(self, n_agents: int) -> None:
        if len(self.signs) != n_agents:
            raise ValueError(f"the cue has {len(self.signs):,} signs for {n_agents:,} people")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Cue)
            and (self.strength, self.duration) == (other.strength, other.duration)
            and np.array_equal(self.signs, other.signs)
        )


@dataclass(frozen=True, eq=False)
class Signal:
    """Any history of news in place of the schedule: (rows, p) strengths, spread over `duration`."""

    values: F64
    duration: float

    def __post_init__(self) -> None:
        values = as_numbers("signal", self.values)
        if values.ndim not in (1, 2) or not values.size:
            raise ValueError(f"signal must have the shape (rows, items), not {values.shape}")
        object.__setattr__(self, "values", values.reshape(len(values), -1))
        steps = to_steps(_SIGNAL_DURATION.check("duration", self.duration))
        object.__setattr__(self, "duration", steps / STEPS_PER_UNIT)

    def check_size(self, n_patterns: int) -> None:
        if (shape := self.values.shape)[1] != n_patterns:
            advice = "; try signal.T, or [signal] for a single row" * (shape[0] == n_patterns)
            raise ValueError(
                f"signal must have the shape (rows, {n_patterns}), a column per item, "
                f"not {shape}{advice}"
            )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Signal)
            and self.duration == other.duration
            and np.array_equal(self.values, other.values)
        )

    def __deepcopy__(self, memo: object) -> "Signal":
        return self


def item_field(n_patterns: int, first: int) -> Number:
    """Items count from 0 in Python, and from 1 on screen and in files."""
    return Number(first, "News item", bounds=(first, first + n_patterns - 1), whole=True)


class Broadcast(NamedTuple):
    """The news over a stretch of steps."""

    first_step: int
    airings: F64  # see kernels.signal
    drive: F64  # (steps, p + 1)


def _snap(steps: float) -> float:
    """0.7 × 1000 must end on step 700, not a hair before it."""
    nearest = round(steps)
    return float(nearest) if abs(steps - nearest) < 1e-7 else steps


class News:
    """Slot edges are computed from the last change of Δ0, so no rounding adds up between calls."""

    def __init__(self, parameters: Parameters, seed: int) -> None:
        self.step = 0
        self.spike: Spike | Cue | None = None  # the latest, which may be over
        self.spiked_item = -1  # none for a cue
        self._spike_end = 0.0
        self._signal: Signal | None = None
        self._signal_start = self._signal_end = 0
        self._seed = seed
        self._slot = 0
        self._item: int | None = None  # chosen as its slot begins
        self._previous_item = -1
        self._anchor_step = 0
        self._anchor_slots = 0.0
        self._slot_steps = parameters.delta0 * STEPS_PER_UNIT
        self.configure(parameters)

    def configure(self, parameters: Parameters) -> None:
        slot_steps = parameters.delta0 * STEPS_PER_UNIT
        if slot_steps != self._slot_steps:
            elapsed = (self.step - self._anchor_step) / self._slot_steps
            self._anchor_slots = max(self._anchor_slots + elapsed, float(self._slot))
            self._anchor_step, self._slot_steps = self.step, slot_steps
        self._parameters = parameters
        self._strengths = [parameters.i0 * s for s in parameters.per_item("strengths")]
        self._odds = list(accumulate(parameters.per_item("frequencies")))

    def start_spike(self, spike: Spike | Cue) -> None:
        self.spike = spike
        self.spiked_item = spike.item if isinstance(spike, Spike) else -1
        self._spike_end = self.step + _snap(spike.duration * STEPS_PER_UNIT)

    def start_signal(self, own: Signal) -> None:
        self._signal, self._signal_start = own, self.step
        self._signal_end = self.step + to_steps(own.duration)

    def end_signal(self) -> None:
        self._signal, self._signal_end = None, 0

    @property
    def spiking(self) -> bool:
        return self.step < self._spike_end

    @property
    def on_air(self) -> int | None:
        """The item that the next step begins with."""
        if self.spike and self.spiking:
            return self.spiked_item if self.spike.strength and self.spiked_item >= 0 else None
        if self._signal and self.step < self._signal_end:
            values, steps = self._signal.values, self._signal_end - self._signal_start
            now = values[(self.step - self._signal_start) * len(values) // steps]
            return int(abs(now).argmax()) if now.any() else None
        item = self._slot_item()
        audible = self._parameters.news_on and self._strengths[item] > 0
        return item if audible and self.step < self._edge(self._parameters.theta) else None

    def advance(self, steps: int) -> Broadcast:
        first, last = self.step, self.step + steps
        p, theta = self._parameters.n_patterns, self._parameters.theta
        airings: list[tuple[float, ...]] = []
        if self.spike and self.spiking and self.spike.strength:
            item = self.spiked_item
            source = p if isinstance(self.spike, Cue) or self.spike.distortion else item
            airings.append((first, min(self._spike_end, last), item, source, self.spike.strength))
        spiked = len(airings)
        audible_from = max(first, self._spike_end, self._signal_end)
        audible_from = audible_from if self._parameters.news_on else last
        while (begin := self._edge(0)) < last:
            self._item = item = self._slot_item()
            slot_end = self._edge(1)
            start, end = max(begin, audible_from), min(self._edge(theta), last)
            if start < end and self._strengths[item] > 0:
                airings.append((start, end, item, item, self._strengths[item]))
            if slot_end > last:
                break
            self._slot, self._previous_item, self._item = self._slot + 1, item, None
        self.step = last

        table = np.array(airings, dtype=float).reshape(-1, 5)
        drive = np.zeros((steps, p + 1))
        signal.spread(table, first, drive)
        if self._signal and max(first, self._spike_end) < (until := min(last, self._signal_end)):
            own = self._add_signal(self._signal, first, until, drive)
            table = np.vstack([table[:spiked], own, table[spiked:]])
        return Broadcast(first, table, drive)

    def _add_signal(self, own: Signal, first: int, end: int, drive: F64) -> F64:
        """Returns its airings. A spike replaces it as it does the schedule, even within a step."""
        start = max(first, int(self._spike_end))
        heard, steps = drive[start - first : end - first], self._signal_end - self._signal_start
        spike = heard[0].copy()
        heard[0] = 0
        signal.resample(own.values, steps, start - self._signal_start, heard)
        edges = np.flatnonzero(np.diff(heard.any(axis=1), prepend=False, append=False))
        spans = np.maximum(start + edges.reshape(-1, 2), self._spike_end)
        heard[0] = spike + heard[0] * min(1, start + 1 - self._spike_end)
        return np.hstack([spans, np.full((len(spans), 3), [-1, drive.shape[1] - 1, 0])])

    def _edge(self, share: float) -> float:
        """The step at which the current slot is this far through."""
        slots = (self._slot + share) - self._anchor_slots
        return self._anchor_step + _snap(slots * self._slot_steps)

    def _slot_item(self) -> int:
        if self._item is not None:
            return self._item
        if self._parameters.order == "cyclic":
            return (self._previous_item + 1) % len(self._odds)
        return bisect_right(self._odds, slot_draw(self._seed, self._slot) * self._odds[-1])
