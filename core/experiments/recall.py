"""The recall test: freeze the couplings, silence the news, and probe each item in turn."""

import copy
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..kernels.compiler import F64
from ..model.doubts import APART_IN_M, FAR_APART_IN_M, PAPER_PARTED, PARTED, warn_of
from ..model.events import Event
from ..model.news import Spike
from ..model.parameters import SPIKE_FIELDS, Parameters
from ..model.scenario import Player, Scenario, new_simulation
from ..model.simulation import Simulation, TheoriesOnly
from ..model.trace import Trace

PROBE, SETTLE, AVERAGE = 10, 100, 200
TIME_PER_ITEM = PROBE + SETTLE + AVERAGE
RECALLED = 0.4  # the paper's threshold on m
PROBE_STRENGTH = SPIKE_FIELDS["strength"]
_MOVED = 0.7  # of the agreement that a probe asks for
RULE = (
    f"An item counts as recalled if |m| > {RECALLED} after its reminder: ties store an item and "
    "its mirror image alike, and a weak reminder may fail to turn one into the other."
)

WEAK_PROBE = (
    "A probe was too weak to move the society to its item, so a low recall need not mean that it "
    "is forgotten. Probes are as strong as i0 by default; try strength=100."
)

Pause: TypeAlias = Callable[[], None]
"""Called between pieces of long work. It may wait for a turn, or raise to cancel."""


def carry_on() -> None:
    """The pause of work that has the machine to itself."""


class Recall(NamedTuple):
    """The overlap that each item keeps after its probe; NaN until it has been measured."""

    simulation: F64
    paper: F64
    mean_field: F64


def best_recall(overlaps: F64) -> float:
    """Of any item, by `RULE`."""
    return float(abs(overlaps).max())


class RecallTest:
    """Plans the probes from a time on, and averages the traces that it is shown."""

    def __init__(
        self,
        parameters: Parameters,
        start: float,
        distortion: float = 0,
        strength: float | None = None,
    ) -> None:
        self.strength = parameters.i0 if strength is None else strength
        self.too_weak = False  # whether a probe has failed to bring the society to its item
        self._reached = _MOVED * (1 - 2 * Spike(0, distortion=distortion).distortion)
        self._starts = start + TIME_PER_ITEM * np.arange(parameters.n_patterns)
        self.end = start + TIME_PER_ITEM * parameters.n_patterns
        self.events = [Event(start, {"frozen": True, "news_on": False})] + [
            Event(at, spike=Spike(item, self.strength, PROBE, distortion))
            for item, at in enumerate(self._starts)
        ]
        self._sums = np.zeros((3, parameters.n_patterns))
        self._counts = np.zeros(parameters.n_patterns)

    def observe(self, trace: Trace) -> None:
        first, last = np.searchsorted(self._starts, trace.t[[0, -1]]) if len(trace.t) else (0, 0)
        for item in range(max(0, first - 1), last):
            since = np.round(trace.t - self._starts[item], 1)
            ending = (since > PROBE - 1) & (since <= PROBE)
            if ending.any() and trace.m[ending, item][-1] < self._reached > 0:
                self.too_weak = True
            # Whole times only, so that the mean does not depend on how the run was cut.
            counted = (since > PROBE + SETTLE) & (since <= TIME_PER_ITEM) & (trace.t % 1 == 0)
            if counted.any():
                curves = trace.m, trace.recall_theory, trace.m_mean_field
                self._sums[:, item] += [curve[counted, item].sum() for curve in curves]
                self._counts[item] += counted.sum()

    @property
    def result(self) -> Recall:
        return Recall(*np.where(self._counts >= AVERAGE, self._sums / AVERAGE, np.nan))

    def doubts(self, simulation: Simulation) -> list[str]:
        """Once it is over: why any of its numbers are missing, or might mislead."""
        ours, paper, mean_field = self.result
        theory = PAPER_PARTED if (abs(ours - paper) > FAR_APART_IN_M).any() else None
        parted = PARTED if (abs(ours - mean_field) > APART_IN_M).any() else None
        weak = WEAK_PROBE if self.too_weak and self.strength < PROBE_STRENGTH.bounds[1] else None
        theory = simulation.theory_off or (None if weak else theory)
        return list(filter(None, [weak, theory, simulation.mean_field_off, parted]))


def whole_cycles(parameters: Parameters, time: float) -> float:
    """The first end of a cycle at or after a time."""
    cycle = parameters.n_patterns * parameters.delta0
    return float(cycle * np.ceil(time / cycle - 1e-9))


def run_test(player: Player, test: RecallTest, pause: Pause = carry_on) -> Recall:
    """On a society as it is now, in place of any events still to come."""
    player.events[player.done :] = test.events
    for trace in player.pieces(test.end):
        test.observe(trace)
        pause()
    return test.result


def probe(player: Player, pause: Pause = carry_on, distortion: float = 0) -> Recall:
    return run_test(
        player, RecallTest(player.simulation.parameters, player.time, distortion), pause
    )


def recall_test(
    simulation: Simulation, distortion: float = 0, *, strength: float | None = None
) -> Recall:
    """Freeze a copy of the society, silence its news, and spike each item in turn.

    The spikes have the given `strength`, or else I0.
    """
    if not isinstance(simulation, Simulation):
        raise ValueError("recall_test needs a Simulation, such as scenario.simulate()")
    player = Player(Scenario(), copy.deepcopy(simulation))
    test = RecallTest(simulation.parameters, simulation.time, distortion, strength)
    recall = run_test(player, test)
    warn_of(test.doubts(player.simulation))
    return recall


def train(scenario: Scenario, pause: Pause = carry_on, simulate: bool = True) -> Player:
    """A player at the scenario's end. Without `simulate`, only the theories run."""
    kind = Simulation if simulate else TheoriesOnly
    player = Player(scenario, new_simulation(scenario, kind=kind))
    for _ in player.pieces(scenario.duration, sample_every=None):
        pause()
    return player
