"""Figure 8: the least share on air, θmin, that leaves a memory."""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import partial

from .. import theory
from ..model.parameters import DT, Parameters
from ..model.scenario import Scenario
from .checks import Measured, curve, stays_below
from .findings import (
    Chart,
    Experiment,
    Findings,
    Job,
    Tables,
    median,
    three_series,
    where,
)
from .recall import RECALLED, RULE, Pause, best_recall, probe, train, whole_cycles

_STRENGTHS = (1, 5, 50)
_SLOTS = (500, 200, 100, 50, 20, 10, 5)
GRID = 400  # θ is tried in steps of one over this
_MEMORY_TIMES = 10


def recalls(parameters: Parameters, seed: int, simulate: bool, pause: Pause, step: int) -> bool:
    training = whole_cycles(parameters, _MEMORY_TIMES / parameters.gamma)
    scenario = Scenario(parameters.replace(theta=step / GRID), seed, training)
    recall = probe(train(scenario, pause, simulate), pause)
    return best_recall(recall.simulation if simulate else recall.mean_field) > RECALLED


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
        range(GRID + 1), True, key=partial(recalls, parameters, seed, False, pause)
    )
    measured = first_true(partial(recalls, parameters, seed, True, pause), estimate, GRID)
    row = {
        "seed": seed,
        "i0": i0,
        "inverse_delta0": 1 / slot,
        "simulation": measured / GRID if measured <= GRID else math.nan,
        "paper": math.nan if predicted is None else predicted,
        "mean_field": estimate / GRID if estimate <= GRID else math.nan,
    }
    return {"societies": [row]}


def _summarise(tables: Tables) -> Findings:
    rows, long, short = tables["societies"], max(_SLOTS), min(_SLOTS)

    def at(i0: float, slot: float) -> Measured:
        return Measured.of(where(rows, i0=i0, inverse_delta0=1 / slot), median)

    series, checks, notes, brief = [], [], [], []
    for i0 in _STRENGTHS:
        own, label = where(rows, i0=i0), f"I₀ = {i0}"
        series += three_series(label, own, "inverse_delta0", median)
        points = {round(1 / x, 6): p for x, p in curve(own, "inverse_delta0", median).items()}
        shorter = {slot: point for slot, point in points.items() if slot < long}
        checks += [
            at(i0, long).matches_theory(
                f"θmin at Δ₀ = {long}, {label}", "well predicted for long slots"
            ),
            stays_below(f"θmin at each shorter Δ₀, {label}", "Δ₀", shorter),
        ]
        if points:
            gaps = ", ".join(f"{point.gap:+.0%} at {slot:g}" for slot, point in points.items())
            worst = max(points, key=lambda slot: abs(points[slot].gap))
            notes.append(
                f"{label}: the gap to the paper's theory is worst at Δ₀ = {worst:g}. It is {gaps}."
            )
        brief += [
            f"{label}, Δ₀ = {slot:g}" for slot, p in points.items() if p.ours.value * slot < DT
        ]
    claim = f"θmin at Δ₀ = {short}, I₀ = 50"
    checks.append(at(50, short).beyond(claim, "below", "I₀ = 1", at(1, short).ours))
    if brief:
        notes.append(
            f"At {' and '.join(brief)}, the least pulse is shorter than a step of {DT}, which gets "
            "that share of I₀. The page on validation repeats this with a finer step."
        )
    chart = Chart("1 / Δ₀", "least share on air θmin", series, log_x=True)
    answer = (
        f"Strong news needs {at(50, long).ours.value:.0%} of the air time in long slots, but "
        f"{at(50, short).ours.value:.1%} in short, frequent bursts."
    )
    return Findings([chart], checks, notes, answer)


def least_share_on_air(societies: int) -> Experiment:
    jobs: list[Job] = [
        partial(_threshold, seed, i0, slot)
        for seed in range(1, societies + 1)
        for i0 in _STRENGTHS
        for slot in _SLOTS
    ]
    method = (
        f"J₀ = 6, γ = 0.001. A society is trained for {_MEMORY_TIMES} memory times, frozen and "
        f"reminded. {RULE} (The paper asks for m > {RECALLED}, and does not give its reminder.) "
        f"Mean-field brackets the least θ at which a society recalls any item, and noisy runs "
        f"settle it to {1 / GRID}. θmin is where half of {societies} societies recall. The paper "
        "expects a match for long slots, which we take to be those whose cycle outlasts a memory "
        "time, and a θmin below its theory for short ones."
    )
    return Experiment("θmin against 1/Δ₀", method, jobs, _summarise, len(jobs) * 45_000)
