"""How a table is read: all of it guessed, all of it shown, and any of it open to correction."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Literal, TypeAlias

import numpy as np

from ..kernels.compiler import I8
from ..model.fields import quote
from ..model.items import MAX_GROUPS, Items
from .columns import WORDS, Column, Role, short_names
from .layout import find_layout
from .limits import MAX_CELLS
from .meanings import YES_OR_NO
from .roles import choose_groups, guess_roles
from .shapes import (
    Shape,
    Votes,
    find_votes,
    fold_ticks,
    is_transposed,
    pivot,
    tell_apart,
    transpose,
)
from .sheets import Doubt, Sheet
from .words import is_heading

Meaning: TypeAlias = Literal[-1, 0, 1]


@dataclass(frozen=True)
class Choices:
    """What the user has said. The rest is guessed. Columns go by their names."""

    sheet: str | None = None
    header: int | None = None  # the number of its row, or 0 for none
    shape: Shape | None = None
    roles: dict[str, Role] = field(default_factory=dict)
    guess_groups: bool = True
    answers: dict[str, Meaning] = field(default_factory=dict)  # in any column
    by_kind: dict[str, dict[str, Meaning]] = field(default_factory=dict)  # in like columns
    by_column: dict[str, dict[str, Meaning]] = field(default_factory=dict)


@dataclass
class Reading:
    """There are no `items` while something is `unsure`, or if no question is left."""

    header: int
    shape: Shape
    columns: list[Column]
    notes: list[str]  # what was assumed
    legend: dict[str, int]
    unsure: Literal["shape", "answers"] | None = None
    votes: Votes | None = None
    items: Items | None = None

    @property
    def unreadable(self) -> list[Column]:
        """The largest set of like columns that share an answer whose meaning is not known."""
        alike: dict[tuple[str, str], list[Column]] = {}
        for column in self.columns:
            for answer in column.unknown if column.unsure else ():
                alike.setdefault((column.kind, answer), []).append(column)
        return max(alike.values(), key=len, default=[])


def _guess(reading: Reading, choices: Choices, roles: Mapping[Column, Role] = {}) -> None:
    columns = reading.columns
    names = short_names([column.heading for column in columns])
    for place, (column, name) in enumerate(zip(columns, names, strict=True), 1):
        column.name = name or f"column {place}"
        column.kind, column.on_scale, column.why, column.unsure = WORDS, False, "", False
    chosen = {c: choices.roles[c.name] for c in columns if c.name in choices.roles}
    guess_roles(columns, chosen | dict(roles), choices.answers, reading.legend)
    if "group" in chosen.values() or not choices.guess_groups:
        for column in columns:
            if column.role == "group" and column not in chosen:
                column.leave_out("groups that are not used")
    for column in columns:
        column.give(choices.by_kind.get(column.kind, {}))
        column.give(choices.by_column.get(column.name, {}))


def _choose_votes(columns: list[Column], choices: Choices) -> tuple[Votes | None, bool]:
    """The user's columns take the place of the guessed ones."""
    guessed, sure = find_votes(columns)
    if choices.shape is None:
        return guessed, sure
    named: dict[str | None, Column] = {choices.roles.get(column.name): column for column in columns}
    free = [None if c.name in choices.roles else c for c in guessed] if guessed else [None] * 3
    person, question, answer = (
        named.get(role) or other for role, other in zip(Votes._fields, free, strict=True)
    )
    if person and question and answer:
        return Votes(person, question, answer), True
    for column in columns:
        column.role = choices.roles.get(column.name, "left out")
    return None, False


def _set_aside_unreadable(reading: Reading, asked: list[Column], rows: list[int]) -> list[Column]:
    """Returns the others. One odd column does not cost the rest; many like ones are asked about."""
    for column in asked:
        if not column.answers:
            column.leave_out("its values are too many to be answers", unsure=True)
        elif unknown := column.unknown:
            code = next(k for k, answer in enumerate(column.answers) if answer in unknown)
            index = int((column.codes == code).argmax())
            where = f"row {rows[index]}" if reading.shape != "row per question" else "it"
            why = f"{where} has {quote(column.cells[code])}, which is neither for nor against"
            column.leave_out(why, unsure=True)
        elif not any(column.meanings.values()):
            column.leave_out("nobody has answered")
    readable = [column for column in asked if column.role != "left out"]
    shared = Counter(answer for column in asked for answer in column.unknown)
    if shared and (not readable or max(shared.values()) >= max(2, len(readable))):
        reading.unsure = "answers"
    return readable


def _note_meanings(readable: list[Column], notes: list[str]) -> None:
    for kind, count in Counter(column.kind for column in readable if column.on_scale).items():
        notes.append(Doubt(f"{count} column(s) are on {kind}, which is split at its middle."))
    if zeros := {c.meanings["0"] for c in readable if c.kind == YES_OR_NO and "0" in c.meanings}:
        notes.append(
            f"0 counts as {'against' if -1 in zeros else 'no answer' if 0 in zeros else 'for'}."
        )
    worded = (c.meanings.items() for c in readable if c.kind == WORDS)
    if any(
        meaning and re.fullmatch(r"\w+( \w+)+", answer)
        for meanings in worded
        for answer, meaning in meanings
    ):
        notes.append(Doubt("Degrees of agreement count alike, and a neutral one counts as blank."))


def _as_items(
    signs: I8, names: list[str], groups: list[str] | None, notes: list[str]
) -> Items | None:
    if not (heard := signs.any(axis=1)).all():
        notes.append(f"{(~heard).sum()} question(s) that nobody has answered were left out.")
    if signs.shape[1] < 2:
        raise ValueError("a society needs two people or more")
    return Items(signs[heard], np.compress(heard, names).tolist(), groups) if heard.any() else None


def _find_shape(reading: Reading, choices: Choices) -> None:
    columns, wanted = reading.columns, choices.shape
    if wanted == "row per question" or (wanted is None and is_transposed(columns)):
        reading.shape, reading.columns = "row per question", transpose(columns)
        if wanted is None:
            reading.notes.append(
                Doubt("Each row was read as a question, and each column as a person.")
            )
    elif wanted != "row per person":
        reading.columns = fold_ticks(columns, reading.notes)
        if wanted == "column per answer" or len(reading.columns) < len(columns):
            reading.shape = "column per answer"
    _guess(reading, choices)
    if wanted == "row per vote" or (wanted is None and reading.shape != "row per question"):
        reading.votes, sure = _choose_votes(reading.columns, choices)
        reading.shape = "row per vote" if reading.votes or wanted else reading.shape
        reading.unsure = None if sure else "shape"
    if votes := reading.votes:
        others = [c for c in reading.columns if c.role != "group"]
        roles: dict[Column, Role] = dict.fromkeys(others, "left out")
        _guess(reading, choices, roles | {votes.answer: "answer"})
        votes.person.role, votes.question.role = "person", "question"


def read(sheet: Sheet, choices: Choices = Choices(), max_cells: int = MAX_CELLS) -> Reading:
    if not sheet.rows:
        raise ValueError("no answers were found; the table is empty")
    notes = list(sheet.notes)
    wanted = sheet.header if choices.header is None else choices.header
    header, headings, body, legend = find_layout(sheet.rows, wanted, notes)
    if not body:
        raise ValueError("no answers were found; the table has nothing below its header")
    cells = ([row.cells[place] for row in body] for place in range(len(headings)))
    columns = [c for c in map(Column.of, headings, cells) if c.heading or c.variety]
    reading = Reading(header, "row per person", columns, notes, legend)
    _find_shape(reading, choices)
    if reading.unsure:
        return reading

    columns, votes = reading.columns, reading.votes
    groups = choose_groups(columns, choices.guess_groups and not votes, notes)
    if groups and len(set(groups.answers or groups.cells) - {""}) > MAX_GROUPS:
        groups.leave_out(f"there may be {MAX_GROUPS} groups, not {groups.variety:,}", unsure=True)
        groups = None
    asked = [votes.answer] if votes else [c for c in columns if c.role == "question"]
    for column in takewhile(lambda c: not c.heading, columns[::-1] if any(headings) else ()):
        if column in asked and column.name not in choices.roles:
            asked.remove(column)
            column.leave_out("it lies beyond the header", unsure=True)
    readable = _set_aside_unreadable(reading, asked, [row.number for row in body])
    if reading.unsure or not readable:
        return reading
    _note_meanings(readable, notes)
    labels = groups.labels() if groups else None
    if votes:
        time = next((column for column in columns if is_heading(column.heading, "time")), None)
        time = None if time in votes else time
        votes = tell_apart(votes, [c for c in columns if c is not time and c not in votes], notes)
        signs, names, rows = pivot(votes, time, max_cells, notes)
        names, labels = short_names(names), labels and [labels[row] for row in rows]
    else:
        signs = np.array([column.signs() for column in readable])
        names = [column.name if column.heading else "" for column in readable]
    named = votes or any(column.role in ("person", "group") for column in columns)
    if len(signs) >= 3 * signs.shape[1] and not named and choices.shape is None:
        notes.append(Doubt("There are far more questions than people. Is each row a question?"))
    reading.items = _as_items(signs, names, labels, notes)
    return reading
