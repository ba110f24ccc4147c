"""Which rows of a sheet are its headings, which its body, and which a footer."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from ..model.fields import quote
from .sheets import Doubt, Row
from .words import (
    answer_of,
    is_footer,
    is_heading,
    labelled_number,
    legend_in,
    meaning_of,
    number_of,
)

_ROWS_TO_JUDGE = 200
_MOST_FOOTERS = 6
# Qualtrics writes three heading rows, and SurveyMonkey two.
_TOOLS_OWN = re.compile(r'{"ImportId.*|(Open-Ended )?Response')


class Layout(NamedTuple):
    header: int  # the number of its row, or 0 for none
    headings: list[str]
    body: list[Row]
    legend: dict[str, int]  # what the rows around the body say of its codes


def _kind(cell: str) -> str:
    answer = answer_of(cell)
    if (number := labelled_number(answer)) is not None:
        return "small" if abs(number) <= 10 else "large"
    return {None: "text", 0: "blank"}.get(meaning_of(answer), "word")


class _Pattern:
    """What kinds of cell the columns of answers and numbers usually hold."""

    def __init__(self, rows: list[Row]) -> None:
        self._usual: dict[int, set[str]] = {}
        sample = (row.cells for row in rows[:_ROWS_TO_JUDGE])
        for place, cells in enumerate(zip(*sample, strict=True)):
            kinds: Counter[str] = Counter()
            for cell, count in Counter(cells).items():
                kinds[_kind(cell)] += count
            texts, _ = kinds.pop("text", 0), kinds.pop("blank", 0)
            if kinds and 2 * kinds.total() >= texts - 2:
                most = max(kinds.values())
                self._usual[place] = {k for k, n in kinds.items() if n > 1 or n == most == 1}
                if most == 1 and len(kinds) > 1:
                    self._usual[place].discard(_kind(cells[0]))

    def __bool__(self) -> bool:
        return bool(self._usual)

    def judge(self, row: Row) -> tuple[int, list[str]]:
        """How many of its cells fit their columns, and the kinds of those that do not."""
        kinds = [(_kind(row.cells[place]), usual) for place, usual in self._usual.items()]
        misfits = [kind for kind, usual in kinds if kind != "blank" and kind not in usual]
        return sum(kind in usual for kind, usual in kinds), misfits

    def is_body(self, row: Row) -> bool:
        fits, misfits = self.judge(row)
        numbers = [n for cell in row.cells if (n := number_of(answer_of(cell))) is not None]
        rising = len(numbers) > 2 and all(b == a + 1 for a, b in pairwise(numbers))
        numbered = rising and (numbers[0] in (0, 1) or bool(misfits))
        return fits > len(misfits) and not numbered and not is_heading(row.cells[0], "person")


def _is_subheading(top: list[str], below: list[str]) -> bool:
    """A question that spans several columns has a heading for each in the row below."""
    spanned = [place for place, cell in enumerate(top) if not cell]
    return bool(top[0] and not below[0] and spanned) and all(below[place] for place in spanned)


def _joined(top: list[str], below: list[str]) -> list[str]:
    headings, question = [], ""
    for above, own in zip(top, below, strict=True):
        question = above or question
        headings.append(f"{question} - {own}" if own and not _TOOLS_OWN.fullmatch(own) else above)
    return headings


def _find_header(rows: list[Row], pattern: _Pattern) -> int | None:
    """The index of the fullest row above the body."""
    top = rows[:_ROWS_TO_JUDGE]
    first = next((k for k, row in enumerate(top) if pattern.is_body(row)), None)
    if first is None or not pattern:  # answers in words that we do not know
        filled = [len(row.cells) - row.cells.count("") for row in top[:10]]
        return filled.index(max(filled))
    above = [k for k in range(first) if any(pattern.judge(top[k]))]
    if not above:
        return None
    tools = [k for k in above if any(map(_TOOLS_OWN.fullmatch, top[k].cells))]
    header = max(above, key=lambda k: (k not in tools, len(set(top[k].cells) - {""})))
    if header and _is_subheading(top[header - 1].cells, top[header].cells):
        return header - 1
    return header + 1 if header + 2 in tools else header


def _is_sum(row: Row, above: list[Row]) -> bool:
    sums = {place: number_of(answer_of(cell)) for place, cell in enumerate(row.cells) if cell}
    if row.cells[0] or len(sums) < 2 or None in sums.values() or set(sums.values()) <= {0, 1}:
        return False
    return all(
        total == sum(number_of(answer_of(other.cells[place])) or 0 for other in above)
        for place, total in sums.items()
    )


def _is_footer(row: Row, above: list[Row], pattern: _Pattern) -> bool:
    first, *others = row.cells
    label = next(filter(None, row.cells), "")
    if label and any(label == other.cells[row.cells.index(label)] for other in above[-200:]):
        return False
    fits, misfits = pattern.judge(row)
    if is_footer(label) or (not fits and {"small", "large"} & set(misfits)) or _is_sum(row, above):
        return True
    if any(others) or _kind(first) != "text":
        return False
    # A lone text is a person who answered nothing only in a column of names, and if it is like one.
    names = len({other.cells[0] for other in above}) > 0.8 * len(above)
    prose = (
        not re.search(r"\w", first)
        or ":" in first
        or len(first.split()) > 4
        or row.number > above[-1].number + 1
    )
    return prose if names else len(others) > 1 or (prose and len(others) > 0)


def find_layout(rows: list[Row], header: int | None, notes: list[str]) -> Layout:
    """`header` is the number of its row, 0 for none, or None to find it."""
    pattern = _Pattern(rows)
    if header is None:
        index = _find_header(rows, pattern)
        if index:
            notes.append(f"The header is row {rows[index].number}; what is above it was left out.")
    else:
        index = next((k for k, row in enumerate(rows) if row.number == header), None)
        if header and index is None:
            raise ValueError(f"row {header} is empty, and cannot be the header")
    if index is None:
        notes.append("The table has no header, so its questions have no names.")
        header, headings, body = 0, [""] * len(rows[0].cells), rows[:]
    else:
        header, headings = rows[index]
        body = [row for row in rows[index + 1 :] if row.cells != headings]  # files joined together
        if index and body and any(map(_TOOLS_OWN.fullmatch, body[0].cells)):
            # The short names above say best which columns are the tool's own.
            pairs = zip(rows[index - 1].cells, headings, strict=True)
            headings = [a if is_heading(a, "bookkeeping", "time") else b for a, b in pairs]
        if body and _is_subheading(headings, body[0].cells):
            headings = _joined(headings, body.pop(0).cells)

    for _ in range(3 if header else 0):  # further headings, or units
        fits, misfits = pattern.judge(body[0]) if body else (1, [])
        if body and any(map(_TOOLS_OWN.fullmatch, body[0].cells)):
            del body[0]
        elif not fits and misfits:
            notes.append(Doubt(f"Row {body.pop(0).number} was left out as a further heading."))
    for _ in range(_MOST_FOOTERS):
        if len(body) < 3 or not _is_footer(body[-1], body[:-1], pattern):
            break
        number, cells = body.pop()
        notes.append(
            Doubt(f"Row {number}, {quote(next(filter(None, cells)))}, was left out as a footer.")
        )
    outside = (
        row
        for row in rows[:10] + rows[-10:]
        if not body or not body[0].number <= row.number <= body[-1].number
    )
    text = "; ".join(cell for row in outside if row.number != header for cell in row.cells)
    return Layout(header, headings, body, legend_in(text))
