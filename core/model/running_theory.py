"""The paper's theory in its running form, which follows any history of news and controls."""

import numpy as np

from ..kernels import signal, weights
from ..kernels.compiler import F64, I64
from .engines import Start
from .items import hebbian_norm, irregularity, likeness
from .news import Broadcast
from .parameters import DT, Parameters
from .recall_level import critical_coupling

_FEW_ITEMS = 64  # their whole likeness is kept; of more, only the rows in use

UNCOVERED_NEWS = (
    f"the ties have learnt from news that it does not cover: weaker than {weights.HALF_AGREEMENT}, "
    "distorted, or a cue or signal of your own"
)


def _misfit(start: Start, own_items: bool) -> str | None:
    if start.parameters.n_topics > 1:
        return "it has one topic only"
    if start.network:
        return "it assumes that everyone knows everyone"
    if start.bias is not None and start.bias.any():
        return "it assumes that nobody has a bias"
    if own_items and (reason := irregularity(start.patterns)):
        return f"it assumes unrelated items that all hear, but {reason}"
    return None


class RunningTheory:
    def __init__(self, start: Start, own_items: bool) -> None:
        self.misfit, patterns = _misfit(start, own_items), start.patterns
        p = len(patterns)
        self.hebbian_norm = (start.network.hebbian_norm if start.network else hebbian_norm)(
            patterns
        )
        self._patterns = patterns
        rows = likeness(patterns[:_FEW_ITEMS], patterns)
        self._fetched = set(range(len(rows)))
        self._weights = weights.Weights(np.zeros(5), np.zeros(p), np.zeros(p), rows, np.arange(p))

    @property
    def off_reason(self) -> str | None:
        uncovered = self._weights.state[weights.UNCOVERED]
        if self.misfit or uncovered > weights.MOST_UNCOVERED * (uncovered + self._weights.w.sum()):
            return f"The paper's theory is off: {self.misfit or UNCOVERED_NEWS}."
        return None

    def advance(self, parameters: Parameters, news: Broadcast, sample_rows: I64, out: F64) -> None:
        """See `kernels.weights.advance`. Where it does not apply, samples are NaN."""
        if self.misfit:
            out[sample_rows[sample_rows >= 0]] = np.nan
            return
        if len(self._patterns) > _FEW_ITEMS:
            self._fetch_rows(news.airings)
        weights.advance(
            self._weights,
            news.airings,
            news.first_step,
            DT,
            0.0 if parameters.frozen else parameters.gamma,
            parameters.j0,
            critical_coupling(parameters.noise_variance),
            sample_rows,
            out,
        )

    def _fetch_rows(self, airings: F64) -> None:
        latest = self._weights.state[weights.LATEST]
        active = np.unique(np.append(airings[:, signal.ITEM], latest).clip(0)).astype(np.int64)
        if self._fetched.issuperset(active.tolist()):
            return
        self._fetched = set(active.tolist())
        self._weights.row_of[active] = np.arange(len(active))
        rows = likeness(self._patterns[active], self._patterns)
        self._weights = self._weights._replace(l_rows=rows)
