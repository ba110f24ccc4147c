"""What a run reports, sample by sample."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..kernels.compiler import F64
from ..theory import recall_level

_COLUMNS = (
    *("m", "j_norm", "q_hopfield", "q_theory", "j_norm_theory", "recall_theory"),
    *("m_mean_field", "j_norm_mean_field", "q_mean_field"),
    *("ties", "ties_theory", "ties_mean_field", "ties_hopfield", "j0", "signal"),
    "memory",
)


@dataclass(frozen=True, eq=False)
class Trace:
    """Arrays of shape (samples,) or (samples, p). NaN marks what is undefined.

    `ties` is |J| / J0, which is defined at J0 = 0 too; `j_norm` is |J|.
    """

    t: F64
    m: F64
    m_mean_field: F64
    signal: F64  # each item's strongest signal since the sample before
    stored: F64  # the mean of ξ_i K_ij ξ_j over pairs: the simulation's counterpart of w
    weights: F64  # the paper's w, in running form
    ties: F64
    ties_theory: F64
    ties_mean_field: F64
    ties_hopfield: F64  # of equal weights 1/p
    q_hopfield: F64
    q_theory: F64
    q_mean_field: F64  # the mean-field couplings against Hopfield's
    j0: F64
    noise_variance: F64

    @property
    def j_norm(self) -> F64:
        return self.j0 * self.ties

    @property
    def j_norm_theory(self) -> F64:
        return self.j0 * self.ties_theory

    @property
    def j_norm_mean_field(self) -> F64:
        return self.j0 * self.ties_mean_field

    @property
    def memory(self) -> F64:
        """J0 times `stored`: an item can outlast its news once this passes J_c."""
        return self.j0[:, None] * self.stored

    @cached_property
    def recall_theory(self) -> F64:
        """The overlap at which the paper's theory holds each item in silence."""
        return recall_level(self.j0[:, None] * self.weights, self.noise_variance[:, None])


def columns(trace: Trace) -> dict[str, F64]:
    """The trace as a flat table, without t. Items count from 1, as in every file."""
    table = {}
    for name in _COLUMNS:
        values = getattr(trace, name)
        if values.ndim == 1:
            table[name] = values
        else:
            table |= {f"{name}_{item}": column for item, column in enumerate(values.T, 1)}
    return table


def table(trace: Trace) -> F64:
    """The values of `columns`, (samples, columns)."""
    parts = [getattr(trace, name) for name in _COLUMNS]
    return np.concatenate([part if part.ndim > 1 else part[:, None] for part in parts], axis=1)


def join(traces: Sequence[Trace]) -> Trace:
    if len(traces) == 1:
        return traces[0]
    names = [field.name for field in fields(Trace)]
    return Trace(*(np.concatenate([getattr(trace, name) for trace in traces]) for name in names))
