"""A frame: everything that the page shows at one moment, immutable."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ..experiments.recall import Recall
from ..kernels.compiler import F64, I8
from ..model.news import Spike
from ..model.parameters import Parameters
from ..model.pictures import grid_side
from ..model.trace import Trace
from ..scenarios.scenario import Event, Scenario
from .history import Curves, History
from .session import SPEED, Session

WHOLE_RUN_COLUMNS = [
    *("ties", "ties_theory", "ties_mean_field"),
    *("q_hopfield", "q_theory", "q_mean_field"),
]
ITEM_COLUMNS = ["m", "recall_theory", "m_mean_field", "signal"]
MAX_GRID_SIDE = 128

_GHOST_COLUMNS = {"window": re.compile(r"m_\d+"), "whole_run": re.compile("ties|q_hopfield")}
_WINDOW_SLOTS = 36
_WINDOW_SECONDS = 3, 12
_WIDEST_WINDOW = 500_000
_WINDOW_BUCKETS, _WHOLE_RUN_BUCKETS = 400, 200


@dataclass(frozen=True)
class Stretch:
    """The curves of this run and of its ghosts between two times."""

    start: float
    end: float
    names: list[str]
    curves: Curves
    ghosts: list[tuple[list[str], Curves]]


@dataclass(frozen=True)
class Frame:
    generation: int
    revision: int
    start: Scenario
    events: tuple[Event, ...]  # past and planned
    untouched: bool
    time: float
    parameters: Parameters
    spike_settings: dict[str, float]
    playing: bool
    speed: float
    speed_reached: float
    on_air: int | None
    spike: Spike | None
    latest: Trace
    window: Stretch
    whole_run: Stretch
    patterns: I8
    opinions: F64
    heat_map: F64  # J / (J0 / N), with agents in order of faction
    recall: Recall | None
    testing_recall: bool
    replay_progress: float | None
    engine: str
    rank: int | None
    discarded: float
    mean_field_off: str | None
    error: str | None


def on_grid(values: F64 | I8) -> F64:
    """One value per agent as a square, with NaN where nobody sits. A large one is subsampled."""
    side = grid_side(len(values))
    shown = np.arange(min(side, MAX_GRID_SIDE)) * side // min(side, MAX_GRID_SIDE)
    agents = shown[:, None] * side + shown
    return np.where(agents < len(values), values.take(agents, mode="clip"), np.nan)


def _rounded_up(time: float, least: float) -> float:
    """Axes grow in rare jumps, so that they hold still in between."""
    return float(least * 2 ** math.ceil(math.log2(max(1, time / least))))


def _stretch(
    session: Session, view: str, start: float, end: float, names: list[str], buckets: int
) -> Stretch:
    start, end = session.zooms.get(view, (start, end))
    slot = session.run.parameters.delta0
    cycle = slot * session.run.parameters.n_patterns

    def cut(history: History, wanted: list[str]) -> Curves:
        return history.curves(wanted, start, end, buckets, slot, cycle)

    ghosts = []
    for ghost in session.ghosts:
        simulated = [name for name in ghost.names if _GHOST_COLUMNS[view].fullmatch(name)]
        ghosts.append((simulated, cut(ghost, simulated)))
    return Stretch(start, end, names, cut(session.run.history, names), ghosts)


def capture(session: Session, speed_reached: float) -> Frame:
    run, simulation, parameters = session.run, session.run.simulation, session.run.parameters
    # The window widens with the speed, so that a spike stays in view for some seconds.
    shortest, longest = (seconds * session.speed for seconds in _WINDOW_SECONDS)
    span = min(max(_WINDOW_SLOTS * parameters.delta0, shortest), longest)
    span = min(max(30, span), _rounded_up(run.time, 1200), _WIDEST_WINDOW)
    window_end = max(span, run.time)
    latest_end = max([run.time, *(ghost.end for ghost in session.ghosts)])
    per_item = [f"{name}_{k + 1}" for name in ITEM_COLUMNS for k in range(parameters.n_patterns)]
    heat_map = simulation.couplings(run.heat_map_agents)
    return Frame(
        generation=session.generation,
        revision=run.revision,
        start=run.start,
        events=tuple(run.player.events),
        untouched=run.untouched,
        time=run.time,
        parameters=parameters,
        spike_settings=dict(session.spike_settings),
        playing=session.playing and not session.error,
        speed=session.speed,
        speed_reached=speed_reached,
        on_air=simulation.on_air,
        spike=simulation.active_spike,
        latest=run.latest,
        window=_stretch(
            session, "window", window_end - span, window_end, per_item, _WINDOW_BUCKETS
        ),
        whole_run=_stretch(
            session,
            "whole_run",
            0,
            _rounded_up(latest_end, 125 if session.speed < SPEED.default / 2 else 2000),
            WHOLE_RUN_COLUMNS,
            _WHOLE_RUN_BUCKETS,
        ),
        patterns=run.patterns,
        opinions=on_grid(simulation.opinions),
        heat_map=heat_map * (parameters.n_agents / (parameters.j0 or 1)),
        recall=session.recall_test.result if session.recall_test else None,
        testing_recall=session.testing_recall,
        replay_progress=session.replay.progress if session.replay else None,
        engine=simulation.engine,
        rank=simulation.rank,
        discarded=simulation.discarded,
        mean_field_off=simulation.mean_field_off,
        error=session.error,
    )
