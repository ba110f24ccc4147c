"""Figure 8: the least share on air, θmin, that leaves a memory."""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import partial

from .. import theory
from ..model.parameters import Parameters
from ..scenarios.scenario import Scenario
from .findings import (
    Chart,
    Experiment,
    Findings,
    Job,
    Measured,
    Tables,
    median,
    three_series,
    where,
)
from .recall import RECALLED, Pause, probe, train, whole_cycles

_STRENGTHS = (1, 5, 50)
_SLOTS = (500, 200, 100, 50, 20, 10, 5)
_GRID = 400  # θ is tried in steps of one over this
_MEMORY_TIMES = 10


def _recalls(parameters: Parameters, seed: int, simulate: bool, pause: Pause, step: int) -> bool:
    training = whole_cycles(parameters, _MEMORY_TIMES / parameters.gamma)
    scenario = Scenario(parameters.replace(theta=step / _GRID), seed, training)
    recall = probe(train(scenario, pause, simulate), pause)
    return bool((recall.simulation if simulate else recall.mean_field).max() > RECALLED)


def first_true(holds: Callable[[int], bool], guess: int, last: int) -> int:
    """The first of 0 … last from which on `holds` is true, or last + 1.

    It steps outwards from the guess until the answer is bracketed: a good guess costs two trials,
    and a bad one only costs more.
    """
    low, high, reach = -1, last + 1, 1  # false at low, true at high
    trial = min(guess, last)
    while low < trial < high:
        if holds(trial):
            high, trial = trial, trial - reach
        else:
            low, trial = trial, trial + reach
        reach *= 2
    return bisect_left(range(last + 1), True, low + 1, high, key=holds)


def _threshold(seed: int, i0: float, slot: float, pause: Pause) -> Tables:
    parameters = Parameters(i0=i0, delta0=slot)
    predicted = theory.theta_min(parameters)
    estimate = bisect_left(
        range(_GRID + 1), True, key=partial(_recalls, parameters, seed, False, pause)
    )
    measured = first_true(partial(_recalls, parameters, seed, True, pause), estimate, _GRID)
    row = {
        "seed": seed,
        "i0": i0,
        "inverse_delta0": 1 / slot,
        "simulation": measured / _GRID if measured <= _GRID else math.nan,
        "paper": math.nan if predicted is None else predicted,
        "mean_field": estimate / _GRID if estimate <= _GRID else math.nan,
    }
    return {"societies": [row]}


def _summarise(tables: Tables) -> Findings:
    rows, long, short = tables["societies"], max(_SLOTS), min(_SLOTS)

    def at(i0: float, slot: float) -> Measured:
        return Measured.of(where(rows, i0=i0, inverse_delta0=1 / slot), median)

    series, checks = [], []
    for i0 in _STRENGTHS:
        series += three_series(f"I₀ = {i0}", where(rows, i0=i0), "inverse_delta0", median)
        brief = at(i0, short)
        checks += [
            at(i0, long).matches_theory(f"θmin at Δ₀ = {long}, I₀ = {i0}"),
            brief.beyond(f"θmin at Δ₀ = {short}, I₀ = {i0}", "below", "its theory", brief.paper),
        ]
    claim = f"θmin at Δ₀ = {short}, I₀ = 50"
    checks.append(at(50, short).beyond(claim, "below", "I₀ = 1", at(1, short).ours))
    return Findings([Chart("1 / Δ₀", "least share on air θmin", series, log_x=True)], checks)


def least_share_on_air(societies: int) -> Experiment:
    jobs: list[Job] = [
        partial(_threshold, seed, i0, slot)
        for seed in range(1, societies + 1)
        for i0 in _STRENGTHS
        for slot in _SLOTS
    ]
    method = (
        f"J₀ = 6, γ = 0.001. A society is trained for {_MEMORY_TIMES} memory times, frozen and "
        f"probed; it recalls if any item keeps m > {RECALLED}. Mean-field brackets its least θ, "
        f"and noisy runs settle it to {1 / _GRID}. θmin is where half of {societies} "
        "societies recall."
    )
    return Experiment("θmin against 1/Δ₀", method, jobs, _summarise, len(jobs) * 45_000)
