"""What a host allows. The defaults suit one's own machine; the Docker image lowers them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Self

from ..experiments.workers import available_cores
from ..model.fields import Field, Number
from ..model.network_kinds import expected_ties
from ..model.parameters import FIELDS, USUAL_MAX_ITEMS, USUAL_MAX_J0, Parameters
from ..model.parameters import field as parameter_field
from ..model.scenario import Scenario, replay_work

_MOST_OWN_SIGNS = 400_000  # they must fit a link, which is how a browser keeps its run
_SIGNS_PER_NUMBER = 25  # which takes as much of a file
_MOST_TIES = 1_000_000  # they take a quarter of a second to draw
_LARGEST_EXACT = 2048  # 17 MB
_PRESSURE = Number(6, str(FIELDS["j0"].label), bounds=(0, USUAL_MAX_J0))


def on_page(name: str) -> Field:
    """A parameter with the range that the live page has for it."""
    return _PRESSURE if name == "j0" else parameter_field(name)


@dataclass(frozen=True)
class Limits:
    """Each is set by the variable CM_ plus its name in capitals. docs/hosting.md lists them.

    model/cost.py says what a unit of work is.
    """

    max_visitors: int = 100
    max_agents: int = 262_144
    max_items: int = 32
    max_speed: int = 1_000_000
    max_replay_work: int = 1_000_000_000
    max_experiment_work: int = 100_000_000
    max_upload_kb: int = 2048
    idle_seconds: int = 86_400
    give_way_seconds: int = 60
    max_rooms: int = 30
    max_seats: int = 1000
    room_seconds: int = 4 * 3600
    threads: int = field(default_factory=lambda: max(1, available_cores() - 1))

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        lowest = {"max_agents": 100, "max_items": 3}  # the society that every page opens on
        highest = {"max_upload_kb": 2048}
        values = {}
        for name in (limit.name for limit in fields(cls)):
            if text := environment.get(variable := f"CM_{name.upper()}"):
                bounds = lowest.get(name, 1), highest.get(name, 10**12)
                values[name] = Number(1, "a limit", bounds=bounds, whole=True).parse(variable, text)
        return cls(**values)

    def check_society(self, parameters: Parameters) -> None:
        _PRESSURE.check("j0", parameters.j0)
        for name, lowest, most in (
            ("n_agents", 2, self.max_agents),
            ("n_patterns", 1, min(self.max_items, USUAL_MAX_ITEMS)),
        ):
            if (value := getattr(parameters, name)) > most:
                raise ValueError(
                    f"{name} ({parameters.param[name].label}) must be from {lowest} to {most} "
                    f"on this server, not {value}"
                )

        if parameters.network_kind != "everyone":
            self._check_ties(expected_ties(parameters), self.max_ties)

    def _check_ties(self, ties: int, most: int) -> None:
        if ties > most:
            raise ValueError(
                f"this network may have {most:,} ties here, not {ties:,}; "
                "choose fewer people or contacts"
            )

    def check_scenario(self, scenario: Scenario) -> None:
        if scenario.network:  # it must fit a link too
            self._check_ties(scenario.network.n_ties, min(self.max_ties, self.max_own_signs // 10))
        elif scenario.engine == "network":
            self._check_ties(expected_ties(scenario.parameters), self.max_ties)
        self.check_society(scenario.parameters)
        self.check_own_signs(scenario)
        if scenario.engine == "exact" and scenario.parameters.n_agents > _LARGEST_EXACT:
            raise ValueError(f"the exact engine takes at most {_LARGEST_EXACT:,} people here")
        for event in scenario.events:
            _PRESSURE.check("j0", event.set.get("j0", 0))

    @property
    def max_connecting(self) -> int:
        """Sockets that have not said hello yet. After an outage, all come back at once."""
        return self.max_visitors + self.max_seats

    @property
    def max_ties(self) -> int:
        return min(_MOST_TIES, 32 * self.max_agents)

    @property
    def max_own_signs(self) -> int:
        """So that a saved run can be opened here again."""
        return min(_MOST_OWN_SIGNS, 800 * self.max_upload_kb)

    def check_own_signs(self, scenario: Scenario, more: int = 0) -> None:
        rows = sum(bool(event.cue) for event in scenario.events)
        rows += scenario.parameters.n_patterns if scenario.items else 0
        arrays = [event.signal.values for event in scenario.events if event.signal]
        arrays += [array for array in (scenario.preferences, scenario.bias) if array is not None]
        numbers, most = sum(a.size for a in arrays), self.max_own_signs // _SIGNS_PER_NUMBER
        if numbers > most:
            raise ValueError(
                f"signals, bias and a chosen start may hold {most:,} numbers here, not {numbers:,}"
            )
        if (signs := rows * scenario.parameters.n_agents + more) > self.max_own_signs:
            raise ValueError(
                f"own items and cues may hold {self.max_own_signs:,} signs here, one per person "
                f"each, not {signs:,}" + ("; restart or rewind to go on" if more else "")
            )

    def check_replay(self, scenario: Scenario, since: float = 0) -> None:
        if (needed := replay_work(scenario, since)) > self.max_replay_work:
            duration = scenario.duration - since
            longest = duration * self.max_replay_work / needed
            raise ValueError(
                f"this server replays at most {longest:,.0f} time "
                f"units of this society of {scenario.parameters.n_agents:,}, not {duration:,.0f}; "
                "a saved file has no such limit with 'collective-memory run'"
            )

    def check_experiment(self, needed: float) -> None:
        if needed > self.max_experiment_work:
            raise ValueError(
                f"this experiment needs {needed:,.0f} units of work, and this server allows "
                f"{self.max_experiment_work:,}; choose a smaller sample, fewer items "
                "or a longer time per item"
            )
