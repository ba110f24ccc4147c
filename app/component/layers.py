"""A run as the layers of the figures in views/plots.py. The page's scripts fill their own."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...assets import ITEM_COLOURS
from ...core.kernels.compiler import F64
from ...core.live.session import Session
from ...core.live.subscription import Subscription
from ...core.model.parameters import STEPS_PER_UNIT, to_steps
from ..views.plots import MIDDLE_OF_STRIP

INK, THEORY, MUTED = "#1c2430", "#9467d6", "#8893a2"

Columns: TypeAlias = dict[str, list[Any]]
Curve: TypeAlias = tuple[str, str, str]  # a column of the history, its source, and its colour

_STYLES = {"simulation": (2, []), "paper": (1.5, [6, 6]), "mean_field": (4, [1, 10])}
_MOST_ITEMS = 16
_STRAIGHT_STRETCH, _BEND = 8, 0.01
_HALF_STRIP = 0.06


class Picture(NamedTuple):
    x: tuple[float, float]
    y: tuple[float, float]
    layers: dict[str, Columns]


def _colour(item: int) -> str:
    return ITEM_COLOURS[item % len(ITEM_COLOURS)]


def _points(session: Session, view: str, names: list[str]) -> tuple[tuple[float, float], F64, F64]:
    history, at = session.run.history, Subscription().timeline(session, view)
    columns = np.array([history.names.index(name) for name in names])
    after = max(0, to_steps(at.start)) // at.width * at.width
    steps, values = history.points(columns, at.width, after, at.until)
    return (at.start, at.end), steps / STEPS_PER_UNIT, values.T.astype(float)


def _corners(values: F64) -> NDArray[np.bool_]:
    """Where a curve bends, and now and then in between. Each frame sends the whole of it."""
    kept = np.arange(len(values)) % _STRAIGHT_STRETCH == 0
    kept[1:-1] |= ~(abs(np.diff(values, 2)) < _BEND) & ~np.isnan(values[1:-1])
    kept[1:] |= np.isnan(values[1:]) & ~np.isnan(values[:-1])
    kept[-1:] = True
    return np.asarray(kept)


def _lines(t: F64, values: F64, curves: list[Curve]) -> Columns:
    kept = list(map(_corners, values))
    return {
        "xs": [t[points] for points in kept],
        "ys": [row[points].astype(np.float32) for row, points in zip(values, kept, strict=True)],
        "name": [name for name, _, _ in curves],
        "color": [colour for _, _, colour in curves],
        "width": [_STYLES[source][0] for _, source, _ in curves],
        "dash": [_STYLES[source][1] for _, source, _ in curves],
        "alpha": [1] * len(curves),
    }


def _strip(t: F64, signals: F64) -> Columns:
    """Which item is on air."""
    edges = np.diff(signals != 0, prepend=False, append=False)
    items, places = np.nonzero(edges)
    left, right = places.reshape(-1, 2).T
    return {
        "left": t[np.maximum(left - 1, 0)].tolist(),
        "right": t[right - 1].tolist(),
        "top": [MIDDLE_OF_STRIP + _HALF_STRIP] * len(left),
        "bottom": [MIDDLE_OF_STRIP - _HALF_STRIP] * len(left),
        "color": [_colour(item) for item in items[::2]],
    }


def agreement(session: Session, sources: list[str]) -> Picture:
    items = range(min(session.run.parameters.n_patterns, _MOST_ITEMS))
    columns = {"simulation": "m", "paper": "recall_theory", "mean_field": "m_mean_field"}
    curves = [(f"{columns[s]}_{k + 1}", s, _colour(k)) for s in sources for k in items]
    names = [name for name, _, _ in curves] + [f"signal_{k + 1}" for k in items]
    x, t, values = _points(session, "window", names)
    floor = -1.08 if (values[: len(items)] < -0.3).any() else -0.3
    layers = {
        "lines": _lines(t, values[: len(curves)], curves),
        "boxes": _strip(t, values[len(curves) :]),
    }
    return Picture(x, (floor, MIDDLE_OF_STRIP + _HALF_STRIP), layers)


def whole_run(session: Session, sources: list[str]) -> dict[str, Picture]:
    plots: dict[str, list[Curve]] = {
        "ties": [
            ("ties", "simulation", INK),
            ("ties_theory", "paper", THEORY),
            ("ties_mean_field", "mean_field", MUTED),
        ],
        "shape": [
            ("q_hopfield", "simulation", INK),
            ("q_theory", "paper", THEORY),
            ("q_mean_field", "mean_field", MUTED),
        ],
    }
    pictures = {}
    for name, every in plots.items():
        curves = [curve for curve in every if curve[1] in sources]
        x, t, values = _points(session, "whole_run", [column for column, _, _ in curves])
        floor = -1.08 if (values < -0.05).any() else -0.05
        pictures[name] = Picture(x, (floor, 1.05), {"lines": _lines(t, values, curves)})
    return pictures
