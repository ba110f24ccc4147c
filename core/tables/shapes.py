"""Tables that do not have a row per person and a column per question."""

import re
import warnings
from itertools import groupby, permutations
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..kernels.compiler import I8, I64
from ..model.network import distinct
from .columns import Column
from .limits import LimitError, check_questions
from .meanings import is_worded
from .sheets import Doubt
from .words import AGAINST, FOR, answer_of, is_heading, is_tick, meaning_of, number_of

Shape: TypeAlias = Literal[
    "row per person", "row per vote", "column per answer", "row per question"
]

_MOST_KEYS = 8
_NEARLY_ALL = 0.98


# A column per answer


def _question_and_answer(column: Column) -> tuple[str, str] | None:
    """As in "Tea - yes", "tea_no" or just "abstained", above ticks."""
    heading = column.heading[:300].rstrip("])")
    cuts = [(0, 0), *(gap.span() for gap in re.finditer(r"\s*[-:\[(_.]\s*|\s+", heading))]
    for end, start in cuts[:1] + cuts[1:][-5:]:
        answer = answer_of(heading[start:].replace("_", " "))
        if answer and meaning_of(answer) is not None:
            ticked = all(cell == answer or is_tick(cell) is not None for cell in column.answers)
            return (heading[:end], answer) if column.answers and ticked else None
    return None


def fold_ticks(columns: list[Column], notes: list[str]) -> list[Column]:
    """Each run of columns that hold the ticks of one question becomes one column of answers."""
    parts = {column: _question_and_answer(column) for column in columns}
    folded = []
    for question, members in groupby(columns, lambda c: (part := parts[c]) and (part[0],)):
        run = list(members)
        answers = [part[1] for column in run if (part := parts[column])]
        if not question or not {FOR, AGAINST} <= set(map(meaning_of, answers)):
            folded += run
            continue
        ticks = np.array(
            [
                np.array([cell == answer or bool(is_tick(cell)) for cell in column.answers])[
                    column.codes
                ]
                for column, answer in zip(run, answers, strict=True)
            ]
        )
        several = int((ticks.sum(axis=0) > 1).sum())
        if several > len(ticks[0]) / 5:  # they are questions of their own
            folded += run
            continue
        name = question[0] or " / ".join(column.heading for column in run[:2])
        if several:
            notes.append(
                Doubt(f"{several} row(s) tick several answers to {name!r}, and are blank.")
            )
        chosen = np.where(ticks.sum(axis=0) == 1, ticks.argmax(axis=0), len(run))
        folded.append(Column.of(name, np.array([*answers, ""])[chosen].tolist()))
    return folded


# A row per question


def is_transposed(columns: list[Column]) -> bool:
    first = columns[0]
    named = any(is_heading(column.heading, "person", "group", "answer") for column in columns)
    unique = first.variety == len(first.codes)
    sentences = all(len(cell.split()) > 3 for cell in first.cells[:20]) and not first.heading
    return (
        (is_heading(first.heading, "question") or sentences)
        and unique
        and not named
        and len(columns) > 2
    )


def transpose(columns: list[Column]) -> list[Column]:
    """The first column names the questions, and those that hold answers are people."""
    check_questions(len(columns[0].codes))
    people = [c for c in columns[1:] if c.answers and not is_heading(c.heading, "question", "time")]
    rows = zip(
        *([c.cells[code] for code in c.codes.tolist()] for c in (columns[0], *people)), strict=True
    )
    return [Column.of(name, cells) for name, *cells in rows]


# A row per vote


class Votes(NamedTuple):
    person: Column
    question: Column
    answer: Column


def _pairs(person: Column, question: Column) -> I64:
    return person.codes.astype(np.int64) * len(question.cells) + question.codes


def find_votes(columns: list[Column]) -> tuple[Votes | None, bool]:
    """The three columns, if people and questions repeat but no pair does; and if that is sure."""
    rows = len(columns[0].codes)
    asked = [c for c in columns if c.role == "question" and not is_heading(c.heading, "question")]
    named = [column for column in asked if is_heading(column.heading, "answer")]
    answers = named or [c for c in asked if is_worded(c) or not c.unknown] or asked[-1:]
    if not answers or len(answers) > 2 or len([c for c in asked if not c.unknown]) > 3:
        return None, True
    answer, found = answers[0], []
    keys = [
        c
        for c in columns
        if c not in answers and c.role != "group" and (c.role != "left out" or c.why)
        if c.variety > 1 and (not is_worded(c) or is_heading(c.heading, "person", "question"))
    ]
    keys.sort(key=lambda c: not is_heading(c.heading, "person", "question"))
    for person, question in permutations(keys[:_MOST_KEYS], 2):
        if is_heading(person.heading, "question", "time") or is_heading(question.heading, "person"):
            continue
        known = is_heading(person.heading, "person") + is_heading(question.heading, "question")
        repeats = [rows / column.variety for column in (person, question)]
        if min(repeats) < (1.1 if known == 2 else 1.5):
            continue
        different = len(distinct(_pairs(person, question))) / rows
        if different >= (0.5, 0.75, 0.9)[2 - known]:
            worded = number_of(answer_of(question.cells[0])) is None
            rank = known, different, worded, person.variety
            found.append((rank, Votes(person, question, answer)))
    if not found:
        return None, True
    (known, *_), votes = max(found, key=lambda entry: entry[0])
    return votes, len(answers) == 1 and known + bool(named) >= 2


def _joined(column: Column, other: Column) -> Column:
    pairs = zip(column.codes.tolist(), other.codes.tolist(), strict=True)
    labels = (column.cells[a] and f"{column.cells[a]} ({other.cells[b]})" for a, b in pairs)
    return Column.of(column.heading, labels)


def tell_apart(votes: Votes, others: list[Column], notes: list[str]) -> Votes:
    """Namesakes, and numbers that restart each session, look like votes that were cast again."""
    person, question = (Column.of(column.heading, column.labels()) for column in votes[:2])
    votes = Votes(person, question, answer := votes.answer)  # each name in one spelling
    pairs = _pairs(person, question)
    if len(distinct(pairs.copy())) > _NEARLY_ALL * len(pairs):
        return votes
    for other in [column for column in others if column.variety <= len(pairs) / 2][:_MOST_KEYS]:
        if is_worded(other) or len(distinct(pairs * len(other.cells) + other.codes)) < len(pairs):
            continue
        ways = (person, _joined(question, other)), (_joined(person, other), question)
        best = min(ways, key=lambda way: way[0].variety * way[1].variety)
        what = "Questions" if best[0] is person else "People"
        notes.append(Doubt(f"{what} of the same name are told apart by {other.name!r}."))
        return Votes(*best, answer)
    return votes


def _order_in_time(time: Column, rows: I64, notes: list[str]) -> I64:
    """Of these rows. If the times cannot be read in one way, the order of the rows stands."""
    import pandas as pd

    cells = pd.Series([time.cells[code] for code in time.codes[rows]])
    readings = [pd.to_numeric(cells, errors="coerce")]
    if readings[0].isna().any():
        with warnings.catch_warnings(action="ignore"):  # about the format that it infers
            readings = [pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)]
            if readings[0].isna().any():
                readings = [
                    pd.to_datetime(cells, format="mixed", dayfirst=day, errors="coerce", utc=True)
                    for day in (False, True)
                ]
    orders = [np.asarray(each.argsort(kind="stable")) for each in readings if each.notna().all()]
    if orders and all(np.array_equal(order, orders[0]) for order in orders):
        return np.asarray(rows[orders[0]])
    notes.append(
        Doubt(f"The times in {time.name!r} are unclear, so the lower row counts as later.")
    )
    return rows


def pivot(
    votes: Votes, time: Column | None, max_cells: int, notes: list[str]
) -> tuple[I8, list[str], I64]:
    """The signs by question and person, the questions' names, and a row of each person."""
    person, question, answer = votes
    check_questions(question.variety)
    if person.variety * question.variety > max_cells:
        size = f"{person.variety:,} people and {question.variety:,} questions"
        raise LimitError(f"{size} make more than the limit of {max_cells:,} cells")
    people, questions = (np.flatnonzero([cell != "" for cell in c.cells]) for c in votes[:2])
    rows = np.flatnonzero(np.isin(person.codes, people) & np.isin(question.codes, questions))
    if lacking := len(person.codes) - len(rows):
        notes.append(Doubt(f"{lacking:,} row(s) name no person or no question, and were left out."))
    pairs = _pairs(person, question)
    _, which, counts = np.unique(pairs[rows], return_inverse=True, return_counts=True)
    if again := len(rows) - len(counts):
        note = f"{again:,} vote(s) were cast again, and the later one counts."
        notes.append(Doubt(note) if len(counts) < _NEARLY_ALL * len(rows) else note)
        twice = counts[which] > 1
        rows[twice] = _order_in_time(time, rows[twice], notes) if time else rows[twice]
        rows = rows[::-1][np.unique(pairs[rows[::-1]], return_index=True)[1]]
    signs = np.zeros((len(question.cells), len(person.cells)), np.int8)
    signs[question.codes[rows], person.codes[rows]] = answer.signs()[rows]
    firsts = np.unique(person.codes, return_index=True)[1]
    return signs[np.ix_(questions, people)], [question.cells[k] for k in questions], firsts[people]
