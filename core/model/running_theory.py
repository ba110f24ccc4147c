"""The paper's theory in its running form, which follows any history of news and controls."""

import numpy as np

from ..kernels import signal, weights
from ..kernels.compiler import F64, I8, I64
from .items import hebbian_norm, likeness
from .news import Broadcast
from .parameters import DT, Parameters
from .recall_level import critical_coupling

_FEW_ITEMS = 64  # their whole likeness is kept; of more, only the rows in use


class RunningTheory:
    def __init__(self, patterns: I8) -> None:
        p = len(patterns)
        self.hebbian_norm = hebbian_norm(patterns)
        self._patterns = patterns
        rows = likeness(patterns[:_FEW_ITEMS], patterns)
        self._fetched = set(range(len(rows)))
        self._weights = weights.Weights(np.zeros(4), np.zeros(p), np.zeros(p), rows, np.arange(p))

    def advance(self, parameters: Parameters, news: Broadcast, sample_rows: I64, out: F64) -> None:
        """See `kernels.weights.advance`. It knows one topic only; with more, samples are NaN."""
        if parameters.n_topics > 1:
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
