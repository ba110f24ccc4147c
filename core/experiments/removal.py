"""Figure 2: what is left of one item, against the time at which it was taken away."""

import math
from functools import partial

import numpy as np

from .. import theory
from ..model.events import Event
from ..model.scenario import Player, Scenario
from ..model.trace import join
from ..scenarios.presets import presets
from .checks import Measured, curve, follows
from .findings import (
    Chart,
    Experiment,
    Findings,
    Job,
    Row,
    Series,
    Source,
    Tables,
    mean,
    three_series,
    where,
)
from .recall import RECALLED, Pause

_REMOVALS = [tenths / 10 for tenths in (*range(5, 15, 5), *range(15, 45), *range(45, 81, 5))]
_SETTLE, _AVERAGE = 500, 1000
_PRINTED_THRESHOLD = "0.148 ± 0.003"


def _remove(seed: int, removal: float, frozen: bool, pause: Pause) -> Tables:
    event = Event(removal, {"news_on": False, "frozen": frozen})
    player = Player(Scenario(presets()["persistent"].parameters, seed, events=(event,)))
    at_removal = player.advance(removal)
    pieces = []
    for piece in player.pieces(_SETTLE + _AVERAGE):
        pieces.append(piece)
        pause()
    trace = join(pieces)
    # The paper solves for m with the ties that it measured, and only while they stay as they are.
    level = theory.recall_level(at_removal.j_norm[-1], at_removal.noise_variance[-1])
    row = {
        "seed": seed,
        "frozen": int(frozen),
        "t_r": removal,
        "simulation": trace.m[-_AVERAGE:].mean(),
        "paper": level if frozen else math.nan,
        "mean_field": trace.m_mean_field[-_AVERAGE:].mean(),
        "ties_simulation": at_removal.ties[-1],
        "ties_mean_field": at_removal.ties_mean_field[-1],
    }
    return {"societies": [{key: float(value) for key, value in row.items()}]}


def _threshold(rows: list[Row], source: Source) -> float:
    """|J| / J0 at which m vanishes. Noise blurs that point, so m² is followed down to it."""
    rising = [row for row in rows if 0.3 < row[source] < 0.8]
    if len(rising) < 4:
        return math.nan
    squares = [row[source] ** 2 for row in rising]
    return float(np.polyfit(squares, [row[f"ties_{source}"] for row in rising], 2)[-1])


def _onsets(rows: list[Row], frozen: int) -> Measured:
    onsets = []
    for seed in {row["seed"] for row in rows}:
        own = where(rows, seed=seed, frozen=frozen)
        onsets.append(
            {
                source: min((r["t_r"] for r in own if r[source] > RECALLED), default=math.nan)
                for source in ("simulation", "paper", "mean_field")
            }
        )
    return Measured.of(onsets)


def _summarise(tables: Tables) -> Findings:
    rows = tables["societies"]
    frozen = where(rows, frozen=1)
    series = three_series("frozen ties", frozen, "t_r")
    evolving = three_series("evolving ties", where(rows, frozen=0), "t_r")
    series += [line for line in evolving if line.source != "paper"]
    ties = [mean(where(frozen, t_r=time), "ties_simulation").value for time in series[0].x]
    series.append(Series("|J| / J₀ at removal", "reference", series[0].x, ties))

    parameters = presets()["persistent"].parameters
    thresholds = [
        {
            "simulation": _threshold(own, "simulation"),
            "paper": theory.critical_coupling(parameters.noise_variance) / parameters.j0,
            "mean_field": _threshold(own, "mean_field"),
        }
        for own in (where(frozen, seed=seed) for seed in {row["seed"] for row in frozen})
    ]
    finished = [row for row in thresholds if not math.isnan(row["simulation"])]
    checks = [
        Measured.of(finished).equals("|J| / J₀ at which frozen recall starts", _PRINTED_THRESHOLD),
        follows("m with frozen ties", "it solves the equation for m", "t_r", curve(frozen, "t_r")),
        _onsets(rows, 0).beyond(
            f"First t_r with m > {RECALLED}, evolving ties",
            "below",
            "frozen",
            _onsets(rows, 1).ours,
        ),
    ]
    answer = (
        f"About {_onsets(rows, 0).ours.value:.1f} time units if the ties go on learning, and "
        f"{_onsets(rows, 1).ours.value:.1f} if they freeze when the news stops."
    )
    chart = Chart("time at which the news stops", "lasting agreement m", series)
    return Findings([chart], checks, answer=answer)


def recall_against_removal(societies: int) -> Experiment:
    jobs: list[Job] = [
        partial(_remove, seed, removal, frozen)
        for seed in range(1, societies + 1)
        for removal in _REMOVALS
        for frozen in (True, False)
    ]
    method = (
        f"One item (J₀ = 6, I₀ = 1, γ = 0.1) is removed at t_r, and m is averaged over the last "
        f"{_AVERAGE:,} of {_SETTLE + _AVERAGE:,} time units. The paper's theory is the root of "
        "m = erf(|J| m / √(1 + σ²)) with the |J| measured at t_r; it has none for evolving ties. "
        f"{societies} societies."
    )
    work = len(jobs) * (_SETTLE + _AVERAGE)
    return Experiment("Recall against removal time", method, jobs, _summarise, work)
