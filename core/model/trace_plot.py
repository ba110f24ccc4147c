"""A trace as a Matplotlib figure, made without pyplot and so without a window."""

import io
from collections.abc import Sequence

from matplotlib.figure import Figure

from ...assets import ITEM_COLOURS
from .trace import Trace


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def plot(trace: Trace, names: Sequence[str]) -> Figure:
    figure = NotebookFigure(figsize=(8, 5.5), layout="constrained")
    agreement, ties, shape = figure.subplots(3, sharex=True, height_ratios=(2, 1, 1))
    for item, m in enumerate(trace.m.T):
        label = f"item {item + 1} {names[item] if item < len(names) else ''}"
        agreement.plot(trace.t, m, color=ITEM_COLOURS[item % len(ITEM_COLOURS)], lw=1, label=label)
    ties.plot(trace.t, trace.ties, "k-", label="simulation")
    shape.plot(trace.t, trace.q_hopfield, "k-", label="against Hopfield")
    if trace.m_by_topic.shape[1] > 1:
        agreement.plot(trace.t, trace.alignment, "k-", label="topics' alignment")
    else:
        ties.plot(trace.t, trace.ties_theory, "C4--", label="paper's theory")
        shape.plot(trace.t, trace.q_theory, "C4-", label="against the theory")
    for axes, label in (agreement, "agreement m"), (ties, "|J| / J₀"), (shape, "Q"):
        axes.set_ylabel(label)
        axes.spines[["top", "right"]].set_visible(False)
        if len(axes.lines) <= len(ITEM_COLOURS):
            legend = axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
            for text in legend.get_texts():
                text.set_parse_math(False)  # a name may hold a $
    shape.set_xlabel("time")
    return figure
