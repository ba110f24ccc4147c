"""A table's columns: what each holds, and what is made of it."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Literal, Self, TypeAlias
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from ..kernels.compiler import I8
from ..model.items import MAX_GROUPS, MAX_NAME, as_label
from .words import answer_of

MOST_ANSWERS = 40  # different ones in a question
WORDS = "words"  # a kind of column; meanings.py has the others

Role: TypeAlias = Literal["question", "answer", "person", "group", "left out"]
"""With a row per vote, one column says which question it is on, and one holds the answer."""


@dataclass(eq=False)
class Column:
    heading: str
    cells: list[str]  # each different one, in order of appearance
    codes: NDArray[np.int32]  # for each row, the index of its cell
    name: str = ""
    role: Role = "left out"
    why: str = ""  # it is left out
    unsure: bool = False  # whether it may hold answers, though it is left out
    kind: str = WORDS  # like columns share it
    on_scale: bool = False  # whether its numbers were split at their middle
    meanings: dict[str, int | None] = field(default_factory=dict)  # by answer; None if not known

    @classmethod
    def of(cls, heading: str, cells: Iterable[str]) -> Self:
        seen: dict[str, int] = {}
        codes = np.fromiter((seen.setdefault(cell, len(seen)) for cell in cells), np.int32)
        return cls(heading, list(seen), codes)

    @cached_property
    def answers(self) -> list[str]:
        """For each different cell. There are none if the cells are too many to be answers."""
        if len(self.cells) > 10 * MOST_ANSWERS:
            return []
        answers = list(map(answer_of, self.cells))
        return answers if len(set(answers)) <= MOST_ANSWERS else []

    @property
    def variety(self) -> int:
        return len(self.cells) - ("" in self.cells)

    @property
    def may_group(self) -> bool:
        return 2 <= len(set(self.answers) - {""}) <= MAX_GROUPS

    @property
    def unknown(self) -> list[str]:
        return [answer for answer, meaning in self.meanings.items() if meaning is None]

    def counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for answer, count in zip(self.answers, np.bincount(self.codes).tolist(), strict=False):
            counts[answer] += count
        return counts

    def give(self, meanings: Mapping[str, int]) -> None:
        self.meanings |= {k: meanings[k] for k in self.meanings.keys() & meanings.keys()}

    def leave_out(self, why: str, unsure: bool = False) -> None:
        self.role, self.why, self.unsure = "left out", why, unsure

    def signs(self) -> I8:
        return np.array([self.meanings.get(a) or 0 for a in self.answers], np.int8)[self.codes]

    def labels(self) -> list[str]:
        """For each row, in its most common spelling."""
        plain = (normalize("NFKC", cell).casefold().rstrip(".") for cell in self.cells)
        forms = [" ".join(text.split()) for text in plain]
        rarest_first = np.argsort(-np.bincount(self.codes), kind="stable")[::-1]
        spelt = {forms[k]: self.cells[k] for k in rarest_first}
        labels = [spelt[form] for form in forms]
        return [labels[code] for code in self.codes.tolist()]


def _without_markup(heading: str) -> str:
    """Survey tools leave the formatting of a question in its heading."""
    tags = r"(?i)</?(br|p|b|i|u|em|strong|span|div)\b[^<>]*>"
    return html.unescape(re.sub(tags, " ", heading[:2000]))


def short_names(headings: Sequence[str]) -> list[str]:
    """A survey's grid repeats its question before each statement, as in "Do you agree? [Tea]"."""
    wholes = [" ".join(_without_markup(heading).split()) for heading in headings]
    parts = [h[:-1].rpartition(" [") if h.endswith("]") else h.rpartition(" - ") for h in wholes]
    questions, statements = Counter(p[0] for p in parts), Counter(p[2] for p in parts)
    names = [
        own if shared and questions[shared] > 1 and statements[own] == 1 else whole
        for whole, (shared, _, own) in zip(wholes, parts, strict=True)
    ]
    alike: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        alike.setdefault(as_label(name), []).append(place)
    for label, places in alike.items():
        words = [names[place].split() for place in places]
        shared = len(list(takewhile(lambda same: len(set(same)) == 1, zip(*words, strict=False))))
        ends = [as_label("…" + " ".join(each[shared:])) for each in words]
        differ = 1 < len(set(ends)) == len(ends)
        for count, place in enumerate(places, 1):
            numbered = f"{label[: MAX_NAME - 8]} ({count})" if label and count > 1 else label
            names[place] = ends[count - 1] if differ else numbered
    return names
