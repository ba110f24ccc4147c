"""The values and seeds of a sweep, as they are typed."""

import itertools
import re
from typing import Any

import numpy as np

from ..model.fields import Field, Number, PerItem, quote, spellings
from ..model.parameters import FIELDS, SEED, field
from ..model.spelling import plain_name

MAX_RUNS = 1_000_000

_COUNT = Number(1, "Number of values", bounds=(1, MAX_RUNS), whole=True)


def _split(text: str) -> list[str]:
    """At semicolons, or else at commas; but 0,001 and 1,000 are no lists."""
    if ";" in text or re.fullmatch(r"(0|[1-9]\d*),0\d+", text):
        return [part for part in text.split(";") if part.strip()] or [text]
    return text.split(",")


def _listed(name: str, kind: Field, text: str) -> list[Any]:
    if isinstance(kind, PerItem):
        return [kind.parse(name, part) for part in text.split(",")]
    try:
        return [kind.parse(name, part) for part in _split(text)]
    except ValueError as error:
        if ";" in text or not re.search(r"(?<![\d.])0,\d", text):
            raise
        raise ValueError(f"{error}; with decimal commas, list values as in 0,5;0,7") from None


def parse_axis(text: str) -> tuple[str, list[Any]]:
    """NAME=1,2,5 lists values; NAME=0:1:11 spaces them evenly; NAME=1:100:3:log by ratios."""
    name, equals, values = (part.strip() for part in text.partition("="))
    if not equals:
        raise ValueError(f"--vary takes NAME=VALUES, such as j0=2,4,6, not {quote(text)}")
    kind = field(name := spellings(FIELDS).get(plain_name(name), name))
    if ":" not in values or not isinstance(kind, Number) or isinstance(kind, PerItem):
        return name, list(dict.fromkeys(_listed(name, kind, values)))
    parts = values.removesuffix(":log").split(":")
    if len(parts) != 3:
        raise ValueError(
            f"a range is FIRST:LAST:COUNT or FIRST:LAST:COUNT:log, not {quote(values)}"
        )
    first, last = (kind.parse(name, part) for part in parts[:2])
    if values.endswith(":log") and not (first and last):
        raise ValueError(f"a log range of {name} cannot include 0")
    spacing: Any = np.geomspace if values.endswith(":log") else np.linspace
    points = spacing(first, last, _COUNT.parse("count", parts[2])).tolist()
    return name, list(dict.fromkeys(round(v) if kind.whole else float(f"{v:.12g}") for v in points))


def parse_seeds(text: str) -> list[int]:
    """Such as 7, or 1-20, or 1,5,10-12."""
    ranges = []
    for part in _split(text):
        ends = [
            SEED.parse("seed", end)
            for end in re.split(r"(?<=\d)\s*(?:[-–−]|\.\.)", part, maxsplit=1)
        ]
        if ends[0] > ends[-1]:
            raise ValueError(f"the seeds {quote(part)} run backwards; put the smaller first")
        ranges.append(range(ends[0], ends[-1] + 1))
    check_size(sum(map(len, ranges)))
    return list(dict.fromkeys(itertools.chain(*ranges)))


def check_size(runs: int) -> None:
    if runs > MAX_RUNS:
        raise ValueError(f"a sweep holds at most {MAX_RUNS:,} runs, not {runs:,}")
