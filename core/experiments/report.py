"""Findings as one HTML page that needs no other file."""

import base64
import io
from collections import Counter
from typing import Any, TypeAlias

import jinja2
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...assets import FOLDER, ITEM_COLOURS
from .findings import Chart, Experiment, Findings

Sections: TypeAlias = dict[str, tuple[Experiment, Findings]]

_STYLES = {"simulation": "-", "paper": "--", "mean_field": ":", "reference": "-.", "printed": ""}
_SOURCE_NAMES = {"mean_field": "mean-field", "printed": "printed"}
_GREY = "#666666"


def _picture(chart: Chart) -> str:
    figure = Figure(figsize=(7.2, 3.3), layout="constrained")
    axes = figure.add_subplot(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set_xscale("log" if chart.log_x else "linear")
    axes.spines[["top", "right"]].set_visible(False)
    if chart.whole_x:
        axes.locator_params("x", integer=True)
    colours = dict(zip(chart.labels, ITEM_COLOURS, strict=False))
    legend: dict[str, Artist] = {
        label: Line2D([], [], color=colour, lw=5) for label, colour in colours.items()
    }
    for series in chart.series:
        marker = "" if series.error is None else "D" if series.source == "printed" else "o"
        style: dict[str, Any] = {"ls": _STYLES[series.source], "marker": marker, "ms": 3.5}
        width = 2.4 if series.source == "mean_field" else 1.2
        colour = colours.get(series.label, _GREY)
        axes.errorbar(series.x, series.y, series.error, color=colour, lw=width, **style)
        name = _SOURCE_NAMES.get(series.source, series.source)
        name = "our theory" if chart.our_theory and series.source == "paper" else name
        name = series.label if series.source == "reference" else name
        legend[name] = Line2D([], [], color=_GREY, **style)
    for name, start, end, label, narrow in chart.marks:
        if start == end:
            legend[name] = axes.axvline(start, color="black", lw=1, ls=(0, (6, 2, 1, 2, 1, 2)))
        else:
            alpha = 0.45 if narrow else 0.13
            axes.axvspan(start, end, color=colours.get(label, _GREY), alpha=alpha, lw=0)
            legend[name] = Patch(color=_GREY, alpha=alpha, lw=0)
    figure.legend(legend.values(), legend, loc="outside right upper", frameon=False, fontsize=9)
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def render_report(sections: Sections, ours: Sections, quick: bool) -> str:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(FOLDER), autoescape=True)
    checks = [check for _, findings in sections.values() for check in findings.checks]
    return environment.get_template("report.html").render(
        sections=sections,
        ours=ours,
        quick=quick,
        verdicts=Counter(check.verdict for check in checks if check.verdict != "no verdict"),
        picture=_picture,
    )
