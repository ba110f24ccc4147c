"""Text files in the wide encodings that Windows programs write."""

import codecs

_MARKS = {  # UTF-32 first: its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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
