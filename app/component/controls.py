"""Panel's own widgets for a live society, made from the parameter table."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import panel as pn
import param

from ...core.model.fields import Number
from ...core.model.parameters import FIELDS, SLIDERS

if TYPE_CHECKING:
    from .live_society import LiveSociety

_MOST_BUTTONS = 16
_STEPS_IN_A_DECADE = 1, 1.5, 2, 3, 5, 7
_SWITCHES = "playing", "news_on", "frozen", "show_theory", "show_mean_field"
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}


def _by_ratios(field: Number, value: float) -> dict[str, Any]:
    """Panel has no logarithmic slider, so this gives fixed stops, and one at the present value."""
    low, high = field.slider or field.bounds
    stops = (float(f"{step}e{power}") for power in range(-6, 5) for step in _STEPS_IN_A_DECADE)
    usual = {stop for stop in stops if low <= stop <= high}
    return {"options": {f"{stop:g}": stop for stop in sorted({*usual, value})}, "value": value}


class Controls:
    """They steer the society and follow it, until `stop`."""

    def __init__(self, society: "LiveSociety", n_items: int) -> None:
        self._society, self._stopped = society, False
        sliders = [self._slider(name) for name in SLIDERS]
        boxes = [self._linked(name, pn.widgets.Checkbox) for name in _SWITCHES]
        buttons = [
            self._button(f"Remind of {item + 1}", partial(society.spike, item))
            for item in range(min(n_items, _MOST_BUTTONS))
        ]
        buttons.append(self._button("Restart", society.restart))
        self._widgets = [*sliders, *boxes, *buttons]
        self.pane = pn.Column(*sliders, *boxes, pn.FlexBox(*buttons), width=270)

    def stop(self) -> None:
        self._stopped = True
        for widget in self._widgets:
            widget.disabled = True

    def _send(self, command: Callable[[], None]) -> None:
        """A click may be on its way when the society closes. That is nobody's mistake."""
        try:
            command()
        except ValueError:
            if not self._stopped:
                raise

    def _button(self, label: str, command: Callable[[], None]) -> pn.widgets.Widget:
        return pn.widgets.Button(label=label, on_click=lambda _: self._send(command))

    def _slider(self, name: str) -> pn.widgets.Widget:
        if isinstance(field := FIELDS[name], Number) and field.logarithmic:
            stops = partial(_by_ratios, field)
            return self._linked(name, partial(pn.widgets.DiscreteSlider, **_WIDE), stops)
        about = self._society.param[name]
        start, end = about.get_soft_bounds()
        slider = partial(pn.widgets.FloatSlider, start=start, end=end, step=about.step, **_WIDE)
        return self._linked(name, slider)

    def _linked(
        self,
        name: str,
        make: Callable[..., pn.widgets.Widget],
        settings: Callable[[Any], dict[str, Any]] = lambda value: {"value": value},
    ) -> pn.widgets.Widget:
        """As `from_param`, but through `_send`. `settings` makes the widget show a value."""
        society = self._society
        widget = make(label=society.param[name].label, **settings(getattr(society, name)))

        def steer(event: param.parameterized.Event) -> None:
            if event.new != getattr(society, name):
                self._send(partial(setattr, society, name, event.new))

        def follow(event: param.parameterized.Event) -> None:
            if event.new != widget.value:
                widget.param.update(**settings(event.new))

        widget.param.watch(steer, "value")
        society.param.watch(follow, name)
        return widget
