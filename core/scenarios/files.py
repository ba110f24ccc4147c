"""Scenario files: TOML, however it was typed or saved."""

import errno
import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from ...assets import FOLDER
from ..model.fields import quote, spellings, unknown
from ..model.scenario import Scenario, as_scenario
from ..model.simulation import Simulation
from ..model.spelling import plain_name
from ..output import replacing
from .decoding import decode
from .lenient_toml import to_strict_toml
from .own_items import items_table
from .own_people import people_table
from .schema import check_value_count, from_table, to_table

MAX_FILE_BYTES = 2**21
MAX_LARGE_FILE_BYTES = 2**26  # from format 2 on, where own items take a byte per person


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
        return tomllib.loads(to_strict_toml(text))


def parse_toml(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> dict[str, Any]:
    if len(data) > max_bytes:
        raise ValueError(f"the file is larger than the limit of {max_bytes // 1024:,} KB")
    check_value_count(data)
    text = decode(data)
    # The parser takes quadratic time over a dotted key, and ours have three parts at most.
    if re.search(r"(?m)^[\[ \t]*+([\w \t\"'-]*+\.){50}", text):
        raise ValueError("the file is nested too deeply to be a scenario")
    try:
        return _load(text)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_explain(error, text)) from None
    except RecursionError:
        raise ValueError("the file is nested too deeply to be a scenario") from None


def parse_scenario(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> Scenario:
    if not (table := parse_toml(data, max_bytes)):
        raise ValueError("the file is empty; a scenario needs at least duration = 1000")
    return from_table(table)


def format_scenario(scenario: Scenario) -> str:
    table = to_table(scenario)
    own = items_table(scenario.items) if scenario.items else {}
    lists = {"items": own.pop("items", []), "events": table.pop("events")}
    groups = own.pop("groups", None)
    settings = {"parameters": table.pop("parameters")}
    people = tomli_w.dumps(people_table(scenario), multiline_strings=True)
    parts = [tomli_w.dumps(table | own) + people, tomli_w.dumps(settings)]
    if groups:
        parts.append(tomli_w.dumps({"groups": groups}, multiline_strings=True))
    for name, entries in lists.items():
        for entry in entries:
            # One block per entry, as people write them; tomli_w would choose by line length.
            body = tomli_w.dumps(entry, multiline_strings=True)
            body = re.sub(r"(?m)^\[(set|spike|cue|signal)\]$", r"[events.\1]", body)
            parts.append(f"[[{name}]]\n" + body.replace("\n\n", "\n"))
    return "\n".join(parts)


def built_in_files() -> dict[str, Path]:
    """By name, in the order of their numbers."""
    paths = sorted((FOLDER / "scenarios").glob("*.toml"))
    return {path.stem.partition("-")[2]: path for path in paths}


def _find(name: str | PathLike[str]) -> Path:
    path = Path(name)
    if path.name != name or path.suffix or (path.exists() and not path.is_dir()):
        return path
    if built_in := spellings(built_in_files()).get(plain_name(path.name)):
        return built_in_files()[built_in]
    if path.exists():
        return path
    known = [*built_in_files(), *map(str, Path().glob("*.toml"))]
    raise FileNotFoundError(errno.ENOENT, str(unknown("scenario or file", name, known)), name)


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file, or a built-in scenario by its name, such as "periodic".

    A ValueError names the file, and the key or line at fault.
    """
    with _find(path).open("rb") as file:
        data, limit = file.read(MAX_FILE_BYTES + 1), MAX_FILE_BYTES
        if re.search(rb"format\s*=\s*[23]", data[:4096].replace(b"\0", b"")):
            data, limit = data + file.read(MAX_LARGE_FILE_BYTES), MAX_LARGE_FILE_BYTES
    try:
        return parse_scenario(data, limit)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def save_scenario(scenario: Scenario | Simulation, path: str | PathLike[str]) -> None:
    """A simulation is saved as all that has been done to it so far."""
    text = format_scenario(as_scenario(scenario, "save_scenario"))
    if len(text) > MAX_FILE_BYTES + MAX_LARGE_FILE_BYTES:
        raise ValueError(f"a scenario file holds at most {MAX_LARGE_FILE_BYTES // 2**20} MB")
    with replacing(Path(path), rescue=False) as file:
        file.write(text)
