"""A table with a row per person and a column per question, as news items."""

import re
import tomllib
import warnings
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Literal, NamedTuple
from unicodedata import normalize

import numpy as np

from ...assets import FOLDER
from ..model.fields import quote, unknown
from ..model.items import MAX_GROUPS, Items, as_label
from ..model.spelling import plain_name
from .limits import MAX_CELLS, MAX_TABLE_BYTES
from .sheets import Doubt, Row, read_cells

_ZERO = 2  # "no" beside 1, but "neither" beside 1 and −1
_MEANINGS = {
    1: "yes y agree agreed true for yea aye ja oui sí si sim wahr vrai verdadero vero 1 +1",
    -1: "no n disagree disagreed false against nay nein non não nee falsch faux falso -1",
    0: "? - na n/a #n/a nan null abstain",
    _ZERO: "0",
}
_DEGREES = ("strongly", "completely", "totally", "mostly", "somewhat", "slightly", "tend to")
_GRADED = {
    phrase: value
    for word, value in (("agree", 1), ("disagree", -1))
    for degree in _DEGREES
    for phrase in (f"{degree} {word}", f"{word} {degree}")
} | dict.fromkeys(("neutral", "neither agree nor disagree", "neither agree or disagree"), 0)
_VALUES = {word: value for value, words in _MEANINGS.items() for word in words.split()}
_VALUES |= {"": 0} | _GRADED

_GROUP_HEADING = re.compile(
    r"(political)?(part(y|ei|i|ido)|groups?|gruppe|class(name)?|faction|team|affiliation)"
)
# As survey tools write them.
_LABEL_HEADING = re.compile(
    r"(first|last|full|user|your|recipient(first|last)?)?(name|email(address)?)"
    r"|(respondent|response|participant|student|collector|submission)?(id)?|person|member"
    r"|(start|end|completion|recorded|lastmodified)?(time|date)(stamp)?|zeitstempel|horodateur"
    r"|submitted.{0,4}|ipaddress|progress|finished|durationinseconds|externalreference"
    r"|location(lat|long)itude|distributionchannel|userlanguage|status|unnamed0|index|nr|row"
    r"|(any)?(other|further)?(remark|comment|note)s?"
)


class Column(NamedTuple):
    name: str
    role: Literal["item", "groups", "left out", "unreadable"]
    detail: str
    may_group: bool = False


@dataclass(frozen=True)
class Reading:
    """`items` has the columns that could be read, if any."""

    items: Items | None
    columns: list[Column]
    notes: list[str]  # what was assumed


def _word(cell: str) -> str:
    word = normalize("NFKC", cell.strip()[:30]).casefold().replace("−", "-").replace("–", "-")
    return re.sub(r"(?<=\d)[.,]0+$|(?<=\w)\.$|^'", "", word)


def _value(cell: str) -> int | None:
    return _VALUES.get(_word(cell))


def _is_answer(cell: str) -> bool:
    return bool(_value(cell))


def _is_counting(cells: list[str]) -> bool:
    """Row or column numbers, from 0 or 1."""
    given = [cell for cell in cells if cell]
    starts = (list(map(str, range(first, first + len(given)))) for first in (0, 1))
    return len(given) > 2 and given in starts


def _find_header(rows: list[Row], notes: list[str]) -> tuple[list[str], list[Row]]:
    """The fullest row above the first answers, and the people below it."""
    top = [[_value(cell) for cell in row.cells] for row in rows[:200]]
    asked = [
        place
        for place, values in enumerate(zip(*top, strict=True))
        if 2 * sum(map(bool, values)) >= values.count(None) - 2 and any(values)
    ]

    def is_person(index: int) -> bool:
        values = [top[index][place] for place in asked]
        return sum(map(bool, values)) > values.count(None) and not _is_counting(rows[index].cells)

    first = next((index for index in range(len(top)) if is_person(index)), None)
    if first is None:
        raise ValueError(
            "no answers were found; a table needs a row per person, with yes/no, agree/disagree, "
            "true/false, 1/0 or ±1 in a column per question"
        )
    headings = [k for k in range(first) if any(top[k][place] != 0 for place in asked)]
    if not headings:
        notes.append("The table has no header, so its questions have no names.")
        return [""] * len(top[0]), rows[first:]
    # Qualtrics writes three header rows, and SurveyMonkey two.
    extra = [k for k in headings if re.match(r'{"ImportId|Response$', rows[k].cells[asked[0]])]
    header = max(headings, key=lambda k: (k not in extra, len(set(rows[k].cells) - {""})))
    if extra and extra[-1] == header + 2:
        header += 1
    if header:
        notes.append(f"The header is row {rows[header].number}; what is above it was left out.")
    return rows[header].cells, rows[max([header, *extra]) + 1 :]


def _titles(header: list[str]) -> list[str]:
    """A survey's grid repeats its question before each statement, as in "Do you agree? [Tea]"."""
    parts = [h[:-1].rpartition(" [") if h.endswith("]") else h.rpartition(" - ") for h in header]
    questions, _, statements = map(Counter, zip(*parts, strict=True))
    return [
        as_label(own if shared and questions[shared] > 1 and statements[own] == 1 else whole)
        for whole, (shared, _, own) in zip(header, parts, strict=True)
    ]


def _classify(name: str, cells: list[str], rows: list[Row], lenient: bool) -> Column:
    values = {cell: _value(cell) for cell in set(cells)}
    odd = {cell for cell, value in values.items() if value is None}
    given, heading = len(cells) - cells.count(""), plain_name(name)
    may_group = 2 <= len(values.keys() - {""}) <= MAX_GROUPS
    worded = any(value and cell[0].isalpha() for cell, value in values.items())
    if _GROUP_HEADING.fullmatch(heading) and may_group and (odd or not worded):
        return Column(name, "groups", "", True)
    if (heading and _LABEL_HEADING.fullmatch(heading)) or _is_counting(cells):
        return Column(name, "left out", "names, numbers, times or remarks", may_group)
    if not any(values.values()) and not odd:
        return Column(name, "left out", "nobody has answered")
    if not odd or (lenient and worded):
        return Column(name, "item", "", may_group)
    if not any(values.values()) and len(odd) > max(2, 0.8 * given):
        return Column(
            name, "left out", "it differs from row to row, and holds no answers", may_group
        )
    row = next(index for index, cell in enumerate(cells) if cell in odd)
    detail = f"row {rows[row].number} has {quote(cells[row])}, which is neither for nor against"
    wordy = not any(values.values()) and not any(cell[0].isdigit() for cell in odd)
    return Column(name, "unreadable", detail, may_group and wordy and len(odd) < given)


def _choose_groups(columns: list[Column], wanted: str | None) -> tuple[int | None, str]:
    """The place of the column of groups, and what was guessed."""
    if wanted:
        names = [column.name for column in columns]
        matches = [k for k, name in enumerate(names) if plain_name(name) == plain_name(wanted)]
        if not matches:
            raise unknown("column", wanted, names, listed=names[:12])
        return matches[0], ""
    named = [k for k, column in enumerate(columns) if column.role == "groups"]
    if wanted is not None or named:
        return named[0] if wanted is None else None, ""
    likely = [k for k, c in enumerate(columns) if c.role == "unreadable" and c.may_group]
    asked = [k for k, column in enumerate(columns) if column.role == "item"]
    if len(likely) == 1 and asked and not asked[0] < likely[0] < asked[-1]:
        column = columns[likely[0]]
        return likely[0], f"Column {quote(column.name)} was taken for groups: {column.detail}."
    return None, ""


def _groups(cells: list[str]) -> list[str]:
    """Each in its most common spelling."""
    forms = {cell: normalize("NFKC", cell).casefold().rstrip(".") for cell in set(cells)}
    spelt = {forms[cell]: cell for cell, _ in reversed(Counter(cells).most_common())}
    return [spelt[forms[cell]] for cell in cells]


def _without_footer(rows: list[Row], notes: list[str]) -> list[Row]:
    """A lone text at the foot is no person, unless its column holds names."""
    firsts = Counter(row.cells[0] for row in rows)
    for _ in range(3 if len(firsts) <= 0.8 * len(rows) else 0):
        number, (first, *others) = rows[-1]
        if len(others) < 2 or any(others) or firsts[first] > 1 or _value(first) is not None:
            break
        notes.append(Doubt(f"Row {number}, {quote(first)}, was left out as a footer."))
        rows = rows[:-1]
    return rows


def read_table(
    data: bytes, groups: str | None = None, max_cells: int = MAX_CELLS, lenient: bool = False
) -> Reading:
    """`groups` names a column, or is "" for none; by default it is found.

    If `lenient`, odd cells among worded answers count as blank.
    """
    notes: list[str] = []
    if not (rows := read_cells(data, _is_answer, max_cells, notes)):
        raise ValueError("no answers were found; the table is empty")
    header, people = _find_header(rows, notes)
    people = _without_footer(people, notes)
    if len(people) < 2:
        raise ValueError("a society needs two people or more, with a row each")
    cells, titles, columns = [], [], []
    for place, title in enumerate(_titles(header)):
        if any(below := [row.cells[place] for row in people]) or title:
            column = _classify(title, below, people, lenient)
            if not title and any(header) and column.role == "item" and not any(header[place:]):
                row = next(row for row in people if row.cells[place])
                detail = f"row {row.number} has {quote(row.cells[place])} beyond the header"
                column = Column("", "unreadable", detail)
            cells.append(below)
            titles.append(title)
            columns.append(column._replace(name=title or f"column {place + 1}"))

    chosen, guess = _choose_groups(columns, groups)
    notes += [Doubt(guess)] if guess else []
    patterns, names, members, graded = [], [], None, False
    for place, (column, below) in enumerate(zip(columns, cells, strict=True)):
        if place == chosen:
            members = _groups(below)
            detail = ", ".join(sorted(map(as_label, set(members) - {""}))[:6])
            columns[place] = column._replace(role="groups", detail=detail)
        elif column.role == "groups":
            columns[place] = column._replace(role="left out", detail="groups that are not used")
        elif column.role == "item":
            values = {cell: _value(cell) or 0 for cell in set(below)}
            patterns.append(np.array([values[cell] for cell in below], np.int8))
            names.append(titles[place])
            graded = graded or any(_word(cell) in _GRADED for cell in values)
    if not patterns:
        return Reading(None, columns, notes)

    if graded:
        notes.append(Doubt("Degrees of agreement count alike, and a neutral one counts as blank."))
    three_way = any(_ZERO in signs and -1 in signs for signs in patterns)
    if any(_ZERO in signs for signs in patterns):
        notes.append(f"0 counts as {'no answer, since −1 is against' if three_way else 'against'}.")
    places = [place for place, column in enumerate(columns) if column.role == "item"]
    for place, signs in zip(places, patterns, strict=True):
        signs[signs == _ZERO] = 0 if three_way else -1
        against, blank, in_favour = np.bincount(signs + 1, minlength=3)
        detail = f"{in_favour:,} for, {against:,} against, {blank:,} blank"
        columns[place] = columns[place]._replace(detail=detail)
    return Reading(Items(np.array(patterns), names, members), columns, notes)


def read_items(
    path: str | PathLike[str], groups: str | None = None, skip: Collection[str] = ()
) -> Items:
    """Read a CSV, TSV or xlsx table with a row per person and a column per question.

    `groups` names the column of groups, or is "" for none. A column that cannot be read raises
    ValueError, unless `skip` names it.
    """
    with Path(path).open("rb") as file:
        data = file.read(MAX_TABLE_BYTES + 1)
    skipped = {skip} if isinstance(skip, str) else set(skip)
    try:
        reading = read_table(data, groups)
        for name in skipped - (names := {column.name for column in reading.columns}):
            raise unknown("column", name, names, listed=sorted(names)[:12])
        for name, role, detail, _ in reading.columns:
            if role == "unreadable" and name not in skipped:
                raise ValueError(f"column {name!r}: {detail}; mend it, or name it in skip")
        kept = [c.name not in skipped for c in reading.columns if c.role == "item"]
        if not reading.items or not any(kept):
            raise ValueError("no column of answers is left")
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for note in reading.notes:
        if isinstance(note, Doubt):
            warnings.warn(note, stacklevel=2)
    items = reading.items
    return Items(items.signs[kept], np.compress(kept, items.names).tolist(), items.groups)


@cache
def built_in_tables() -> dict[str, Items]:
    folder = FOLDER / "tables"
    listed = tomllib.loads((folder / "credits.toml").read_text("utf-8"))
    tables = {}
    for name, entry in listed.items():
        items = read_items(folder / entry["file"])
        tables[name] = Items(items.signs, items.names, items.groups, entry["credit"])
    return tables
