"""Writing files so that an old one is never left half overwritten."""

import csv
import itertools
import os
import secrets
import shutil
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO, cast


class RescueWarning(UserWarning):
    """A finished file is under another name than the one asked for."""


def _move(draft: Path, target: Path, rescue: bool) -> None:
    try:
        draft.replace(target)
    except PermissionError as error:  # Windows, while a spreadsheet has the target open
        if not rescue:
            raise PermissionError(error.errno, error.strerror, str(target)) from None
        names = (target.with_stem(f"{target.stem}-{n}") for n in itertools.count(2))
        kept = draft.rename(next(name for name in names if not name.exists()))
        message = f"{target} could not be replaced, perhaps because another program has it open"
        warnings.warn(f"{message}. The result is in {kept}", RescueWarning, stacklevel=1)


@contextmanager
def replacing(path: Path, rescue: bool = True) -> Iterator[TextIO]:
    """A file that takes the place of `path` only once it is complete.

    If `path` is locked by then, `rescue` keeps the file beside it.
    """
    if path.exists() and not path.is_file():  # a pipe or device cannot be replaced
        with path.open("w", encoding="utf-8", newline="") as file:
            yield file
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    with ExitStack() as cleanup:
        try:
            # The system removes this one, even if the process is killed.
            file = cleanup.enter_context(
                tempfile.TemporaryFile("w+", encoding="utf-8", newline="", dir=target.parent)
            )
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
        yield file
        file.seek(0)
        cleanup.callback(draft.unlink, missing_ok=True)
        with draft.open("xb") as copy:
            shutil.copyfileobj(cast(BinaryIO, file.buffer), copy)
            copy.flush()
            os.fsync(copy.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _move(draft, target, rescue)


def as_text(cell: str) -> str:
    """A user's words, which a spreadsheet must not take for a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def write_rows(file: TextIO, rows: Iterable[Sequence[object]]) -> None:
    """CSV, with an empty cell for NaN, which spreadsheets would take for text."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerows(["" if cell != cell else cell for cell in row] for row in rows)
