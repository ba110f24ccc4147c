"""Tables of answers as news items, for Python and the command line."""

import tomllib
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ...assets import FOLDER
from ..model.fields import quote, unknown
from ..model.items import Items
from ..model.spelling import plain_name
from .columns import Role
from .limits import MAX_TABLE_BYTES
from .reading import Choices, Meaning, Reading, read
from .sheets import Doubt, Sheet, from_file, from_frame
from .words import answer_of

if TYPE_CHECKING:
    import pandas as pd

_PIECE = 2**16
_MEANINGS: dict[object, Meaning] = {
    1: 1,
    -1: -1,
    0: 0,
    None: 0,
    "for": 1,
    "against": -1,
    "blank": 0,
}


class Advice(NamedTuple):
    """How to settle what is unsure, as formats."""

    long: str = "long=({!r}, {!r}, {!r})"
    not_long: str = "long=False"
    answers: str = "answers={{{!r}: 1, …}}, with 1 for, −1 against and 0 blank"
    questions: str = "questions="


def _meanings(answers: Mapping[Any, object]) -> dict[str, Meaning]:
    for answer, meaning in answers.items():
        if meaning is False or meaning not in list(_MEANINGS):
            wanted = "1 (for), -1 (against) or 0 (blank)"
            raise ValueError(f"answers must give {quote(answer)} {wanted}, not {quote(meaning)}")
    return {answer_of(answer): _MEANINGS[meaning] for answer, meaning in answers.items()}


def _open(table: object, sheet: str | None) -> Sheet:
    if hasattr(table, "itertuples"):
        return from_frame(table)
    if not isinstance(table, str | PathLike):
        raise TypeError(f"give the path of a table, or a DataFrame, not {type(table).__name__}")
    with Path(table).open("rb") as file:
        pieces = islice(iter(lambda: file.read(_PIECE), b""), MAX_TABLE_BYTES // _PIECE + 1)
        return from_file(b"".join(pieces), sheet=sheet)


def _names(given: Collection[object]) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def _resolve(wanted: Collection[str], reading: Reading) -> dict[str, str]:
    """A column may be called by its name, by its whole heading, or by either in another case."""
    columns = reading.columns[::-1]
    known = {plain_name(text): c.name for c in columns for text in (c.heading, c.name)}
    known |= {text: c.name for c in columns for text in (c.heading, c.name)}
    found = {}
    for typed in wanted:
        if not (name := known.get(typed) or known.get(plain_name(typed))):
            names = [column.name for column in reading.columns]
            raise unknown("column", typed, names, listed=names[:12])
        found[typed] = name
    return found


def _listed(texts: Sequence[str]) -> str:
    return ", ".join(map(quote, texts[:12])) + ", …" * (len(texts) > 12)


def _question(reading: Reading, advice: Advice) -> str:
    """What keeps the table from being read, and the argument that settles it."""
    if reading.unsure == "shape" and reading.votes:
        long = advice.long.format(*(column.name for column in reading.votes))
        return (
            f"the table may have a row per vote. If so, name its columns of people, questions and "
            f"answers, as in {long}; if it has a row per person, say {advice.not_long}"
        )
    if reading.unsure and (columns := reading.unreadable):
        values = list(dict.fromkeys(answer for column in columns for answer in column.unknown))
        where = _listed([column.name for column in columns][:3])
        return (
            f"the meaning of {_listed(values)} is not known, in {len(columns)} column(s) such as "
            f"{where}; give it as in {advice.answers.format(values[0])}"
        )
    reasons = "; ".join([f"{quote(c.name)}: {c.why}" for c in reading.columns if c.why][:4])
    return f"no answers were found ({reasons or 'no column is left'}); see {advice.questions}"


def read_with_arguments(
    table: object,
    groups: str | None,
    skip: Collection[str],
    questions: Collection[str],
    long: Sequence[str] | Literal[False] | None,
    answers: Mapping[Any, object],
    sheet: str | None,
    header: int | None,
    transposed: bool,
    advice: Advice = Advice(),  # noqa: B008  (a tuple)
) -> tuple[Items, Reading]:
    """Warns of all that was left out or assumed, and may be wrong."""
    wanted: dict[str, Role] = dict.fromkeys(_names(skip), "left out")
    wanted |= dict.fromkeys(_names(questions), "question")
    wanted |= {str(groups): "group"} if groups else {}
    try:
        if not isinstance(answers, Mapping):
            raise ValueError("answers must be a dict, as in {1: 1, 6: -1, 9: 0}")
        own = {str(name): _meanings(m) for name, m in answers.items() if isinstance(m, Mapping)}
        shared = _meanings({cell: m for cell, m in answers.items() if not isinstance(m, Mapping)})
        wanted |= dict.fromkeys(own.keys() - wanted.keys(), "question")
        choices = Choices(header=header, guess_groups=groups is None, answers=shared)
        choices = replace(choices, shape="row per question") if transposed else choices
        if long is not None and long is not False:
            if isinstance(long, bool | str) or len(set(long)) != 3:
                raise ValueError("long must name three columns: of people, questions and answers")
            three: list[Role] = ["person", "question", "answer"]
            wanted |= dict(zip(_names(long), three, strict=True))
        opened = _open(table, sheet)
        if long is not None:
            choices = replace(choices, shape="row per vote" if long else "row per person")
        if wanted:
            first = read(opened, replace(choices, shape=choices.shape or "column per answer"))
            names = _resolve(wanted, first)
            roles = {names[typed]: role for typed, role in wanted.items()}
            choices = replace(choices, roles=roles, by_column={names[k]: own[k] for k in own})
        reading = read(opened, choices)
        if not reading.items:
            raise ValueError(_question(reading, advice))
    except ValueError as error:
        raise ValueError(
            f"{table}: {error}" if isinstance(table, str | PathLike) else error
        ) from None
    doubts = [note for note in reading.notes if isinstance(note, Doubt)]
    doubts += [Doubt(f"Left out column {c.name!r}: {c.why}.") for c in reading.columns if c.unsure]
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
    return reading.items, reading


def read_items(
    path: "str | PathLike[str] | pd.DataFrame",
    groups: str | None = None,
    skip: Collection[str] = (),
    *,
    long: Sequence[str] | Literal[False] | None = None,
    answers: Mapping[Any, object] | None = None,
    questions: Collection[str] = (),
    sheet: str | None = None,
    header: int | None = None,
    transposed: bool = False,
) -> Items:
    """Read a CSV, TSV or xlsx table of answers, or a DataFrame. Each question becomes an item.

    All is guessed, and each argument corrects one guess.

    - `groups` names the column of groups, or is "" for none.
    - `skip` names columns to leave out, and `questions` those to take in.
    - `long` names the columns of people, questions and answers if there is a row per vote.
    - `answers` says what cells mean, as in {1: 1, 6: -1, 9: 0}: 1 for, −1 against, 0 blank.
      For one column alone, nest it under that column's name.
    - `transposed` says that there is a row per question, and a column per person.
    - `sheet` is a name, and `header` a row's number from 1, or 0 for none.

    Where the shape or the answers are unsure, a ValueError names the argument that settles it.
    """
    return read_with_arguments(
        path, groups, skip, questions, long, answers or {}, sheet, header, transposed
    )[0]


@cache
def built_in_tables() -> dict[str, Items]:
    folder = FOLDER / "tables"
    listed = tomllib.loads((folder / "credits.toml").read_text("utf-8"))
    tables = {}
    for name, entry in listed.items():
        items = read_items(folder / entry["file"])
        tables[name] = Items(items.signs, items.names, items.groups, entry["credit"])
    return tables
