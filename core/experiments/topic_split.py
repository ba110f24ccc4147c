"""Silent topics split above one pressure, and stay split down to a lower one."""

from bisect import bisect_left
from functools import partial

import numpy as np

from .. import theory
from ..model.parameters import Parameters
from ..model.simulation import Simulation, run_quietly
from .checks import CLOSE, Measured
from .findings import Chart, Experiment, Findings, Job, Tables, where, with_our_theory
from .recall import RECALLED, Pause

_SETTINGS = Parameters(n_topics=3, n_patterns=1, theta=1, gamma=0.02)
_PRESSURES = [twentieths / 20 for twentieths in range(20, 71)]
_HOLD, _AVERAGE = 300, 50


def _level(j0: float, rising: bool) -> float:
    parameters = _SETTINGS.replace(j0=j0)
    return (
        0 if rising and j0 <= theory.topic_threshold(parameters) else theory.topic_level(parameters)
    )


def _turning_point(rising: bool) -> float:
    fine: list[float] = np.arange(_PRESSURES[0], _PRESSURES[-1], 0.001).tolist()
    return fine[bisect_left(fine, True, key=lambda j0: _level(j0, rising) > 0)]


def _society(seed: int, pause: Pause) -> Tables:
    simulation, levels, turns = Simulation(_SETTINGS, seed), [], []
    for rising, pressures in (True, _PRESSURES), (False, _PRESSURES[::-1]):
        label, split = {"seed": seed, "rising": int(rising)}, []
        for j0 in pressures:
            simulation.update(j0=j0)
            level = run_quietly(simulation, _HOLD).alignment[-_AVERAGE:].mean()
            levels.append(label | {"j0": j0, "simulation": level, "theory": _level(j0, rising)})
            split += [j0] if level > RECALLED else []
            pause()
        predicted = _turning_point(rising)
        turns.append(label | {"simulation": min(split, default=np.nan), "theory": predicted})
    return {"levels": levels, "societies": turns}


def _summarise(tables: Tables) -> Findings:
    series, checks = [], []
    for rising, label, claim in (
        (1, "J₀ rising", "Least J₀ that splits the silent topics"),
        (0, "J₀ falling", "Least J₀ that keeps them split"),
    ):
        rows = where(tables["societies"], rising=rising)
        series += with_our_theory(label, where(tables["levels"], rising=rising), "j0")
        measured = Measured.against_our_theory(rows)
        expected = measured.paper.value
        checks.append(measured.near(claim, "as our theory", expected, round(CLOSE * expected, 2)))
    chart = Chart("social pressure J₀", "how far topics line up", series, our_theory=True)
    splits, lasts = (check.ours.value for check in checks)
    answer = (
        f"It spreads above a social pressure of {splits:.1f}, and then lasts down to {lasts:.1f}."
    )
    return Findings([chart], checks, answer=answer)


def topic_hysteresis(societies: int) -> Experiment:
    jobs: list[Job] = [partial(_society, seed) for seed in range(1, societies + 1)]
    method = (
        f"One item is always on, on one of three topics (γ = {_SETTINGS.gamma}). J₀ goes up and "
        f"then down in steps of 0.05, and rests for {_HOLD} time units at each. The silent topics "
        f"count as split above {RECALLED}. {societies} societies."
    )
    work = societies * 2 * len(_PRESSURES) * _HOLD * _SETTINGS.n_topics
    return Experiment("Silent topics split, and stay split", method, jobs, _summarise, work)
