"""A scenario is parameters, a seed and timed events: all that a run depends on."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from functools import cache, cached_property

from .cost import work_per_time
from .fields import quote
from .items import Items, as_items
from .news import Cue, Spike, item_field
from .parameters import DT, SEED, STEPS_PER_UNIT, TIME, Parameters, check_live, to_steps
from .simulation import Simulation, TheoriesOnly
from .trace import Trace, join

MAX_EVENTS = 5000
MAX_TITLE = 200

_WORK_PER_PIECE = 150  # a few milliseconds


@dataclass(frozen=True)
class Event:
    """At time `at`, live parameters change, then a spike or a cue starts."""

    at: float
    set: Mapping[str, object] = field(default_factory=dict)
    spike: Spike | None = None
    cue: Cue | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", to_steps(TIME.check("at", self.at)) / STEPS_PER_UNIT)
        object.__setattr__(self, "set", check_live(self.set))
        if not (self.set or self.spike or self.cue):
            raise ValueError("an event needs 'set' or 'spike', or else 'cue'")
        if self.spike and self.cue:
            raise ValueError("an event may have 'spike' or 'cue', but not both")

    @cached_property
    def description(self) -> str:
        parts = [f"{name} = {str(value).lower()}" for name, value in self.set.items()]
        if self.spike:
            parts.append(f"spike of item {self.spike.item + 1}")
        if self.cue:
            parts.append("cue")
        return "; ".join(parts)


@dataclass(frozen=True)
class Scenario:
    """Events are put in order of time; those at the same time keep the order given.

    `items` are own ones in place of the seed's, as `Items` or an array. They set N and p.
    """

    parameters: Parameters = field(default_factory=Parameters)
    seed: int = 1
    duration: float = 0.0
    events: tuple[Event, ...] = ()
    title: str = ""
    items: Items | None = None

    def __post_init__(self) -> None:
        if self.items is not None:
            object.__setattr__(self, "items", own := as_items(self.items))
            object.__setattr__(self, "parameters", own.fit(self.parameters))
        object.__setattr__(self, "seed", SEED.check("seed", self.seed))
        object.__setattr__(self, "duration", TIME.check("duration", self.duration))
        object.__setattr__(self, "events", tuple(sorted(self.events, key=lambda event: event.at)))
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
                if lists := {k: v for k, v in event.set.items() if isinstance(v, tuple)}:
                    self.parameters.replace(**lists)
            except ValueError as error:
                raise ValueError(f"event at {event.at:g}: {error}") from None

    def run(self, sample_every: float = 1.0) -> Trace:
        """Play the scenario from the start to its duration."""
        return Player(self).advance(self.duration, sample_every)

    def simulate(self) -> Simulation:
        """Play the scenario, and return the society at its end."""
        player = Player(self)
        player.advance(self.duration, TIME.bounds[1])
        return player.simulation


def new_simulation(
    scenario: Scenario, engine: str | None = None, kind: type[Simulation] = Simulation
) -> Simulation:
    return kind(scenario.parameters, scenario.seed, engine, patterns=scenario.items)


def replay_work(scenario: Scenario, since: float = 0) -> float:
    """The work of playing from a time to the end. Of all that events set, only Δ0 adds to it."""
    rate = cache(lambda slot: work_per_time(scenario.parameters.replace(delta0=slot)))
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

    def advance(self, until: float, sample_every: float = 1.0) -> Trace:
        """Run to a time. The times of events are sampled too."""
        traces, until = [], to_steps(until) / STEPS_PER_UNIT
        while True:
            upcoming = self.events[self.done].at if self.done < len(self.events) else until
            stop = min(until, upcoming)
            traces.append(self.simulation.run(max(0, stop - self.time), sample_every))
            self._apply_due()
            if stop == until:
                return join(traces)

    def pieces(self, until: float, sample_every: float | None = 1.0) -> Iterator[Trace]:
        """`advance` a little at a time, so that the caller can stream, report or stop.

        Pieces end on samples, so together they hold the same ones. With None, they hold few.
        """
        agents = not isinstance(self.simulation, TheoriesOnly)
        while to_steps(self.time) < to_steps(until):
            time = _WORK_PER_PIECE / work_per_time(self.simulation.parameters, agents)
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
