"""The cells of a CSV, TSV or xlsx file, however it was saved, or of a DataFrame."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NamedTuple

from ..model.fields import unknown
from .encoding import from_wide
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_TABLE_BYTES, LimitError, too_many_cells
from .words import answer_of, meaning_of
from .workbook import read_sheets

_ROWS_TO_JUDGE = 60
_SMALL_NUMBERS = frozenset(map(str, range(-1, 10)))
_MAX_ROWS = MAX_CELLS  # empty ones included


class Doubt(str):
    """A note on something that was assumed and may be wrong, so that Python warns of it."""


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]


class Sheet(NamedTuple):
    rows: list[Row]
    name: str = ""
    names: Sequence[str] = ()  # of all sheets in its workbook
    notes: Sequence[str] = ()
    header: int | None = None  # the number of its row, if that is known


def _collect(rows: Iterable[Iterable[str]], max_cells: int, keep_empty: bool = False) -> list[Row]:
    """All of one length."""
    kept, width = [], 0
    known: dict[str, str] = {}  # so that a million yeses are one string
    for number, row in enumerate(rows, 1):
        texts = (cell.strip().strip("\u200b\ufeff") for cell in row)
        cells = [known.setdefault(text, text) for text in texts]
        while cells and not cells[-1]:
            cells.pop()
        if cells or keep_empty:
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


def _count_answers(rows: Iterable[list[str]]) -> int:
    with suppress(csv.Error):
        answers = (answer_of(cell) for row in islice(rows, _ROWS_TO_JUDGE) for cell in row[:200])
        return sum(bool(meaning_of(answer)) or answer in _SMALL_NUMBERS for answer in answers)
    return 0


def _separator(text: str) -> str:
    """The one that gives most rows with answers, then most answers; or else the commonest."""

    def score(mark: str) -> tuple[int, int]:
        with suppress(csv.Error):
            rows = islice(_split(text, mark), _ROWS_TO_JUDGE)
            counts = [_count_answers([row]) for row in rows]
            return len(counts) - counts.count(0), sum(counts)
        return 0, 0

    answers = {mark: score(mark) for mark in ",;\t|"}
    if any(max(answers.values())):
        return max(answers, key=lambda mark: answers[mark])
    lines = text.splitlines()[:_ROWS_TO_JUDGE]
    mark = max(answers, key=lambda mark: sum(mark in line for line in lines))
    return mark if 2 * sum(mark in line for line in lines) >= len(lines) else " "


def _from_text(data: bytes, max_cells: int) -> Sheet:
    notes: list[str] = []
    text = re.sub(r'(?i)^"?sep=."?', "", _text(data, notes))
    separator = _separator(text[: 2**18])
    # Counting is much quicker than reading. Quoted text and empty ends of rows do not count.
    lines = re.sub(r'"[^"]*"', "", text).splitlines() if text.count(separator) > max_cells else []
    if sum(line.rstrip(separator).count(separator) for line in lines) > max_cells:
        raise too_many_cells(max_cells)
    try:
        return Sheet(_collect(_split(text, separator), max_cells), notes=notes)
    except csv.Error as error:
        raise ValueError(f"the file is not a table ({error}); is a quote left open?") from None


def _from_workbook(data: bytes, max_cells: int, wanted: str | None) -> Sheet:
    """Unless one is wanted, the first sheet with answers in words, or else the one with most."""
    best, best_score = Sheet([]), (0, 0)
    for names, name, cells in read_sheets(data, max_cells):
        if wanted is not None and wanted not in names:
            raise unknown("sheet", wanted, names)
        if wanted in (None, name):
            sheet = Sheet(_collect(cells, max_cells), name, names)
            sample = [row.cells for row in sheet.rows[:_ROWS_TO_JUDGE]]
            worded = sum(any(meaning_of(answer_of(cell)) for cell in row) for row in sample)
            if wanted or 2 * worded > len(sample) > 2:
                return sheet
            if (score := (_count_answers(sample), len(sample))) > best_score:
                best, best_score = sheet, score
    return best


def from_file(data: bytes, max_cells: int = MAX_CELLS, sheet: str | None = None) -> Sheet:
    if len(data) > MAX_TABLE_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_TABLE_BYTES // 2**20} MB")
    if data.startswith(b"PK\3\4"):
        return _from_workbook(data, max_cells, sheet)
    return _from_text(data, max_cells)


def from_frame(frame: Any, max_cells: int = MAX_CELLS) -> Sheet:
    """A pandas DataFrame. Its index counts as columns if it has a name."""
    if frame.size > max_cells:
        raise too_many_cells(max_cells)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    parts = (name if isinstance(name, tuple) else [name] for name in frame.columns)
    header = [" - ".join(filter(None, map(str, name))) for name in parts]
    cells = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
    rows = _collect(chain([header], (map(str, row) for row in cells)), max_cells, keep_empty=True)
    return Sheet(rows, header=1)
