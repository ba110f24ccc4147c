"""The text of a file, however an editor saved it."""

import re

from ..model.fields import quote
from ..tables.encoding import from_wide

# What other code pages look like when read as Windows-1252.
_GARBLED = re.compile(
    r"[^\0-\x7fÀ-ÿœ\xa0“”„‘’–—…«»°²·€¿¡]|[À-ÿ]{3}|[a-z][À-ÖØ-Þ]|\w[“„…«€¿¡]\w"
    r"|^\s*[À-ÿ].?\s*="  # a Greek key
)


def _line(data: bytes, number: int) -> str:
    """UTF-8, or else Windows-1252 if that gives Western text. Comments may be in anything."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        line = data.decode("cp1252", "replace")
    if _GARBLED.search(line.partition("#")[0]):
        raise ValueError(
            f"line {number}, {quote(line)}, is in an unknown encoding; save the scenario as UTF-8"
        )
    return line


def decode(data: bytes) -> str:
    data = from_wide(data)
    if b"\0" in data or data.startswith(b"{\\rtf"):
        raise ValueError("the file is not plain text; save the scenario as text, in UTF-8")
    lines = re.split(rb"\r+\n?|\n", data)
    return "\n".join(_line(line, n) for n, line in enumerate(lines, 1)).lstrip("\ufeff")
