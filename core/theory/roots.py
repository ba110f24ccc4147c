"""Root finding. SciPy's takes a third of a second to import, which no start should wait for."""

from collections.abc import Callable


def root_between(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high))
