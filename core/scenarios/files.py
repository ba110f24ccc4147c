"""Scenario files: TOML, however it was typed or saved."""

import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from ..model.fields import quote
from ..output import replacing
from .decoding import decode
from .mending import mend
from .scenario import Scenario
from .tables import from_table, to_table

MAX_FILE_BYTES = 2**21


def _explain(error: tomllib.TOMLDecodeError, text: str) -> str:
    lines = text.split("\n")
    place = re.search(r"at line (\d+)", str(error))
    number = int(place[1]) if place else len(lines)
    line = lines[number - 1].strip(" \t")[:500]
    problem = str(error).split(" (at ")[0][:200]
    advice = f"not valid TOML ({problem})"
    if problem.startswith(("Cannot", "Duplicate")):
        advice = "this key or table is given twice"
    elif problem.startswith("Expected '='"):
        advice = "write key = value, or start a comment with #"
    return f"line {number}, {quote(line)}: {advice}"


def _load(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(mend(text))


def parse_scenario(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> Scenario:
    if len(data) > max_bytes:
        raise ValueError(f"the file is larger than the limit of {max_bytes // 1024:,} KB")
    text = decode(data)
    # The parser takes quadratic time over a dotted key, and ours have three parts at most.
    if re.search(r"(?m)^[\[ \t]*+([\w \t\"'-]*+\.){50}", text):
        raise ValueError("the file is nested too deeply to be a scenario")
    try:
        table = _load(text)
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
    with replacing(Path(path), rescue=False) as file:
        file.write(format_scenario(scenario))
