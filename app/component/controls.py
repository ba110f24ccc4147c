"""Panel's own widgets for a live society, made from the parameter table."""

from typing import TYPE_CHECKING, Any

import panel as pn
import param

from ...core.model.fields import Number
from ...core.model.parameters import FIELDS, SLIDERS

if TYPE_CHECKING:
    from .live_society import LiveSociety

_MOST_BUTTONS = 16
_STEPS_IN_A_DECADE = 1, 1.5, 2, 3, 5, 7
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}


def _by_ratios(society: "LiveSociety", name: str, field: Number) -> pn.widgets.Widget:
    """Panel has no logarithmic slider, so this has fixed stops, and one at the present value."""
    low, high = field.slider or field.bounds
    stops = (float(f"{step}e{power}") for power in range(-6, 5) for step in _STEPS_IN_A_DECADE)
    usual = {stop for stop in stops if low <= stop <= high}

    def settings(value: float) -> dict[str, Any]:
        return {"options": {f"{stop:g}": stop for stop in sorted({*usual, value})}, "value": value}

    def follow(event: param.parameterized.Event) -> None:
        if event.new != slider.value:
            slider.param.update(**settings(event.new))

    label = society.param[name].label
    slider = pn.widgets.DiscreteSlider(name=label, **settings(getattr(society, name)), **_WIDE)
    slider.param.watch(lambda event: setattr(society, name, event.new), "value")
    society.param.watch(follow, name)
    return slider


def controls(society: "LiveSociety", n_items: int) -> pn.Column:
    sliders = [
        _by_ratios(society, name, field)
        if isinstance(field := FIELDS[name], Number) and field.logarithmic
        else pn.widgets.FloatSlider.from_param(society.param[name], **_WIDE)
        for name in SLIDERS
    ]
    switches = ("playing", "news_on", "frozen", "show_theory", "show_mean_field")
    buttons = [
        pn.widgets.Button(
            name=f"Remind of {item + 1}", on_click=lambda _, item=item: society.spike(item)
        )
        for item in range(min(n_items, _MOST_BUTTONS))
    ]
    restart = pn.widgets.Button(name="Restart", on_click=lambda _: society.restart())
    boxes = [pn.widgets.Checkbox.from_param(society.param[name]) for name in switches]
    return pn.Column(*sliders, *boxes, pn.FlexBox(*buttons, restart), width=270)
