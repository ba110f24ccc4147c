"""A scenario is parameters, a seed and timed events: all that a run depends on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, field, fields
from functools import cache, partial
from typing import Any

import numpy as np

from ..kernels.compiler import F64
from .arrays import per_person
from .cost import work_per_time
from .doubts import doubts, warn_of
from .engines import check_engine
from .events import Event
from .fields import quote
from .items import Items, own_items
from .network import as_network
from .news import item_field
from .parameters import DT, SEED, STEPS_PER_UNIT, TIME, Parameters, as_parameters, to_steps
from .simulation import Simulation, TheoriesOnly, fitted, network_of, run_quietly, start_signal
from .trace import Trace, check_record, join

MAX_EVENTS = 5000
MAX_TITLE = 200

_WORK_PER_PIECE = 150  # a few milliseconds


@dataclass(frozen=True, eq=False)
class Scenario:
    """Events are put in order of time; those at the same time keep the order given.

    `items` are own ones in place of the seed's, as `Items` or an array. They set N and p.
    `preferences`, `bias`, `network` and `engine` are as for `Simulation`.
    """

    parameters: Parameters = field(default_factory=Parameters)
    seed: int = 1
    duration: float = 0.0
    events: tuple[Event, ...] = ()
    title: str = ""
    items: Items | None = None
    _: KW_ONLY
    preferences: F64 | None = None
    bias: F64 | None = None
    network: Any = None
    engine: str | None = None

    def __post_init__(self) -> None:
        put = partial(object.__setattr__, self)
        put("parameters", as_parameters(self.parameters))
        if self.items is not None:
            put("items", own_items(self.items, self.parameters))
        if self.network is not None:
            put("network", as_network(self.network))
        check_engine(self.engine)
        put("parameters", fitted(self.parameters, self.items, self.network, self.engine))
        for name in "preferences", "bias":
            put(name, per_person(name, getattr(self, name), self.parameters))
        events = [self.events] if isinstance(self.events, Event) else list(self.events)
        if not all(isinstance(event, Event) for event in events):
            raise ValueError("events must be a list of Event objects")
        put("seed", SEED.check("seed", self.seed))
        put("duration", TIME.check("duration", self.duration))
        put("events", tuple(sorted(events, key=lambda event: event.at)))
        if not isinstance(self.title, str) or len(self.title) > MAX_TITLE:
            raise ValueError(
                f"title must be text of at most {MAX_TITLE} characters, not {quote(self.title)}"
            )
        check_event_count(len(self.events))
        items = item_field(self.parameters.n_patterns, 0)
        for event in self.events:
            try:
                if event.spike:
                    items.check("item", event.spike.item)
                if event.cue:
                    event.cue.check_size(self.parameters.n_agents)
                if event.signal:
                    event.signal.check_size(self.parameters.n_patterns)
                if lists := {k: v for k, v in event.set.items() if isinstance(v, tuple)}:
                    self.parameters.replace(**lists)
            except ValueError as error:
                raise ValueError(f"event at {event.at:g}: {error}") from None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return False
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        return all(
            np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b for a, b in pairs
        )

    def __hash__(self) -> int:
        return hash((self.parameters, self.seed, self.duration, self.title))

    def run(self, sample_every: float = 1.0, *, record: Iterable[str] = ()) -> Trace:
        """Play the scenario from the start to its duration. `record` is as for `Simulation.run`."""
        player = Player(self)
        trace = player.advance(self.duration, sample_every, check_record(record))
        warn_of(doubts(player.simulation, trace))
        return trace

    def simulate(self) -> Simulation:
        """Play the scenario, and return the society at its end."""
        player = Player(self)
        player.advance(self.duration, TIME.bounds[1])
        return player.simulation


def new_simulation(
    scenario: Scenario, engine: str | None = None, kind: type[Simulation] = Simulation
) -> Simulation:
    return kind(
        scenario.parameters,
        scenario.seed,
        engine or scenario.engine,
        patterns=scenario.items,
        preferences=scenario.preferences,
        bias=scenario.bias,
        network=scenario.network,
    )


def as_scenario(given: object, purpose: str) -> Scenario:
    if callable(record := getattr(given, "scenario", None)):  # a Simulation, or a LiveSociety
        given = record()
    if isinstance(given, Parameters):
        raise ValueError(
            f"{purpose} needs a duration too: give Scenario(parameters, duration=1000)"
        )
    if not isinstance(given, Scenario):
        raise ValueError(f"{purpose} needs a Scenario or a Simulation, not {quote(given)}")
    return given


def has_own_people(scenario: Scenario) -> bool:
    """Whether it brings something for each person, so that their number cannot change."""
    return any(
        part is not None
        for part in (scenario.items, scenario.preferences, scenario.bias, scenario.network)
    )


def replay_work(scenario: Scenario, since: float = 0) -> float:
    """The work of playing from a time to the end. Of all that events set, only Δ0 adds to it."""
    rate = cache(
        lambda slot: work_per_time(
            scenario.parameters.replace(delta0=slot), True, scenario.engine, scenario.network
        )
    )
    total, end = 0.0, scenario.duration
    changes = [
        (event.at, event.set["delta0"]) for event in scenario.events if "delta0" in event.set
    ]
    for at, slot in reversed([(0, scenario.parameters.delta0), *changes]):
        start = min(max(at, since), end)
        total += (end - start) * rate(float(f"{slot:.1g}"))  # a drag leaves thousands of values
        end = start
    return total


def check_event_count(count: int) -> None:
    if count > MAX_EVENTS:
        raise ValueError(f"a run holds at most {MAX_EVENTS:,} events, not {count:,}")


class Player:
    """Moves a simulation through events. Every event up to the present has been applied."""

    def __init__(self, scenario: Scenario, simulation: Simulation | None = None) -> None:
        """`simulation` may be under way, with the events up to its time applied."""
        self.simulation = simulation or new_simulation(scenario)
        self.events = list(scenario.events)
        self.done = sum(event.at <= self.time for event in self.events) if self.time else 0
        self._apply_due()

    @property
    def time(self) -> float:
        return self.simulation.time

    def advance(self, until: float, sample_every: float = 1.0, record: Sequence[str] = ()) -> Trace:
        """Run to a time. The times of events are sampled too."""
        traces, until = [], to_steps(until) / STEPS_PER_UNIT
        while True:
            upcoming = self.events[self.done].at if self.done < len(self.events) else until
            stop = min(until, upcoming)
            traces.append(
                run_quietly(self.simulation, max(0, stop - self.time), sample_every, record)
            )
            self._apply_due()
            if stop == until:
                return join(traces)

    def pieces(self, until: float, sample_every: float | None = 1.0) -> Iterator[Trace]:
        """`advance` a little at a time, so that the caller can stream, report or stop.

        Pieces end on samples, so together they hold the same ones. With None, they hold few.
        """
        agents = not isinstance(self.simulation, TheoriesOnly)
        while to_steps(self.time) < to_steps(until):
            time = _WORK_PER_PIECE / work_per_time(
                self.simulation.parameters, agents, None, network_of(self.simulation)
            )
            every = to_steps(sample_every or max(DT, time))
            end = (to_steps(self.time) // every + max(1, to_steps(time) // every)) * every
            yield self.advance(min(until, end * DT), every * DT)

    def insert(self, event: Event) -> None:
        """Apply an event now, and record it; a refused one leaves no trace."""
        self._apply(event)
        self.events.insert(self.done, event)
        self.done += 1

    def _apply_due(self) -> None:
        while self.done < len(self.events) and self.events[self.done].at <= self.time:
            self._apply(self.events[self.done])
            self.done += 1

    def _apply(self, event: Event) -> None:
        if event.set:
            self.simulation.update(**event.set)
        if event.spike:
            self.simulation.spike(**asdict(event.spike))
        if cue := event.cue:
            self.simulation.cue(cue.signs, cue.strength, cue.duration)
        if event.signal:
            start_signal(self.simulation, event.signal)
