"""Recall over any two of the five parameters, from mean-field, with the paper's boundary."""

import itertools
import math
from functools import partial

import numpy as np
from contourpy import contour_generator

from ..kernels.compiler import F64
from ..model.cost import work_per_time
from ..model.fields import unknown
from ..model.parameters import FIELDS, Parameters
from ..model.scenario import Scenario, new_simulation
from ..model.simulation import TheoriesOnly
from ..theory.paper import misfit, recall_margin
from .findings import Chart, Experiment, Findings, Job, Row, Series, Tables
from .recall import RECALLED, TIME_PER_ITEM, Pause, best_recall, probe, train, whole_cycles

CELLS = 15
LONGEST_TRAINING = 20_000

_RANGES = {
    "j0": (0.5, 12),
    "gamma": (5e-4, 0.1),
    "i0": (0.3, 50),
    "delta0": (3, 500),
    "theta": (0.02, 1),
}
_LOGARITHMIC = ("gamma", "i0", "delta0")
_BOUNDARY_POINTS = 31
_WORK_TO_SET_UP = 200


def _axis(name: str, now: Parameters, places: F64) -> F64:
    """Values along an axis, for places from 0 to 1. It stretches to take in the present value."""
    present = getattr(now, name)
    low, high = _RANGES[name]
    low, high = min(low, present or low), max(high, present)
    return np.asarray(
        low * (high / low) ** places if name in _LOGARITHMIC else low + (high - low) * places
    )


def _rounded(values: F64) -> list[float]:
    return [float(f"{value:.3g}") for value in values]


def society_at(base: Scenario, values: dict[str, float]) -> Scenario:
    """The society of a cell, trained for as long as the map trains it."""
    parameters = base.parameters.replace(frozen=False, news_on=True, **values)
    training = min(10 / parameters.gamma, LONGEST_TRAINING)
    return Scenario(parameters, base.seed, whole_cycles(parameters, training), items=base.items)


def _cell(base: Scenario, x: str, y: str, column: int, row: int, pause: Pause) -> Tables:
    offsets = np.array([0, -0.5, 0.5])
    xs, ys = (
        _axis(name, base.parameters, (index + offsets) / (CELLS - 1))
        for name, index in ((x, column), (y, row))
    )
    centre = _rounded(np.array([xs[0], ys[0]]))
    scenario = society_at(base, {x: centre[0], y: centre[1]})
    best = best_recall(probe(train(scenario, pause, simulate=False), pause).mean_field)
    names = ("x", "y", "value", "left", "right", "bottom", "top")
    return {"cells": [dict(zip(names, [*centre, best, *xs[1:], *ys[1:]], strict=True))]}


def _boundary(now: Parameters, x: str, y: str, pause: Pause) -> Tables:
    """Where t* stops existing. The paper has no formula for uneven news or for I0 < 0.74."""
    now = now.replace(frozen=False, news_on=True)  # as in each cell
    if misfit(now, snapping=False):
        return {}
    xs, ys = (_rounded(_axis(name, now, np.linspace(0, 1, _BOUNDARY_POINTS))) for name in (x, y))
    margins = np.full((len(ys), len(xs)), np.nan)
    for row, column in np.ndindex(margins.shape):
        parameters = now.replace(**{x: xs[column], y: ys[row]})
        if not misfit(parameters):
            margins[row, column] = recall_margin(parameters)
        pause()
    points = []
    for line in contour_generator(xs, ys, np.ma.masked_invalid(margins)).lines(1):
        points += [{"x": a, "y": b} for a, b in np.asarray(line).tolist()]
        points.append({"x": math.nan, "y": math.nan})
    return {"boundary": points}


def _work(base: Scenario, x: str, y: str) -> float:
    """From the middle cell of each block of three by three."""
    places = np.arange(1, CELLS, 3) / (CELLS - 1)
    total = 0.0
    for at_x, at_y in itertools.product(*(_axis(n, base.parameters, places) for n in (x, y))):
        cell = society_at(base, {x: at_x, y: at_y})
        time = cell.duration + TIME_PER_ITEM * cell.parameters.n_patterns
        total += 9 * (_WORK_TO_SET_UP + time * work_per_time(cell.parameters, agents=False))
    return total


def _answer(cells: list[Row], x: str, y: str) -> str:
    """Where on each axis the societies that remember lie."""
    held = [cell for cell in cells if cell["value"] > RECALLED]
    if len(held) in (0, len(cells)):
        return f"A society remembers at {'all' if held else 'none'} of the settings on this map."
    leanings = []
    for key, name in ("x", x), ("y", y):
        values = sorted({cell[key] for cell in cells})
        place = np.mean([values.index(cell[key]) for cell in held]) - (len(values) - 1) / 2
        if abs(place) > 0.3:
            leanings.append(
                f"the {str(FIELDS[name].label).lower()} is {'high' if place > 0 else 'low'}"
            )
    where = f", mostly where {' and '.join(leanings)}" if leanings else ""
    return f"A society remembers on {len(held) / len(cells):.0%} of this map{where}."


def phase_map(base: Scenario, x: str, y: str) -> Experiment:
    """Everything else, the items included, is as in `base`."""
    for name in (x, y):
        if name not in _RANGES:
            raise unknown("axis", name, _RANGES)
    if x == y:
        raise ValueError("choose two different parameters for the axes")
    now = base.parameters
    if reason := new_simulation(base, kind=TheoriesOnly).mean_field_off:
        raise ValueError(f"{reason} A phase map needs it; choose another scenario, or fewer items")

    def summarise(tables: Tables) -> Findings:
        edge = tables["boundary"]
        series = [Series("your settings", "printed", [getattr(now, x)], [getattr(now, y)], [0])]
        if edge:
            xs, ys = ([point[key] for point in edge] for key in "xy")
            caveat = (
                "" if now.pattern_kind == "random" and not base.items else ", for unrelated items"
            )
            series.append(Series(f"paper's boundary of recall{caveat}", "paper", xs, ys))
        x_label, y_label = (f"{FIELDS[name].label} {FIELDS[name].symbol}" for name in (x, y))
        logs = x in _LOGARITHMIC, y in _LOGARITHMIC
        chart = Chart(x_label, y_label, series, *logs, cells=tables["cells"])
        return Findings([chart], answer=_answer(tables["cells"], x, y))

    jobs: list[Job] = [partial(_boundary, now, x, y)]
    jobs += [partial(_cell, base, x, y, column, row) for row, column in np.ndindex(CELLS, CELLS)]
    method = (
        f"Each cell is the best recall of any item (or its opposite), by mean-field, after ten "
        f"memory times of news (at most {LONGEST_TRAINING:,} time units) and a freeze. Other "
        "settings are those of the Live tab. Click a cell to run its society."
    )
    return Experiment("Phase map", method, jobs, summarise, _work(base, x, y))
