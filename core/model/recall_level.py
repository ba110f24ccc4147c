"""When an item outlasts its news, and how firmly. A run and the closed forms both need this."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.compiler import F64
from ..kernels.observables import solve_recall


def not_negative(name: str, values: ArrayLike) -> F64:
    array = np.asarray(values, float)
    if (array < 0).any():
        raise ValueError(f"{name} must not be negative, as {np.nanmin(array):g} is")
    return array


def critical_coupling(noise_variance: float) -> float:
    """J_c = √(π (1 + σ²)) / 2: an item outlasts its signal once J0 w exceeds it."""
    if noise_variance < 0:
        raise ValueError(f"noise_variance must not be negative, as {noise_variance:g} is")
    return math.sqrt(math.pi * (1 + noise_variance)) / 2


def recall_level(coupling: ArrayLike, noise_variance: ArrayLike) -> F64:
    """The stable root of m = erf(coupling · m / √(1 + σ²)), where coupling = J0 w. Vectorised."""
    spread = np.sqrt(1 + not_negative("noise_variance", noise_variance))
    gain = not_negative("coupling", coupling) / spread
    levels = np.array(gain, order="C")
    solve_recall(levels.reshape(-1))
    return levels[()]
