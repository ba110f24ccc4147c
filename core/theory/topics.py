"""One item is always on, on one of d topics. When do the silent ones split along with it?"""

import math
from typing import Any

import numpy as np
from scipy.special import erf

from ..model.parameters import Parameters
from ..model.recall_level import critical_coupling
from .paper import misfit, warn_unless
from .roots import root_between

_LEVELS = np.linspace(1e-4, 1, 2000)


def topic_misfit(parameters: Parameters) -> str | None:
    """Why these formulas do not cover the settings."""
    if parameters.n_topics == 1:
        return "several topics, but n_topics is 1"
    if parameters.n_patterns > 1 or parameters.theta < 1:
        return "one item that is always on: n_patterns = 1 and theta = 1"
    return misfit(parameters.replace(n_topics=1, news_topics=1))


def _caveat(parameters: Parameters) -> tuple[bool, str]:
    reason = topic_misfit(parameters)
    return not reason, reason or ""


def topic_threshold(parameters: Parameters) -> float:
    """d J_c: the least J0 at which the silent topics ever split."""
    warn_unless(*_caveat(parameters))
    return float(parameters.n_topics * critical_coupling(parameters.noise_variance))


def topic_onset(parameters: Parameters) -> float:
    """When J0 (1 − e^(−γt)) / d passes J_c; infinite if never. The split then grows from noise."""
    warn_unless(*_caveat(parameters))
    threshold = parameters.n_topics * critical_coupling(parameters.noise_variance)
    if parameters.j0 <= threshold:
        return math.inf
    return float(-math.log1p(-threshold / parameters.j0) / parameters.gamma)


def topic_level(parameters: Parameters) -> float:
    """The largest root of x = erf(J0 (1 + (d − 1) x²) x / (d √(1 + σ²))).

    It is the |m| that split topics keep, also below the threshold if they have split before.
    """
    warn_unless(*_caveat(parameters))
    d = parameters.n_topics
    gain = parameters.j0 / (d * math.sqrt(1 + parameters.noise_variance))

    def excess(x: Any) -> Any:
        return erf(gain * (1 + (d - 1) * x * x) * x) - x

    held = np.flatnonzero(excess(_LEVELS) > 0)
    return root_between(excess, _LEVELS[held[-1]], _LEVELS[held[-1] + 1]) if len(held) else 0.0
