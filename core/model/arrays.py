"""Arrays of numbers that a user brings."""

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.compiler import F64
from .fields import quote
from .parameters import Parameters

_LARGEST = 1e6


def as_numbers(name: str, values: ArrayLike) -> F64:
    """A read-only copy."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, float, order="C")
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numbers, not {quote(values)}") from None
    if (odd := ~(abs(array) <= _LARGEST)).any():
        raise ValueError(f"{name} must lie within ±{_LARGEST:g}, not {array[odd][0]}")
    array.flags.writeable = False
    return array


def per_person(name: str, values: ArrayLike | None, parameters: Parameters) -> F64 | None:
    """(N,) for the first topic, or (topics, N)."""
    if values is None:
        return None
    array, n = as_numbers(name, values), parameters.n_agents
    if array.shape not in ((n,), (parameters.n_topics, n)):
        raise ValueError(f"{name} must have the shape ({n},), one per person, not {array.shape}")
    return array[0] if len(array) == 1 else array
