"""Scenario files: TOML, however an editor saved it."""

import codecs
import re
import tomllib
from os import PathLike
from pathlib import Path

import tomli_w

from ..model.fields import quote
from ..output import replacing
from .scenario import Scenario
from .tables import from_table, to_table

MAX_FILE_BYTES = 2**21

_MARKS = {  # UTF-32 first: its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SLIPS = {
    r"=\s*[-+]?\d+,\d": "write a decimal point, not a comma, and no thousands separator",
    r"=\s*[-+]?\.\d|\d\.(\s|$)": "write a digit on both sides of the point, as in 0.5",
    r"=\s*(True|False|TRUE|FALSE)": "write true or false in lower case",
    r"=\s*[-+]?(NaN|NAN|Nan|Inf)": "the value must be a finite number",
    r"[“”‘’]": 'use straight quotes (")',
    r"[\u00a0\u2212\u200b]": "retype the line: it has a special space or minus sign",
    r"^\s*\w+\s*:": "write key = value",
    r"=\s*[^\W\d]": 'put text in quotes (")',
}


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"line {line} is not {encoding.upper()} text; save the scenario as UTF-8"
        ) from None
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))


def _explain(error: tomllib.TOMLDecodeError, text: str) -> str:
    lines = text.split("\n")
    place = re.search(r"at line (\d+)", str(error))
    number = int(place[1]) if place else len(lines)
    line = lines[number - 1].strip(" \t")[:500]
    problem = str(error).split(" (at ")[0][:200]
    slips = (advice for slip, advice in _SLIPS.items() if re.search(slip, line))
    advice = "this key or table is given twice" if problem.startswith("Cannot") else None
    return f"line {number}, {quote(line)}: {advice or next(slips, f'not valid TOML ({problem})')}"


def parse_scenario(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> Scenario:
    if len(data) > max_bytes:
        raise ValueError(f"the file is larger than the limit of {max_bytes // 1024:,} KB")
    text = _decode(data)
    # The parser takes quadratic time over a dotted key, and ours have three parts at most.
    if re.search(r"(?m)^[\[ \t]*+([\w \t\"'-]*+\.){50}", text):
        raise ValueError("the file is nested too deeply to be a scenario")
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_explain(error, text)) from None
    except RecursionError:
        raise ValueError("the file is nested too deeply to be a scenario") from None
    if not table:
        raise ValueError("the file is empty; a scenario needs at least duration = 1000")
    return from_table(table)


def format_scenario(scenario: Scenario) -> str:
    table = to_table(scenario)
    events = table.pop("events")
    parts = [tomli_w.dumps(table)]
    for event in events:
        # One block per event, as people write them; tomli_w would choose by line length.
        body = re.sub(r"(?m)^\[(set|spike)\]$", r"[events.\1]", tomli_w.dumps(event))
        parts.append("[[events]]\n" + body.replace("\n\n", "\n"))
    return "\n".join(parts)


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file. A ValueError names the file, and the key or line at fault."""
    with Path(path).open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    try:
        return parse_scenario(data)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def save_scenario(scenario: Scenario, path: str | PathLike[str]) -> None:
    with replacing(Path(path)) as file:
        file.write(format_scenario(scenario))
