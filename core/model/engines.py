"""Two ways to hold K: entry by entry, or as a few factors. network_engine.py has the third."""

import copy
import math
import os
from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Self

import numpy as np
from threadpoolctl import ThreadpoolController

from ..kernels import factors, society, triangle
from ..kernels.compiler import F64, I8, I64, aligned_zeros
from ..kernels.lanes import WIDTH
from ..kernels.noise import fill_normals
from ..kernels.society import CHUNK, CURRENT, FIRST_RECENT, KEPT, LOST_DIAGONAL, Rates, Society
from .fields import quote
from .network import Network
from .parameters import USUAL_MAX_ITEMS, Parameters
from .seeds import noise_state

LARGEST_AUTOMATIC_EXACT = 1024
_LARGEST_EXACT_FOR_MANY_ITEMS = 16_384  # a gigabyte

TOLERANCE = 0.01
"""The largest eigenvalue of K / N that the low-rank engine may have discarded, all told."""

_ITEM_TOLERANCE = 1e-4  # the same along any item, so that even faint news is learnt

BLAS = ThreadpoolController().select(user_api="blas")


def require_memory(n_bytes: int, purpose: str, advice: str) -> None:
    """Refuse at once what would otherwise swap for minutes or be killed."""
    try:
        allowed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    except (AttributeError, ValueError):  # Windows
        allowed = 4 * 2**30
    if n_bytes > allowed:
        raise ValueError(
            f"{purpose} needs {n_bytes / 1e9:,.1f} GB, more than the {allowed / 1e9:,.1f} GB "
            f"allowed on this machine; {advice}"
        )


def usual_engine(parameters: Parameters) -> str:
    """Saved runs do not name their engine, so this choice must stay as it is."""
    n, p = parameters.n_agents, parameters.n_patterns
    if parameters.network_kind != "everyone":
        return "network"
    # Compressing factors costs about p² per agent, and the whole of K costs N.
    many_items = p > USUAL_MAX_ITEMS and n <= min(p * p, _LARGEST_EXACT_FOR_MANY_ITEMS)
    return "exact" if n <= LARGEST_AUTOMATIC_EXACT or many_items else "low-rank"


class Start(NamedTuple):
    parameters: Parameters
    seed: int
    patterns: I8
    preferences: F64 | None  # of the first topics; the seed draws the others
    bias: F64 | None = None  # on the first topics
    network: Network | None = None


class Engine(ABC):
    name: str
    rank: int | None = None
    discarded = 0.0

    def __init__(
        self, start: Start, block: int, n_factors: int = 0, triangle_size: int = 0
    ) -> None:
        patterns, parameters = start.patterns, start.parameters
        (p, n), topics = patterns.shape, parameters.n_topics
        # An odd number of cache lines per row keeps the rows from evicting each other.
        stride = (-(-n // WIDTH) | 1) * WIDTH
        block = max(1, round(block / topics)) * topics
        n_rows = n_factors + block + topics
        n_gram = n_rows if n_factors else 0
        self._state = state = Society(
            n_agents=n,
            block=block,
            u=aligned_zeros(topics, stride + WIDTH),
            bias=aligned_zeros(0 if start.bias is None else topics, stride),
            signs=np.zeros((p + 1, stride), np.int8),
            has_gaps=not patterns.all(),
            topic_of=np.arange(p + 1, dtype=np.int64) % parameters.news_topics,
            overlaps=np.zeros((topics, p)),
            rows=aligned_zeros(n_rows, stride),
            weights=np.zeros(n_rows),
            dots=np.zeros((topics, n_rows)),
            gram=np.zeros((n_gram, n_gram)),
            item_gram=np.zeros((n_gram, p)),
            triangle=aligned_zeros(triangle_size),
            residue=aligned_zeros(triangle_size),
            field=aligned_zeros(stride if triangle_size else 0),
            generator=noise_state(start.seed),
            cursor=np.zeros(2, np.int64),
            sums=np.array([1.0, 0.0, 0.0]),
            projections=np.zeros(p),
            pulls=aligned_zeros(n_rows, 2),
            signal=aligned_zeros(p + 1),
            scratch=aligned_zeros(max(CHUNK, block * WIDTH)),
        )
        state.signs[:p, :n] = patterns
        for u in state.u:
            fill_normals(state.generator, u, n)
        state.u[:, :n] *= math.sqrt(parameters.noise_variance / 2)
        state.u[:, n:] = 0
        if start.preferences is not None:
            state.u[: len(start.preferences), :n] = start.preferences
        if start.bias is not None:
            state.bias[: len(start.bias), :n] = start.bias
        society.form_opinions(state)

    @abstractmethod
    def advance(self, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> None:
        """See `kernels.society.advance`."""

    def set_cue(self, cue: I8, topic: int) -> None:
        self._state.signs[-1, : len(cue)] = cue
        self._state.topic_of[-1] = topic

    def preferences(self) -> F64:
        return np.array(self._state.u[0, : self._state.n_agents], dtype=float)

    def opinions(self, topics: int) -> F64:
        state, first = self._state, self._state.cursor[CURRENT]
        return np.array(state.rows[first : first + topics, : state.n_agents], dtype=float)

    def memory(self, agents: I64) -> F64:
        """K among the given distinct agents, with a zero diagonal."""
        state = self._state
        terms = slice(state.cursor[CURRENT])
        rows = state.rows[terms, agents] * np.sqrt(state.weights[terms])[:, None]
        block = np.asarray(rows.T @ rows, float)
        if len(state.triangle):
            place = np.full(state.n_agents, -1)
            place[agents] = np.arange(len(agents))
            triangle.add_entries(state.triangle, place, state.sums[KEPT], block)
        np.fill_diagonal(block, 0)
        return block

    def memory_of(self, agent: int) -> F64:
        """One row of K."""
        state, n = self._state, self._state.n_agents
        if len(state.triangle):
            return np.asarray(self.memory(np.arange(n))[agent])
        rows = state.rows[: state.cursor[CURRENT], :n]
        row = np.einsum("k,kn->n", state.weights[: len(rows)] * rows[:, agent], rows)
        row[agent] = 0
        return np.asarray(row)

    @property
    def n_bytes(self) -> int:
        return sum(part.nbytes for part in self._state if isinstance(part, np.ndarray))

    def __deepcopy__(self, memo: object) -> Self:
        twin = copy.copy(self)
        twin._state = Society(*map(_aligned_copy, self._state))
        return twin


def _aligned_copy(part: Any) -> Any:
    if not isinstance(part, np.ndarray) or part.dtype != np.float32:
        return copy.copy(part)
    twin = aligned_zeros(*part.shape)
    twin[...] = part
    return twin


class ExactEngine(Engine):
    name = "exact"

    def __init__(self, start: Start) -> None:
        n = start.parameters.n_agents
        require_memory(4 * n * n, f"the exact engine with n_agents = {n}", 'use engine="low-rank"')
        # Longer blocks cost more per step, and pay once K has outgrown the nearest cache.
        block = 16 if n <= 256 else 48
        size = triangle.triangle_size(n)
        super().__init__(start, block, triangle_size=size)

    def advance(self, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> None:
        society.advance(self._state, rates, drive, sample_rows, out, 0)


class LowRankEngine(Engine):
    """After each block of steps, keeps the eigenvectors of K that matter.

    A direction is judged against what the block could add, never against the largest eigenvalue.
    That is why old, strong items cannot squeeze out a new one, and why the fading sum of all
    losses, `discarded`, stays below the tolerance however long the run.
    """

    name = "low-rank"

    def __init__(self, start: Start) -> None:
        p, n = start.patterns.shape
        self.max_rank = min(32 + 2 * p, n + 160) + 2 * (start.parameters.n_topics - 1)
        # Spare factors hold remembered noise, which matters less the more opinions there are.
        self._spare_factors = min(12, 20_000 // (n * start.parameters.n_topics))
        self.rank = 0
        # A large society waits on memory, and shorter blocks mean fewer rows to read per step.
        block = 16 if n <= 20_000 else 8
        super().__init__(start, block, n_factors=self.max_rank)

    def advance(self, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> None:
        cursor, step = self._state.cursor, 0
        # On matrices this small, more threads only spin, and slow a busy machine severalfold.
        with BLAS.limit(limits=1):
            while step < len(drive):
                step = society.advance(self._state, rates, drive, sample_rows, out, step)
                if cursor[CURRENT] - cursor[FIRST_RECENT] == self._state.block:
                    self._compress()

    def _compress(self) -> None:
        state = self._state
        terms = slice(state.cursor[CURRENT])
        roots = np.sqrt(state.weights[terms] / state.n_agents)
        values, vectors = np.linalg.eigh(state.gram[terms, terms] * roots * roots[:, None])
        mixing = vectors * roots[:, None]
        along_items = np.square(state.item_gram[terms].T @ mixing).max(axis=0)

        kept = state.sums[KEPT]
        need = np.maximum(values / TOLERANCE, along_items / state.n_agents / _ITEM_TOLERANCE)
        rank = np.count_nonzero(need > 1 - kept) + self._spare_factors
        real = values > max(1e-18, 1e-6 * (1 - kept))  # the rest is rounding
        self.rank = rank = int(min(rank, self.max_rank, np.count_nonzero(real)))
        ranking = np.argsort(-need * real, kind="stable")
        chosen = ranking[:rank]
        dropped = values[ranking[rank:]]
        self.discarded = float(kept * self.discarded + dropped.max(initial=0))
        # The dropped part barely acts on the kept directions, but leaving out its diagonal does.
        state.sums[LOST_DIAGONAL] = kept * state.sums[LOST_DIAGONAL] + dropped.sum()

        # Factors keep a mean square of one; their sizes stay in float64, where small γ counts.
        padded = np.zeros((len(roots), -(-rank // 4) * 4), np.float32)
        padded[:, :rank] = mixing[:, chosen] * np.sqrt(state.n_agents / values[chosen])
        state.weights[:rank] = values[chosen]
        factors.rotate(state, padded, rank, np.empty(padded.shape[1] * WIDTH, np.float32))


class NoEngine(Engine):
    name = "none"

    def advance(self, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> None:
        out[sample_rows[sample_rows >= 0]] = np.nan


ENGINES = ("exact", "low-rank", "network")


def check_engine(name: object) -> None:
    if name not in [None, *ENGINES]:
        raise ValueError(f"engine must be {' or '.join(map(repr, ENGINES))}, not {quote(name)}")
