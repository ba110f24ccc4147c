"""Bokeh figures with empty layers, which static/dashboard/plots/plot.js fills in the browser.

They are built once and embedded as data. As models of each visitor's document they would take
most of the time that a page costs, and stall everyone else.
"""

import itertools
from typing import Literal, get_args

from bokeh.embed import json_item
from bokeh.models import (
    BasicTicker,
    BoxZoomTool,
    ColumnDataSource,
    CustomJSTickFormatter,
    FixedTicker,
    NoOverlap,
    Range1d,
    WheelZoomTool,
)
from bokeh.plotting import figure

_TIME_PLOTS = ("agreement", "ties", "shape", "alignment")
_LEVELS = [-1, -0.5, 0, 0.5, 1]
MIDDLE_OF_STRIP = 1.15  # see static/dashboard/plots/time_layers.js
_TIME_LABELS = """
    const close = ticks[1] - ticks[0] < 1e4
    const [unit, suffix] = close ? [1, ""] : tick < 1e6 ? [1e3, "k"] : [1e6, "M"]
    return tick ? `${+(tick / unit).toFixed(2)}${suffix}` : "0"
"""


Scale = Literal["linear", "log"]


def blank_plot(name: str, x_scale: Scale = "linear", y_scale: Scale = "linear") -> figure:
    plot = figure(
        name=name,
        sizing_mode="stretch_both",
        x_range=Range1d(start=0.1, end=1),
        y_range=Range1d(start=0.1, end=1),
        x_axis_type=x_scale,
        y_axis_type=y_scale,
        tools="",
        toolbar_location=None,
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        lod_threshold=None,
        min_border_left=40,
        min_border_right=18,
    )

    def layer(kind: str, *columns: str) -> ColumnDataSource:
        return ColumnDataSource({column: [] for column in columns}, name=f"{name}.{kind}")

    edges = "left", "right", "top", "bottom"
    plot.quad(*edges, fill_color="color", line_color=None, source=layer("boxes", *edges, "color"))
    plot.patches(
        "xs",
        "ys",
        fill_color="color",
        fill_alpha=0.13,
        line_color=None,
        source=layer("bands", "xs", "ys", "color"),
    )
    plot.multi_line(
        "xs",
        "ys",
        line_color="color",
        line_width="width",
        line_alpha="alpha",
        line_dash="dash",
        line_cap="round",
        line_join="bevel",
        source=layer("lines", "xs", "ys", "color", "width", "alpha", "dash"),
    )
    plot.scatter(
        "x",
        "y",
        marker="marker",
        size="size",
        fill_color="color",
        line_color="edge",
        source=layer("marks", "x", "y", "marker", "size", "color", "edge"),
    )
    plot.text(
        "x",
        "y",
        text="text",
        text_color="color",
        text_align="center",
        text_baseline="middle",
        text_font_size="size",
        text_font_style="bold",
        source=layer("labels", "x", "y", "text", "color", "size"),
    )
    for axis in plot.axis:
        axis.update(
            minor_tick_line_color=None,
            major_tick_in=0,
            major_tick_out=4,
            axis_label_text_font_style="normal",
        )
    plot.xgrid.visible = False
    if name == "second_chart":  # under two decades, Bokeh would space the ticks evenly
        plot.xaxis.ticker = FixedTicker(ticks=[m / 10**k for k in (4, 3, 2) for m in (1, 2, 5)])
        plot.xaxis.formatter = CustomJSTickFormatter(code="return String(tick)")
    if name in _TIME_PLOTS:
        plot.xaxis.formatter = CustomJSTickFormatter(code=_TIME_LABELS)
        plot.xaxis.major_label_policy = NoOverlap(min_distance=8)
        plot.xaxis.ticker = BasicTicker(desired_num_ticks=6 if name == "agreement" else 4)
        wheel, box = WheelZoomTool(dimensions="width"), BoxZoomTool(dimensions="width")
        plot.add_tools(wheel, box)
        plot.toolbar.update(active_scroll=wheel, active_drag=box)
        plot.xaxis.update(axis_label="time", axis_label_standoff=0, major_label_standoff=3)
        plot.ygrid.ticker = FixedTicker(ticks=_LEVELS)
        plot.yaxis.ticker = FixedTicker(ticks=[*_LEVELS, MIDDLE_OF_STRIP])
        plot.yaxis.major_label_overrides = {MIDDLE_OF_STRIP: "on air"}
        plot.yaxis.major_label_policy = NoOverlap(min_distance=1)
        plot.min_border_bottom = 0
    return plot


def embeddable_plots() -> dict[str, object]:
    """By kind, since each takes a tenth of a second to make. A chart's axes are linear or log."""
    plots = {"large": blank_plot("agreement"), "small": blank_plot("ties")}
    plots["rates log linear"] = blank_plot("second_chart", "log")
    for scales in itertools.product(get_args(Scale), repeat=2):
        plots[" ".join(["chart", *scales])] = blank_plot("chart", *scales)
    return {name: json_item(plot) for name, plot in plots.items()}
