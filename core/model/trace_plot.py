"""A trace as a Matplotlib figure, made without pyplot and so without a window."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...assets import ITEM_COLOURS
from ..kernels.compiler import F64
from .trace import Trace

_DOTTED = {"ls": ":", "lw": 2}


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()

    def show(self, warn: bool = True) -> None:
        """Only now does it get a window."""
        from matplotlib import pyplot

        if not self.canvas.manager:
            canvas = pyplot.figure(figsize=tuple(self.get_size_inches())).canvas
            self.number, canvas.figure = canvas.figure.number, self
            self.set_canvas(canvas)
        pyplot.show()


def _line(axes: Axes, trace: Trace, values: F64, label: str, **style: Any) -> None:
    if not np.isnan(values).all():
        axes.plot(trace.t, values, label=label, **style)


def _agreement(axes: Axes, trace: Trace, names: Sequence[str]) -> str:
    colours = [ITEM_COLOURS[item % len(ITEM_COLOURS)] for item in range(trace.m.shape[1])]
    for item, colour in enumerate(colours):
        label = f"item {item + 1} {names[item] if item < len(names) else ''}"
        _line(axes, trace, trace.m[:, item], label, color=colour, lw=1)
    for item, colour in enumerate(colours):
        label = "_" if item else "mean-field"
        _line(axes, trace, trace.m_mean_field[:, item], label, color=colour, alpha=0.6, **_DOTTED)
    if trace.m_by_topic.shape[1] > 1:
        _line(axes, trace, trace.alignment, "topics' alignment", color="k")
    return "agreement m"


def _ties(axes: Axes, trace: Trace, _: object) -> str:
    _line(axes, trace, trace.ties, "simulation", color="k")
    _line(axes, trace, trace.ties_theory, "paper's theory", color="C4", ls="--")
    _line(axes, trace, trace.ties_mean_field, "mean-field", color="grey", **_DOTTED)
    return "|J| / J₀"


def _shape(axes: Axes, trace: Trace, _: object) -> str:
    _line(axes, trace, trace.q_hopfield, "against Hopfield", color="k")
    _line(axes, trace, trace.q_theory, "against the theory", color="C4")
    _line(axes, trace, trace.q_mean_field, "mean-field", color="grey", **_DOTTED)
    return "Q"


def plot(trace: Trace, names: Sequence[str], ax: Any) -> Figure:
    if isinstance(names, Axes):
        names, ax = (), names
    place: dict[str, Any] = {"loc": "best", "fontsize": "small"}
    if ax is None:
        place = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
        figure = NotebookFigure(figsize=(8, 5.5), layout="constrained")
        ax = figure.subplots(3, sharex=True, height_ratios=(2, 1, 1))
    panels: list[Axes] = np.ravel(ax).tolist()
    if not 1 <= len(panels) <= 3 or not all(isinstance(axes, Axes) for axes in panels):
        raise ValueError("ax must be one set of Matplotlib axes, or up to three")
    for axes, draw in zip(panels, (_agreement, _ties, _shape), strict=False):
        axes.set_ylabel(draw(axes, trace, names))
        axes.spines[["top", "right"]].set_visible(False)
        if 0 < len(axes.get_legend_handles_labels()[0]) <= len(ITEM_COLOURS):
            legend = axes.legend(**place)
            for text in legend.get_texts():
                text.set_parse_math(False)  # a name may hold a $
    panels[-1].set_xlabel("time")
    whole: Any = panels[0].figure
    return whole  # type: ignore[no-any-return]
