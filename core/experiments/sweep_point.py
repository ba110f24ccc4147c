"""One run of a sweep, as a worker carries it out."""

import copy
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import cloudpickle
import numpy as np

from ..model.doubts import doubts
from ..model.fields import quote
from ..model.scenario import Player, Scenario, new_simulation
from ..model.simulation import Simulation
from ..model.trace import Trace
from .recall import RecallTest, run_test

ITEM_COLUMNS = ["m", "m_mean_field", "stored"]
RUN_COLUMNS = ["j_norm", "j_norm_theory", "j_norm_mean_field", "q_hopfield", "q_theory"]
RECALL_COLUMNS = ["recall", "recall_theory", "recall_mean_field"]

Measure: TypeAlias = Callable[[Simulation, Trace], Mapping[str, Any]]


class Portable:
    """A measure that can travel to another process, even if it is a notebook's lambda."""

    def __init__(self, measure: Measure) -> None:
        self.measure = measure

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return _unpack, (cloudpickle.dumps(self.measure),)
        except Exception as error:
            raise ValueError(f"measure cannot be sent to the workers ({error})") from None


def _unpack(data: bytes) -> Portable:
    return Portable(cloudpickle.loads(data))


class Method(NamedTuple):
    probing: bool
    aligning: bool
    engine: str | None
    strength: float | None
    measure: Portable | None
    record: list[str]


class Point(NamedTuple):
    rows: list[list[float]]  # one per item: the state at the scenario's end, then the recall test
    doubts: list[str]
    own: dict[str, list[Any]]  # the measure's columns
    failure: str  # of the measure


def _own_columns(measure: Measure, simulation: Simulation, trace: Trace) -> dict[str, list[Any]]:
    found, p = measure(copy.deepcopy(simulation), trace), simulation.parameters.n_patterns
    if not hasattr(found, "items"):
        raise TypeError(f'it must return a dict such as {{"spread": 0.3}}, not {quote(found)}')
    for name, value in found.items():
        if np.shape(value) not in ((), (p,)):
            raise TypeError(f"{name!r} must be one value, or one per item, not {np.shape(value)}")
    return {str(name): np.broadcast_to(value, p).tolist() for name, value in found.items()}


def run_point(scenario: Scenario, method: Method) -> Point:
    player = Player(scenario, new_simulation(scenario, method.engine))
    own, failure, p = {}, "", scenario.parameters.n_patterns
    if method.measure:
        trace = player.advance(scenario.duration, record=method.record)
        try:
            own = _own_columns(method.measure.measure, player.simulation, trace)
        except Exception as error:
            failure = f"{type(error).__name__}: {error}"
    else:
        for _ in player.pieces(max(0, scenario.duration - 0.1), sample_every=400):
            pass
        trace = player.advance(player.time + 0.1)
    reasons = doubts(player.simulation, trace)
    table = [getattr(trace, name)[-1] for name in ITEM_COLUMNS]
    table += [np.full(p, getattr(trace, name)[-1]) for name in RUN_COLUMNS]
    if method.probing:
        test = RecallTest(player.simulation.parameters, player.time, strength=method.strength)
        table += run_test(player, test)
        reasons += test.doubts(player.simulation)
    table += [np.full(p, trace.alignment[-1])] if method.aligning else []
    return Point(np.column_stack(table).tolist(), list(dict.fromkeys(reasons)), own, failure)
