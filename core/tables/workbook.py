"""The rows of an xlsx workbook. Its size is counted before openpyxl parses any of it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from .limits import LimitError, too_many_cells

_UNPACKED_BYTES_PER_CELL = 60
_MAX_STYLE_TAGS = 200_000  # each becomes an object
_MAX_SHEETS = 20
_MAX_ROWS = 2**20  # as in Excel; a forged row number would have empty rows made up to it
_VALUE = re.compile(rb"</(?:\w+:)?(?:v|is|si)>")


def _count(archive: zipfile.ZipFile, part: str, pattern: re.Pattern[bytes]) -> int:
    with archive.open(part) as file:
        return sum(len(pattern.findall(piece)) for piece in iter(lambda: file.read(2**16), b""))


def _check_size(archive: zipfile.ZipFile, max_cells: int) -> None:
    """zipfile unpacks no more than a part declares, so the declared sizes can be trusted."""
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > _UNPACKED_BYTES_PER_CELL * max_cells + 2**20:
        raise too_many_cells(max_cells)
    for part in archive.namelist():
        if part.endswith("sharedStrings.xml"):
            if _count(archive, part, _VALUE) > max_cells:
                raise too_many_cells(max_cells)
        elif part.endswith(("styles.xml", "workbook.xml")) and (
            _count(archive, part, re.compile(b"<")) > _MAX_STYLE_TAGS
        ):
            raise LimitError("the workbook has too many styles and names; save it as CSV")


def _texts(row: Sequence[object]) -> list[str]:
    """One formatted cell at the far right has openpyxl pad its row to thousands."""
    filled, texts = len(row) - row.count(None), []
    for value in row:
        if not filled:
            break
        texts.append("" if value is None else str(value))
        filled -= value is not None
    return texts


@contextmanager
def _explaining_damage() -> Iterator[None]:
    from defusedxml import DefusedXmlException  # openpyxl parses with it, once it is installed

    try:
        yield
    except LimitError:
        raise
    except Exception as error:  # a damaged workbook can raise anything
        if isinstance(error.__cause__ or error, DefusedXmlException):
            raise ValueError(
                "the workbook defines XML entities; save it again, or as CSV"
            ) from None
        raise ValueError("the file is not a whole xlsx workbook; save it as xlsx or CSV") from None


def _rows(archive: zipfile.ZipFile, sheet: Any, max_cells: int) -> Iterator[list[str]]:
    with _explaining_damage():
        # openpyxl has no public name for the part that holds a sheet.
        if _count(archive, sheet._worksheet_path, _VALUE) > max_cells:
            raise too_many_cells(max_cells)
        sheet.reset_dimensions()  # some programs state them wrongly
        yield from map(_texts, islice(sheet.iter_rows(values_only=True), _MAX_ROWS))


def read_sheets(
    data: bytes, max_cells: int
) -> Iterator[tuple[list[str], str, Iterator[list[str]]]]:
    """For each visible sheet: the names of all, its own, and its rows, which are read on demand."""
    import openpyxl

    with _explaining_damage():
        _check_size(archive := zipfile.ZipFile(io.BytesIO(data)), max_cells)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    with closing(book):
        visible = [
            sheet for sheet in book.worksheets[:_MAX_SHEETS] if sheet.sheet_state == "visible"
        ]
        for sheet in visible:
            yield [each.title for each in visible], sheet.title, _rows(archive, sheet, max_cells)
