"""What a run reports, sample by sample."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..kernels.compiler import F64
from .fields import unknown
from .recall_level import recall_level

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

_RECORDABLE = ("opinions", "preferences")
_COLUMNS = (
    *("m", "j_norm", "q_hopfield", "q_theory", "j_norm_theory", "recall_theory"),
    *("m_mean_field", "j_norm_mean_field", "q_mean_field"),
    *("ties", "ties_theory", "ties_mean_field", "ties_hopfield", "j0", "signal"),
    "memory",
)


@dataclass(frozen=True, eq=False, repr=False)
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
    m_by_topic: F64 = field(default_factory=lambda: np.empty((0, 1, 0)))  # (samples, topics, p)
    # The mean, over all topics but the first, of |g·g| / N with the closest earlier topic.
    alignment: F64 = field(default_factory=lambda: np.empty(0))
    # (samples, N) on the first topic, if they were recorded.
    opinions: F64 | None = None
    preferences: F64 | None = None

    def __repr__(self) -> str:
        span = f", t = {self.t[0]:g} to {self.t[-1]:g}" if len(self.t) else ""
        return f"Trace({len(self.t):,} samples of {self.m.shape[1]} items{span})"

    def to_pandas(self) -> "DataFrame":
        """A row per sample, with the columns that `collective-memory run` writes."""
        from pandas import DataFrame

        return DataFrame({"t": self.t} | columns(self))

    def plot(
        self, names: Sequence[str] = (), ax: "Axes | Sequence[Axes] | None" = None
    ) -> "Figure":
        """m, |J| / J0 and Q against time, with the theories. `names` are the items'.

        `ax` is one set of axes for m alone, or up to three.
        """
        from .trace_plot import plot

        return plot(self, names, ax)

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
    if trace.m_by_topic.shape[1] > 1:
        table["alignment"] = trace.alignment
        for topic, item in np.ndindex(trace.m_by_topic.shape[1:]):
            table[f"m_{item + 1}_topic_{topic + 1}"] = trace.m_by_topic[:, topic, item]
    return table


def table(trace: Trace) -> F64:
    """The values of `columns`, (samples, columns)."""
    if trace.m_by_topic.shape[1] > 1:
        return np.column_stack(list(columns(trace).values()))
    parts = [getattr(trace, name) for name in _COLUMNS]
    return np.concatenate([part if part.ndim > 1 else part[:, None] for part in parts], axis=1)


def join(traces: Sequence[Trace]) -> Trace:
    if len(traces) == 1:
        return traces[0]
    names = [f.name for f in fields(Trace) if getattr(traces[0], f.name) is not None]
    return Trace(**{name: np.concatenate([getattr(t, name) for t in traces]) for name in names})


def check_record(names: Iterable[str]) -> list[str]:
    wanted = [names] if isinstance(names, str) else names
    if not isinstance(wanted, Iterable):
        raise ValueError('record must be a list such as ["opinions"]')
    for name in (listed := list(wanted)):
        if name not in _RECORDABLE:
            raise unknown("quantity to record", name, _RECORDABLE)
    return listed
