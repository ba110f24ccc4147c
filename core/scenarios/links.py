"""Scenarios as query strings. Settings stay readable; events and own items are packed."""

import base64
import itertools
import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ..model.fields import spellings
from ..model.parameters import FIELDS, SEED, SLIDERS, TIME, Parameters, unknown_setting
from ..model.scenario import Scenario
from ..model.spelling import plain_name
from ..tables.answers import built_in_tables
from .own_items import items_from_table, items_table
from .own_people import people_from_table, people_table
from .schema import check_format, check_value_count, event_table, events_from_tables, oldest_format

MAX_LINK_LENGTH = 2000  # what chat programs pass on and a QR code holds

_MAX_QUERY = 2**18  # a browser keeps its whole run in this form
_MAX_UNPACKED = 2**21
_KEYS = FIELDS | dict.fromkeys(["seed", "t", "title", "events", "items", "people", "format"])
_SPELLINGS = spellings(_KEYS) | {"duration": "t", "time": "t"}
_ADDED_BY_OTHERS = ("utm_", "bokeh-", "fbclid", "gclid")


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_text, value))
    return str(value).lower().removesuffix(".0")


def _pack(tables: object) -> str:
    text = json.dumps(tables, separators=(",", ":")).encode()
    level = 9 if len(text) < 2**14 else 3  # the best is slow on long runs of signs
    return base64.urlsafe_b64encode(zlib.compress(text, level)).decode().rstrip("=")


def to_query(scenario: Scenario) -> str:
    defaults = Parameters().as_dict()
    query = {"format": str(oldest_format(scenario)), "seed": str(scenario.seed)}
    query["t"] = _text(scenario.duration)
    query |= {k: _text(v) for k, v in scenario.parameters.as_dict().items() if v != defaults[k]}
    if scenario.title:
        query["title"] = scenario.title
    if own := scenario.items:
        built_in = (name for name, items in built_in_tables().items() if items == own)
        query["items"] = next(built_in, None) or _pack(items_table(own))
    if people := people_table(scenario):
        query["people"] = _pack(people)
    if scenario.events:
        query["events"] = _pack([event_table(event) for event in scenario.events])
    if not list(query.values())[-1][-1:].isalnum():
        query["format"] = query.pop("format")  # chat programs drop punctuation at a link's end
    return urlencode(query)


def load_json(data: bytes) -> Any:
    check_value_count(data)
    try:
        return json.loads(data)
    except RecursionError:
        raise ValueError("the run is nested too deeply") from None


def _unpack(name: str, text: str) -> object:
    # A link may have lost a last _ or - on its way. The checksum tells which.
    endings = ("".join(lost) for n in range(4) for lost in itertools.product("_-", repeat=n))
    for ending in endings:
        with suppress(ValueError, zlib.error):
            unpacker = zlib.decompressobj()
            data = unpacker.decompress(base64.urlsafe_b64decode(f"{text}{ending}=="), _MAX_UNPACKED)
            if unpacker.eof:
                return load_json(data)
    raise ValueError(f"{name} are damaged or too long; was the link cut short?")


def _key(typed: str) -> str:
    name = typed.strip().removeprefix("amp;")  # from a link that was copied out of HTML
    return _SPELLINGS.get(plain_name(name), name.lower())


@contextmanager
def _noting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        problems.append(str(error))


def from_query(
    query: str, allow: Callable[[Parameters], None] = lambda _: None
) -> tuple[Scenario, list[str]]:
    """The scenario of every good value, and what is wrong with the others.

    `allow` may refuse more values. A link is refused whole only for a newer format or its length.
    """
    if len(query) > _MAX_QUERY:
        raise ValueError(f"the link is longer than {_MAX_QUERY:,} characters")
    pairs = parse_qsl(query.lstrip("?"), keep_blank_values=True)
    given = {_key(key): value for key, value in pairs}
    check_format(given.get("format", "1").rstrip(".,;:!?)>"))  # as a sentence may end
    problems: list[str] = []

    parameters, items = Parameters(), None
    if text := given.get("items"):
        with _noting(problems):
            own = items_from_table({"items": text} if len(text) < 30 else _unpack("items", text))
            allow(own.fit(parameters))
            parameters, items = own.fit(parameters), own
    # The society's size comes first, because lists are checked against it.
    for name in sorted(FIELDS, key=lambda name: (FIELDS[name].live, name == "network_kind")):
        if name in given:
            with _noting(problems):
                changed = parameters.replace(**{name: FIELDS[name].parse(name, given[name])})
                if items and items.fit(changed) != changed:
                    raise ValueError(f"{name} is set by the link's own items")
                allow(changed)
                parameters = changed

    scenario = Scenario(parameters, items=items)
    if text := given.get("people"):
        with _noting(problems):
            scenario = replace(
                scenario, **people_from_table(_unpack("people", text), parameters.n_agents)
            )
    readers: dict[str, tuple[str, Any]] = {
        "seed": ("seed", lambda text: SEED.parse("seed", text)),
        "t": ("duration", lambda text: TIME.parse("t", text)),
        "title": ("title", str),
        "events": (
            "events",
            lambda text: events_from_tables(_unpack("events", text), parameters.n_patterns),
        ),
    }
    for key, (attribute, read) in readers.items():
        if key in given:
            with _noting(problems):
                scenario = replace(scenario, **{attribute: read(given[key])})
    for key in given:
        if key not in _KEYS and not key.startswith(_ADDED_BY_OTHERS) and len(problems) < 20:
            problems.append(str(unknown_setting("setting", key, _KEYS, listed=SLIDERS)))
    return scenario, problems
