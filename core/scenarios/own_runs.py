"""Settings under which a society takes in a table."""

import numpy as np

from ..model.items import Items
from ..model.parameters import USUAL_MAX_J0, Parameters
from .scenario import Scenario


def scenario_for(items: Items, title: str) -> Scenario:
    """Forgetting is slow beside a cycle, so that the latest item does not outweigh the others."""
    p, n = items.signs.shape
    heard = np.count_nonzero(items.signs) / items.signs.size
    j0 = min(USUAL_MAX_J0, round(max(6, 2 * p) / heard))
    settings = {"j0": j0, "i0": max(20, 2 * j0), "gamma": float(f"{0.003 / p:.2g}")}
    start = Parameters(n_agents=n, n_patterns=p, delta0=50, theta=1, **settings)
    return Scenario(start, title=title, items=items)
