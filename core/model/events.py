"""What is done to a society, and when."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from .fields import quote
from .news import Cue, Signal, Spike
from .parameters import STEPS_PER_UNIT, TIME, check_live, to_steps


@dataclass(frozen=True)
class Event:
    """At time `at`, live parameters change, then a spike or a cue starts, and a signal.

    An item's number stands for its plain spike, and an array for its plain cue.
    """

    at: float
    set: Mapping[str, object] = field(default_factory=dict)
    spike: Spike | None = None
    cue: Cue | None = None
    signal: Signal | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.set, Mapping):
            raise ValueError(f'set must be a dict such as {{"j0": 3}}, not {quote(self.set)}')
        if not isinstance(self.signal, Signal | None):
            raise ValueError("signal must be a Signal(values, duration)")
        object.__setattr__(self, "at", to_steps(TIME.check("at", self.at)) / STEPS_PER_UNIT)
        object.__setattr__(self, "set", check_live(self.set))
        kinds: dict[str, Any] = {"spike": Spike, "cue": Cue}
        for name, kind in kinds.items():
            if not isinstance(given := getattr(self, name), kind | None):
                object.__setattr__(self, name, kind(given))
        if not (self.set or self.spike or self.cue or self.signal):
            raise ValueError("an event needs 'set' or 'spike', or else 'cue' or 'signal'")
        if self.spike and self.cue:
            raise ValueError("an event may have 'spike' or 'cue', but not both")

    @cached_property
    def description(self) -> str:
        parts = [f"{name} = {str(value).lower()}" for name, value in self.set.items()]
        if self.spike:
            parts.append(f"spike of item {self.spike.item + 1}")
        return "; ".join(parts + ["cue"] * bool(self.cue) + ["signal"] * bool(self.signal))


def _continues(earlier: Event, later: Event) -> bool:
    """Whether one signal goes on where another ends, with rows of the same length."""
    if not (earlier.signal and later.signal):
        return False
    steps, more = to_steps(earlier.signal.duration), to_steps(later.signal.duration)
    in_step = steps * len(later.signal.values) == more * len(earlier.signal.values)
    return in_step and to_steps(earlier.at) + steps == to_steps(later.at)


class EventLog:
    """All that was done to one simulation."""

    def __init__(self) -> None:
        self._events: list[Event] = []

    def add(self, event: Event) -> None:
        last = self._events[-1] if self._events else None
        if last and last.set and event.set.keys() == last.set.keys() and last.at == event.at:
            self._events.pop()  # it never took effect
        self._events.append(event)

    def joined(self) -> tuple[Event, ...]:
        """A loop that feeds the news a moment at a time leaves one signal, not thousands."""
        runs: list[list[Event]] = []
        for event in self._events:
            if runs and _continues(runs[-1][-1], event):
                runs[-1].append(event)
            else:
                runs.append([event])
        events = []
        for run in runs:
            first = run[0]
            if len(signals := [event.signal for event in run if event.signal]) > 1:
                values = np.vstack([signal.values for signal in signals])
                first = replace(first, signal=Signal(values, sum(s.duration for s in signals)))
            events.append(first)
        return tuple(events)

    def __deepcopy__(self, memo: object) -> "EventLog":
        twin = EventLog()
        twin._events = self._events.copy()
        return twin
