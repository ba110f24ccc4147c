"""The cells of a CSV, TSV or xlsx file, however it was saved."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from .encoding import from_wide
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_TABLE_BYTES, LimitError, too_many_cells
from .workbook import read_sheets

_ROWS_TO_JUDGE = 60
_MAX_ROWS = MAX_CELLS  # empty ones included


class Doubt(str):
    """A note on something that was assumed and may be wrong, so that Python warns of it."""


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]


def _collect(rows: Iterable[Iterable[str]], max_cells: int) -> list[Row]:
    """Without empty rows, and all of one length."""
    kept, width = [], 0
    for number, row in enumerate(rows, 1):
        cells = [cell.strip().strip("\u200b\ufeff") for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Row(number, cells))
            width = max(width, len(cells))
        if width > MAX_COLUMNS:
            raise LimitError(f"row {number} has more than the limit of {MAX_COLUMNS:,} columns")
        if width * len(kept) > max_cells or number > _MAX_ROWS:
            raise too_many_cells(max_cells)
    for _, cells in kept:
        cells += [""] * (width - len(cells))
    return kept


def _as_western(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252", "replace")


def _text(data: bytes, notes: list[str]) -> str:
    data = from_wide(data)
    if b"\0" in data or data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"{\\rtf")):
        raise ValueError("the file is neither CSV, TSV nor xlsx; save it as one of these")
    with suppress(UnicodeDecodeError):
        return data.decode()
    notes.append(Doubt("The file is not all UTF-8, and was read as Windows-1252. Check the names."))
    # Such bytes are seldom valid UTF-8 by chance, and a file may be pieced together from both.
    mixed = data.decode(errors="surrogateescape")
    return re.sub("[\udc80-\udcff]+", lambda m: _as_western(m[0]), mixed)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def read_cells(
    data: bytes, is_answer: Callable[[str], bool], max_cells: int, notes: list[str]
) -> list[Row]:
    """By the separator that gives most answers, or from the first sheet that has any."""
    if len(data) > MAX_TABLE_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_TABLE_BYTES // 2**20} MB")

    def answers(rows: Iterable[list[str]]) -> int:
        with suppress(csv.Error):
            return sum(is_answer(cell) for row in islice(rows, _ROWS_TO_JUDGE) for cell in row)
        return 0

    if data.startswith(b"PK\3\4"):
        sheets = (_collect(rows, max_cells) for rows in read_sheets(data, max_cells))
        return next((rows for rows in sheets if answers(row.cells for row in rows)), [])
    text = re.sub(r'(?i)^"?sep=."?', "", _text(data, notes))
    separator = max(",;\t|", key=lambda mark: answers(_split(text[: 2**18], mark)))
    if not answers(_split(text[: 2**18], separator)):
        separator = " "
    # Counting is much quicker than reading. Quoted text and empty ends of rows do not count.
    lines = re.sub(r'"[^"]*"', "", text).splitlines() if text.count(separator) > max_cells else []
    if sum(line.rstrip(separator).count(separator) for line in lines) > max_cells:
        raise too_many_cells(max_cells)
    try:
        return _collect(_split(text, separator), max_cells)
    except csv.Error as error:
        raise ValueError(f"the file is not a table ({error}); is a quote left open?") from None
