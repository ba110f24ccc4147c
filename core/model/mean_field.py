"""The mean-field theory: one noiseless agent for each group that hears the same news."""

import numpy as np
from scipy.special import erf

from ..kernels import groups
from ..kernels.compiler import F64, I8, I64
from ..kernels.groups import Groups
from ..kernels.society import Rates
from .engines import Start

MAX_GROUPS = 64

_RECRUITED = "Mean-field is off: it has no noise, which draws in those who hear nothing."


def _split(labels: I64, sides: I8) -> I64:
    """Part each group by a sign, and number the parts that have members."""
    parts = 3 * labels + (sides + 1)
    return np.asarray((np.cumsum(np.bincount(parts) > 0) - 1)[parts])


class MeanField:
    """It knows the items, the start and the controls, and nothing of the simulated state.

    Agents whose signs are all opposite mirror each other exactly, so they count as one group.
    """

    def __init__(self, start: Start) -> None:
        self.off_reason: str | None = None
        if start.parameters.n_topics > 1:
            self.off_reason = "Mean-field is off: it has no noise, which decides a silent topic."
            return
        if start.network:
            self.off_reason = "Mean-field is off: it assumes that everyone knows everyone."
            return
        self._patterns = patterns = start.patterns
        self._mirror = patterns[0].copy()  # each agent's first sign
        labels = np.zeros(patterns.shape[1], np.int64)
        for item in patterns:
            np.copyto(self._mirror, item, where=self._mirror == 0)
            labels = _split(labels, item * self._mirror)
        self._mirror[self._mirror == 0] = 1
        self._bias = None if start.bias is None else start.bias[0] * self._mirror
        u = None if start.preferences is None else start.preferences[0] * self._mirror
        for own in self._bias, u:
            if own is not None:
                labels = np.unique(labels + 1j * own, return_inverse=True)[1]
        self._regroup(labels, patterns[0], None)
        if u is not None and not self.off_reason:
            self._groups.u[labels], self._groups.g[labels] = u, erf(u)

    def set_cue(self, cue: I8) -> None:
        if not self.off_reason:
            labels = _split(self._labels.astype(np.int64), cue * self._mirror)
            self._regroup(labels, cue, self._groups)

    def _regroup(self, labels: I64, cue: I8, before: Groups | None) -> None:
        sizes = np.bincount(labels)
        count = len(sizes)
        if count > MAX_GROUPS:
            self.off_reason = (
                f"Mean-field is off: by what they hear, people fall into {count:,} groups, "
                f"and it follows at most {MAX_GROUPS}."
            )
            return
        members = np.zeros(count, np.int64)
        members[labels] = np.arange(len(labels))
        signs = np.vstack([self._patterns[:, members], cue[members]]) * self._mirror[members]
        signs = np.ascontiguousarray(signs.T, dtype=float)
        u, g, memory = np.zeros(count), np.zeros(count), np.zeros((count, count))
        if before:
            parents = self._labels[members]
            u, g = before.u[parents], before.g[parents]
            memory = before.memory[np.ix_(parents, parents)]
        self._labels: I8 = labels.astype(np.int8)
        likeness = signs[:, :-1] @ signs[:, :-1].T
        shares = sizes / len(labels)
        bias = np.zeros(count) if self._bias is None else self._bias[members]
        unrest = before.unrest if before else np.zeros(1)
        self._groups: Groups = Groups(
            len(labels), shares, signs, likeness, u, g, memory, np.zeros(count), bias, unrest
        )

    def advance(self, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> None:
        """See `kernels.groups.advance`. While the theory is off, its samples are NaN."""
        done = (
            0 if self.off_reason else groups.advance(self._groups, rates, drive, sample_rows, out)
        )
        if done < len(drive):
            self.off_reason = self.off_reason or _RECRUITED
            out[sample_rows[done:][sample_rows[done:] >= 0]] = np.nan
