"""Settings under which a society takes in a table."""

import numpy as np

from ..model.events import Event
from ..model.items import Items
from ..model.parameters import USUAL_MAX_J0, Parameters
from ..model.scenario import Scenario

_SLOT, _CYCLES = 20, 8


def scenario_for_table(items: Items, title: str) -> Scenario:
    """A society that hears every question a few times, and then falls silent.

    Forgetting is slow beside a cycle, so that the latest question does not outweigh the others.
    """
    p, n = items.signs.shape
    heard = np.count_nonzero(items.signs) / items.signs.size
    j0, learnt = min(USUAL_MAX_J0, round(max(8, 2.5 * p) / heard)), _CYCLES * p * _SLOT
    settings = {"j0": j0, "i0": max(20, 2 * j0), "gamma": float(f"{1.2 / learnt:.2g}")}
    start = Parameters(n_agents=n, n_patterns=p, delta0=_SLOT, theta=1, **settings)
    silence = Event(learnt, {"frozen": True, "news_on": False})
    return Scenario(start, 1, learnt + 5 * _SLOT, (silence,), title, items)
