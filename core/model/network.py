"""Who knows whom: contacts without direction or weight, each stored once."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ..kernels.compiler import F64, I8, I64
from .fields import quote
from .parameters import FIELDS, Parameters

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_ENTRIES_AT_ONCE = 2**22


def pair_keys(first: I64, second: I64, n: int) -> I64:
    """One number for each pair of different people, whichever comes first."""
    keys = np.minimum(first, second).astype(np.int64) * n + np.maximum(first, second)
    return np.asarray(keys[first != second])


def distinct(keys: I64) -> I64:
    """It sorts in place, since there may be tens of millions."""
    keys.sort()
    return keys[np.append(True, keys[1:] != keys[:-1])] if len(keys) else keys


class Network:
    """A tie belongs to the earlier of its two people, as in the upper half of a sparse matrix."""

    def __init__(self, n: int, keys: I64, labels: Sequence[Hashable] | None = None) -> None:
        """`keys` are distinct and sorted. `labels` are a graph's nodes."""
        self.n, self.labels = n, labels
        self.starts = np.searchsorted(keys, n * np.arange(n + 1)).astype(np.int32)
        self.partners = np.empty(len(keys), np.int32)
        np.remainder(keys, n, out=self.partners, casting="unsafe")

    @property
    def n_ties(self) -> int:
        return len(self.partners)

    @property
    def reach(self) -> float:
        """The mean number of contacts, plus one."""
        return 2 * self.n_ties / self.n + 1

    @property
    def owners(self) -> I64:
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.starts))

    def upper(self, values: Any) -> "csr_array[Any]":
        """With a value for each tie."""
        from scipy.sparse import csr_array

        return csr_array((values, self.partners, self.starts), shape=(self.n, self.n))

    def adjacency(self) -> "csr_array[Any]":
        upper = self.upper(np.ones(self.n_ties))
        return cast("csr_array[Any]", (upper + upper.T).tocsr())

    def spread(self, values: F64) -> F64:
        """For each person, the sum over their contacts, without a second copy of the ties."""
        upper = self._ones
        return np.asarray(upper @ values + upper.T @ values)

    @cached_property
    def _ones(self) -> "csr_array[Any]":
        return self.upper(np.ones(self.n_ties))

    def hebbian_norm(self, patterns: I8) -> float:
        """As `items.hebbian_norm`, over the contacts only."""
        owners, squares, step = self.owners, 0.0, _ENTRIES_AT_ONCE // len(patterns)
        for start in range(0, self.n_ties, step):
            ends = (patterns[:, people[start : start + step]] for people in (owners, self.partners))
            squares += float(np.square(np.multiply(*ends).sum(axis=0, dtype=np.int32)).sum())
        return float((2 * squares / (self.n * self.reach)) ** 0.5)

    def fit(self, parameters: Parameters) -> Parameters:
        if parameters.network_kind != "everyone":
            kind = parameters.network_kind
            raise ValueError(f"give either a network of your own or network_kind = {kind!r}")
        return parameters if parameters.n_agents == self.n else parameters.replace(n_agents=self.n)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Network)
            and np.array_equal(self.starts, other.starts)
            and np.array_equal(self.partners, other.partners)
        )

    __hash__ = object.__hash__

    def __deepcopy__(self, memo: object) -> "Network":
        return self

    def __repr__(self) -> str:
        return f"Network({self.n:,} people, {self.n_ties:,} ties)"


def from_pairs(
    n: int, first: I64, second: I64, labels: Sequence[Hashable] | None = None
) -> Network:
    FIELDS["n_agents"].check("the number of people in the network", n)
    return Network(n, distinct(pair_keys(first, second, n)), labels)


def as_network(given: Any) -> Network:
    """An edge in either direction, of any weight, once or often, is one contact. Loops are none."""
    from scipy import sparse

    if isinstance(given, Network):
        return given
    if hasattr(given, "nodes") and hasattr(given, "edges"):
        places = {node: place for place, node in enumerate(given.nodes)}
        ends = np.fromiter((places[node] for edge in given.edges() for node in edge), np.int64)
        return from_pairs(len(places), ends[::2], ends[1::2], list(places))
    if hasattr(given, "columns"):  # a pandas table, as from networkx.to_pandas_adjacency
        if set(given.index) != set(given.columns):
            raise ValueError("a network's table must name the same people in rows and columns")
        network = as_network(given[given.index].to_numpy())
        network.labels = list(given.index)
        return network
    is_matrix = bool(sparse.issparse(given)) or isinstance(given, np.ndarray)
    if not is_matrix or given.dtype.kind not in "biuf":
        raise ValueError(
            f"network must be a NetworkX graph or a matrix of numbers, not {quote(given)}; "
            "networkx.Graph(pairs) makes a graph of a list of pairs"
        )
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise ValueError(f"network must be square, with a row per person, not {given.shape}")
    matrix = sparse.coo_array(given)
    if np.isnan(matrix.data).any():
        raise ValueError("network holds NaN; write 0 where two people are not in contact")
    first, second = (np.asarray(end[matrix.data != 0]) for end in matrix.coords)
    return from_pairs(given.shape[0], first, second)
