"""The text of a file, however an editor saved it."""

import codecs
import re

from ..model.fields import quote

_MARKS = {  # UTF-32 first: its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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


def from_wide(data: bytes) -> bytes:
    """UTF-16 and UTF-32 become UTF-8, and marks at either end are dropped."""
    wide = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not wide and b"\0" in data[:2]:
        wide = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if wide:
        try:
            data = data.decode(wide).encode()
        except UnicodeDecodeError:
            raise ValueError(f"the file is not {wide.upper()} text; save it as UTF-8") from None
    return data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\0")


def decode(data: bytes) -> str:
    data = from_wide(data)
    if b"\0" in data or data.startswith(b"{\\rtf"):
        raise ValueError("the file is not plain text; save the scenario as text, in UTF-8")
    lines = re.split(rb"\r+\n?|\n", data)
    return "\n".join(_line(line, n) for n, line in enumerate(lines, 1)).lstrip("\ufeff")
