"""One society's life: it plays a scenario, records interventions, and can be taken back in time."""

import copy
from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..model.events import Event
from ..model.items import irregularity
from ..model.news import Cue, Spike
from ..model.parameters import DT, STEPS_PER_UNIT, TIME, Parameters, to_steps
from ..model.pictures import PICTURES
from ..model.recall_level import critical_coupling
from ..model.scenario import MAX_EVENTS, Player, Scenario
from ..model.simulation import Simulation, footprint, network_of, run_quietly
from ..model.trace import Trace
from ..scenarios.drawings import ink_level
from ..scenarios.presets import preset_name, presets
from ..theory.networks import largest_eigenvalue
from .contact_sample import sample_contacts
from .history import History

CHECKPOINT_BYTES = 8 * 2**20
MAX_CHECKPOINTS = 24
HEAT_MAP_AGENTS = 100

_FIRST_CHECKPOINT = 600.0
_REDRAWN_ON_REWIND = 1200.0  # old history is coarse, so the stretch in view is played again


class Run:
    """`script` is the part of the events that a preset or lesson brought, not the visitor."""

    def __init__(
        self, scenario: Scenario, script: tuple[Event, ...] = (), resume: Simulation | None = None
    ) -> None:
        self.start = replace(scenario, events=(), duration=0)
        self.script = script
        self.player = Player(scenario, resume)
        self.latest = run_quietly(self.simulation, 0)
        self.history = History(self.latest)
        self.revision = 0  # counts changes to the events
        self._checkpoints: list[Simulation] = []
        self._spacing = _FIRST_CHECKPOINT

        self.patterns = self.simulation.patterns.astype(np.int8)
        own, p = scenario.items, len(self.patterns)
        pictures = scenario.parameters.pattern_kind == "pictures"
        self.names = list(own.names if own else PICTURES if pictures else [""] * p)[:p]
        self.irregularity = own and irregularity(own.signs)
        self.ink_level = ink_level(own.signs) if own and pictures else 0
        # Largest first; a person in none of them gets −1.
        counts = Counter(filter(None, own.groups or ())) if own else Counter()
        self.group_names: list[str] = [name for name, _ in counts.most_common()]
        places = {name: place for place, name in enumerate(self.group_names)}
        self.groups = (
            np.array([places.get(g, -1) for g in own.groups])
            if own and own.groups and places
            else None
        )
        by_faction = np.lexsort(-self.patterns[::-1])
        shown = min(HEAT_MAP_AGENTS, len(by_faction))
        self.heat_map_agents = by_faction[np.arange(shown) * len(by_faction) // shown]
        self.network = network = network_of(self.simulation)
        self.contacts = (
            sample_contacts(network, self.parameters, HEAT_MAP_AGENTS) if network else None
        )
        if self.contacts:
            self.heat_map_agents = self.contacts.people

    @property
    def simulation(self) -> Simulation:
        return self.player.simulation

    @property
    def parameters(self) -> Parameters:
        return self.simulation.parameters

    @property
    def time(self) -> float:
        return self.simulation.time

    @property
    def memory(self) -> list[float]:
        """J0 w of each item, as measured."""
        j0, stored = self.parameters.j0, self.latest.stored
        return [j0 * w for w in stored[-1].tolist()] if len(stored) else [0.0] * len(self.patterns)

    @cached_property
    def _network_gain(self) -> float:
        return largest_eigenvalue(self.network) / self.network.reach if self.network else 1

    @property
    def threshold(self) -> float:
        """The least J0 w at which an item is held."""
        return critical_coupling(self.parameters.noise_variance) / max(self._network_gain, 1e-3)

    @property
    def past_events(self) -> list[Event]:
        return self.player.events[: self.player.done]

    @property
    def untouched(self) -> bool:
        """Whether all that has happened was in the script."""
        events = self.player.events
        return len(events) == len(self.script) and tuple(events) == self.script

    @property
    def preset(self) -> str | None:
        """The built-in scenario that this run follows, with any seed."""
        name = preset_name(self.start)
        return name if name and tuple(self.player.events) == presets()[name].events else None

    def scenario(self) -> Scenario:
        """What replays this run to the present, and then goes on as planned."""
        return replace(self.start, events=tuple(self.player.events), duration=self.time)

    def advance(self, steps: int, detailed: bool = False) -> Trace:
        # Ten samples to a slot at least, or fast news would be aliased before it is thinned.
        coarsest = next((n for n in (10, 5, 2) if n <= self.parameters.delta0), 1)
        self._keep_checkpoint()
        until = min((to_steps(self.time) + steps) / STEPS_PER_UNIT, TIME.bounds[1])
        trace = self.player.advance(until, DT if detailed else coarsest * DT)
        self.history.add(trace)
        if len(trace.t):
            self.latest = trace
        return trace

    def intervene(
        self, changes: dict[str, object], spike: Spike | None = None, cue: Cue | None = None
    ) -> None:
        player, event = self.player, Event(self.time, changes, spike, cue)
        self._require_room(1)
        player.insert(event)
        # While paused, a drag is one change, not a hundred.
        earlier = player.events[player.done - 2] if player.done > 1 else None
        same_moment = (
            earlier
            and earlier.at == event.at
            and not (earlier.spike or earlier.cue or earlier.signal)
        )
        if earlier and same_moment and earlier.set.keys() == event.set.keys():
            del player.events[player.done - 2]
            player.done -= 1
        self.revision += 1

    def plan(self, events: list[Event]) -> None:
        """Replace the events still to come."""
        self._require_room(len(events))
        self.player.events[self.player.done :] = events
        self.revision += 1
        self.player.advance(self.time)

    def _require_room(self, events: int) -> None:
        if len(self.player.events) + events > MAX_EVENTS:
            raise ValueError(
                f"this run has reached its {MAX_EVENTS:,} interventions; restart or rewind to go on"
            )

    def _keep_checkpoint(self) -> None:
        """Called as a moment is left, when no further event can be added to it."""
        last = self._checkpoints[-1].time if self._checkpoints else 0
        if self.time < last + self._spacing:
            return
        room = min(MAX_CHECKPOINTS, CHECKPOINT_BYTES // footprint(self.simulation))
        if room < 2:
            return
        self._checkpoints.append(copy.deepcopy(self.simulation))
        if len(self._checkpoints) >= room:
            self._checkpoints = self._checkpoints[1::2]
            self._spacing = self.time / len(self._checkpoints)

    def branch(self, time: float) -> "Run":
        """A new run, from a checkpoint before `time`, that forgets interventions after it."""
        events = [event for event in self.past_events if event.at <= time]
        events += [event for event in self.script if event.at > time]
        earlier = [saved for saved in self._checkpoints if saved.time <= time - _REDRAWN_ON_REWIND]
        resume = copy.deepcopy(earlier[-1]) if earlier else None
        run = Run(replace(self.start, events=tuple(events)), self.script, resume)
        if earlier:
            run.history = self.history.until(run.time)
            run._checkpoints, run._spacing = earlier, min(self._spacing, run.time / len(earlier))
        return run
