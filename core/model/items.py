"""News items that a user brings, and how alike any items are."""

import copy
import warnings
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.compiler import F64, I8, I64
from .fields import Number, quote
from .parameters import Parameters

MAX_NAME = 80
MAX_GROUPS = 26
DECIDED = 0.3  # the least opinion that counts as taking a side
SET_BY_OWN_ITEMS = ("n_agents", "n_patterns", "pattern_kind")

_JOINERS = "\u200c\u200d"  # Persian and emoji need them
_ENTRIES_AT_ONCE = 2**20
_ITEMS_AT_ONCE = 128


def as_signs(name: str, values: ArrayLike, dimensions: int) -> I8:
    """A read-only copy of an array of −1, 0 and 1."""
    shape = "(items, people)" if dimensions == 2 else "(people,)"
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must have the shape {shape}, but its rows differ") from None
    if array.ndim != dimensions or not array.size:
        raise ValueError(f"{name} must have the shape {shape}, not {array.shape}")
    if array.dtype == bool:
        raise ValueError(f"{name} must hold −1, 0 and 1, not truth values; try 2 * {name} - 1")
    if (odd := (array != 1) & (array != -1) & (array != 0)).any():
        place = np.unravel_index(odd.argmax(), odd.shape)
        where = ", ".join(map(str, place))
        raise ValueError(f"{name} must hold −1, 0 and 1, but [{where}] is {quote(array[place])}")
    signs = np.array(array, np.int8, order="C")
    signs.flags.writeable = False
    return signs


def as_label(text: object) -> str:
    """One line that is short enough to show."""
    kept = (c if c.isprintable() or c in _JOINERS else " " for c in str(text)[:1000])
    line = " ".join("".join(kept).split())
    return line if len(line) <= MAX_NAME else f"{line[: MAX_NAME - 1]}…"


def _as_groups(groups: Sequence[str], n_agents: int) -> list[str]:
    if len(groups) != n_agents:
        raise ValueError(f"groups has {len(groups)} entries for {n_agents} people")
    if len(labels := set(groups) - {""}) > MAX_GROUPS:
        raise ValueError(f"there may be {MAX_GROUPS} groups, not {len(labels):,}")
    tidy = {label: as_label(label) for label in labels}
    return [tidy.get(label, "") for label in groups]


class Items:
    """`patterns` is (p, N), with 0 where a person does not hear an item.

    `groups` has a label for each person, such as a party. It never enters the dynamics.
    """

    def __init__(
        self,
        patterns: ArrayLike,
        names: Sequence[str] = (),
        groups: Sequence[str] | None = None,
        credit: str = "",
    ) -> None:
        self.signs = as_signs("patterns", patterns, 2)
        p, n = self.signs.shape
        if not (heard := self.signs.any(axis=1)).all():
            raise ValueError(f"nobody hears item {heard.argmin() + 1} of {p}: it is all zeros")
        if len(names) not in (0, p):
            raise ValueError(f"there are {len(names)} names for {p} items")
        self.names = list(map(as_label, names)) or [""] * p
        self.groups = None if groups is None else _as_groups(groups, n)
        self.credit = " ".join(str(credit)[:300].split())

    @property
    def patterns(self) -> I64:
        """A copy of `signs` that is wide enough for products, which would overflow a byte."""
        return self.signs.astype(np.int64)

    def most_divided(self, n: int) -> "Items":
        """At most `n` of them, in their order: those with the most people on their smaller side."""
        count = Number(1, "Questions to keep", bounds=(1, 10**9), whole=True).check("n", n)
        return select(self, np.sort(np.argsort(-smaller_sides(self.signs), kind="stable")[:count]))

    def fit(self, parameters: Parameters) -> Parameters:
        """With N and p as these items have them."""
        p, n = self.signs.shape
        if (parameters.n_patterns, parameters.n_agents) == (p, n):
            return parameters
        return parameters.replace(n_agents=n, n_patterns=p)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Items)
            and (self.names, self.groups, self.credit) == (other.names, other.groups, other.credit)
            and np.array_equal(self.signs, other.signs)
        )

    def __deepcopy__(self, memo: object) -> "Items":
        return copy.copy(self)  # the signs are read-only

    def __repr__(self) -> str:
        return "Items({} items, {:,} people)".format(*self.signs.shape)


class ClassAnswers(Items):
    """The answers of a class, which go into no link."""

    room = ""  # the code of the room that they must not outlast; none if they came from a file


def smaller_sides(patterns: I8) -> I64:
    return np.asarray(np.minimum((patterns > 0).sum(axis=1), (patterns < 0).sum(axis=1)), np.int64)


def select(items: Items, places: Iterable[int]) -> Items:
    kept = list(places)
    return Items(items.signs[kept], [items.names[k] for k in kept], items.groups, items.credit)


def as_items(given: Items | ArrayLike) -> Items:
    return given if isinstance(given, Items) else Items(given)


def own_items(given: Items | ArrayLike, parameters: Parameters) -> Items:
    """With a warning for an array that seems to have people as its rows."""
    items = as_items(given)
    p, n = items.signs.shape
    swapped = (parameters.n_agents, parameters.n_patterns) == (p, n) and p != n
    if items is not given and (swapped or p >= 10 * n):
        message = f"This runs {n} people with {p} items. If each row is a person, pass patterns.T."
        warnings.warn(message, stacklevel=3)
    return items


def products(some: I8, patterns: I8) -> F64:
    """The dot products of some rows of signs with all, without a wide copy of either."""
    total, width = np.zeros((len(some), len(patterns))), _ENTRIES_AT_ONCE // len(patterns)
    for start in range(0, patterns.shape[1], width):
        a, b = (rows[:, start : start + width].astype(np.float32) for rows in (some, patterns))
        total += a @ b.T
    return total


def likeness(some: I8, patterns: I8) -> F64:
    """Inner products of the matrices ξ ξᵀ / N, diagonals left out."""
    n = patterns.shape[1]
    diagonal = n if patterns.all() else products(abs(some), abs(patterns))
    return np.asarray((products(some, patterns) ** 2 - diagonal) / n**2)


def hebbian_norm(patterns: I8) -> float:
    """|Σ ξ ξᵀ| / N, without its diagonal."""
    blocks = np.array_split(patterns, -(-len(patterns) // _ITEMS_AT_ONCE))
    return float(max(0, sum(likeness(block, patterns).sum() for block in blocks)) ** 0.5)


def _closest_pair(patterns: I8) -> tuple[int, int, float]:
    """The two items that are most alike or opposite, and the cosine between them."""
    dots = products(patterns, patterns)
    cosines = np.triu(dots / np.sqrt(np.outer(dots.diagonal(), dots.diagonal())), 1)
    a, b = divmod(int(abs(cosines).argmax()), len(patterns))
    return a, b, float(cosines[a, b])


def irregularity(patterns: I8) -> str | None:
    """How items differ from the unrelated ones of ±1 that the paper's theory assumes."""
    if not patterns.all():
        return "some people do not hear every item"
    a, b, cosine = _closest_pair(patterns)
    if abs(cosine) > max(0.2, min(0.6, 5 / patterns.shape[1] ** 0.5)):  # more than by chance
        return f"items {a + 1} and {b + 1} are related (overlap {cosine:.2f})"
    return None
