"""The halves of a society, and reminders that give each half an item of its own."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..kernels.compiler import I8
from .events import Event
from .parameters import Parameters
from .pictures import grid_side
from .scenario import Scenario
from .seeds import news_items


def halves(parameters: Parameters) -> dict[str, NDArray[np.bool_]]:
    """Who is in each half of the grid. Two communities are its top and bottom."""
    people, side = np.arange(parameters.n_agents), grid_side(parameters.n_agents)
    top, left = 2 * (people // side) < side, 2 * (people % side) < side
    if parameters.network_kind == "communities":
        top = people < parameters.n_agents // 2
    return {"top": top, "bottom": ~top, "left": left, "right": ~left}


def _items_by_half(signs: I8, scenario: Scenario) -> dict[str, int]:
    """Empty unless each of two opposite halves hears its part of an item."""
    items, found = news_items(scenario.parameters, scenario.seed), {}
    for name, half in halves(scenario.parameters).items():
        if (same := (items[:, half] == signs[half]).all(axis=1)).any():
            found[name] = int(same.argmax())
    for pair in ("top", "bottom"), ("left", "right"):
        if found.keys() >= set(pair):
            return {name: found[name] for name in pair}
    return {}


def carried_over(
    events: Iterable[Event], old: Scenario, parameters: Parameters, seed: int
) -> tuple[Event, ...]:
    """For another society: a cue made of halves of the old items is made of the new ones."""

    def carried(event: Event) -> Event:
        parts = _items_by_half(event.cue.signs, old) if event.cue and not old.items else {}
        if not event.cue or not parts or max(parts.values()) >= parameters.n_patterns:
            return event
        items, who = news_items(parameters, seed), halves(parameters)
        signs = np.select([who[name] for name in parts], [items[k] for k in parts.values()])
        return replace(event, cue=replace(event.cue, signs=signs.astype(np.int8)))

    return tuple(map(carried, events))
