"""One browser's sight of a live society: its plots, and the frames that fill them."""

import html
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import panel as pn
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, CustomJS
from bokeh.models.widgets.markups import Div

from ...assets import ITEM_COLOURS
from ..views.plots import blank_plot
from .layers import Picture

_TITLES = {
    "agreement": "Agreement m",
    "ties": "Strength of ties |J|/J₀",
    "shape": "Shape of ties Q",
}
_POLL_MILLISECONDS = 30
_FRAMES_IN_FLIGHT = 4
_PATIENCE = 5  # seconds, after which a frame is sent though earlier ones were not confirmed
_CONFIRM = "requestAnimationFrame(() => (receipt.tags = cb_obj.tags))"


class Frame(NamedTuple):
    number: int
    status: str
    names: list[str]
    pictures: dict[str, Picture]  # one that has not changed is the same object as before


def _caption(frame: Frame) -> str:
    keys = (
        f'<span style="color: {colour}">■</span> {k} {html.escape(name)}'
        for k, (name, colour) in enumerate(zip(frame.names, ITEM_COLOURS, strict=False), 1)
    )
    legend = f"Items {' '.join(keys)} · dashed: the paper's theory · dotted: mean-field"
    return f"<b>{html.escape(frame.status)}</b><br><small>{legend}</small>"


class View:
    """It fetches the newest frame by itself, and skips frames while its browser lags."""

    def __init__(self, latest: Callable[[], Frame | None]) -> None:
        self._latest, self._shown = latest, Frame(0, "", [], {})
        self._sent, self._sent_at = 0, 0.0
        self._plots = {name: blank_plot(name) for name in _TITLES}
        for name, plot in self._plots.items():
            height = 260 if name == "agreement" else 180
            plot.update(title=_TITLES[name], sizing_mode="stretch_width", height=height)
            plot.toolbar.update(active_scroll=None, active_drag=None)  # each frame sets the axes
        self._caption = Div(sizing_mode="stretch_width", height=56)
        self._receipt = ColumnDataSource(tags=[0])
        self._caption.js_on_change("tags", CustomJS(args={"receipt": self._receipt}, code=_CONFIRM))
        main, *others = self._plots.values()
        wide: dict[str, Any] = {"sizing_mode": "stretch_width"}
        self._layers: dict[Any, Any] = {
            source.name: source
            for plot in self._plots.values()
            for source in plot.select(ColumnDataSource)
        }
        self._draw()
        self.pane = pn.pane.Bokeh(column(self._caption, main, row(*others, **wide), **wide), **wide)
        self._ticker: Any = None

    def start(self) -> None:
        self._ticker = pn.state.add_periodic_callback(self._tick, _POLL_MILLISECONDS)

    def stop(self) -> None:
        if self._ticker:
            self._ticker.stop()

    def _tick(self) -> None:
        lagging = self._sent - self._receipt.tags[0] >= _FRAMES_IN_FLIGHT
        if self._latest() is self._shown or (
            lagging and time.monotonic() < self._sent_at + _PATIENCE
        ):
            return
        with pn.io.hold(self._caption.document):
            self._draw()
            self._sent, self._sent_at = self._sent + 1, time.monotonic()
            self._caption.tags = [self._sent]
        pn.io.push_notebook(self.pane)

    def _draw(self) -> None:
        if not (frame := self._latest()):
            return
        before, self._shown = self._shown, frame
        self._caption.text = _caption(frame)
        for name, picture in frame.pictures.items():
            if picture is before.pictures.get(name):
                continue
            plot = self._plots[name]
            for axis, (start, end) in (plot.x_range, picture.x), (plot.y_range, picture.y):
                axis.update(start=start, end=end)
            for layer, columns in picture.layers.items():
                self._layers[f"{name}.{layer}"].data = columns
