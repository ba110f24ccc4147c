"""Scenarios to and from plain tables: the layout that files, links and lessons share."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ..model.fields import quote, spellings, unknown
from ..model.news import Spike, item_field
from ..model.parameters import FIELDS, SEED, SPIKE_FIELDS, TIME, Parameters, unknown_setting
from ..model.spelling import plain_name, read_number
from .scenario import Event, Scenario, check_event_count

FORMAT = 1

_RUN_KEYS = dict.fromkeys(["format", "title", "seed", "duration"])
_TOP_KEYS = _RUN_KEYS | dict.fromkeys(["parameters", "events"])
_EVENT_KEYS = dict.fromkeys(["at", "set", "spike"])
_KEYS: dict[str, Mapping[str, object]] = {
    "key": _TOP_KEYS | FIELDS,
    "parameter": _RUN_KEYS | FIELDS,
    "setting": FIELDS,
    "event key": _EVENT_KEYS,
    "spike key": {"item": None} | SPIKE_FIELDS,
}
_SPELLINGS = {kind: spellings(known) for kind, known in _KEYS.items()}


def _misplaced(kind: str, key: str) -> ValueError:
    name = _SPELLINGS["key"].get(plain_name(key))
    if name in FIELDS:
        return ValueError(f"{key!r} belongs under [parameters], or in an event's 'set'")
    if name:
        return ValueError(f"{key!r} belongs at the top of the file, before any [table]")
    return (unknown_setting if "j0" in _KEYS[kind] else unknown)(kind, key, _KEYS[kind])


def _tidy(table: object, kind: str, earlier: Mapping[str, Any] = {}) -> dict[str, Any]:
    """The table, added to an earlier one, with its keys in our spelling. All must be known."""
    if not isinstance(table, dict):
        raise ValueError(f"expected a table of {kind}s, not {quote(table)}")
    tidy = dict(earlier)
    for key, value in table.items():
        if not (name := _SPELLINGS[kind].get(plain_name(key))):
            raise _misplaced(kind, key)
        if name in tidy:
            raise ValueError(f"{name!r} is given twice; remove one")
        tidy[name] = value
    return tidy


def _settings(given: dict[str, Any]) -> dict[str, Any]:
    return {name: FIELDS[name].parse(name, v) for name, v in given.items() if name in FIELDS}


def _required(table: dict[str, Any], key: str, example: str) -> Any:
    if key not in table:
        raise ValueError(f"{key!r} is missing; add, say, {key} = {example}")
    return table[key]


def _spike(table: object, n_patterns: int) -> Spike:
    given = _tidy(table, "spike key")
    item = item_field(n_patterns, 1).parse("item", _required(given, "item", "1"))
    options = {k: kind.parse(k, given[k]) for k, kind in SPIKE_FIELDS.items() if k in given}
    return Spike(item - 1, **options)


def events_from_tables(tables: object, n_patterns: int) -> tuple[Event, ...]:
    if not isinstance(tables, list):
        raise ValueError("events must be a list: start each one with [[events]]")
    check_event_count(len(tables))
    events = []
    for number, table in enumerate(tables, 1):
        try:
            given = _tidy(table, "event key")
            at = TIME.parse("at", _required(given, "at", "100"))
            spike = _spike(given["spike"], n_patterns) if "spike" in given else None
            events.append(Event(at, _settings(_tidy(given.get("set", {}), "setting")), spike))
        except ValueError as error:
            raise ValueError(f"event {number}: {error}") from None
    return tuple(events)


def check_format(version: object) -> None:
    if isinstance(version, str):
        version = read_number(version) or version
    if isinstance(version, int | float) and version > FORMAT:
        raise ValueError(
            f"format {quote(version)} is newer than this version of Collective Memory, "
            f"which reads format {FORMAT}; upgrade to open it"
        )
    if version != FORMAT or version is True:
        raise ValueError(f"format must be {FORMAT}, not {quote(version)}")


def from_table(table: object) -> Scenario:
    # The version comes first: a newer file may well have keys that are unknown here.
    for key, value in table.items() if isinstance(table, dict) else ():
        if plain_name(key) == "format":
            check_format(value)
    given = _tidy(table, "key")
    # A setting means the same on either side of the [parameters] line.
    given = _tidy(given.get("parameters", {}), "parameter", given)
    check_format(given.get("format", FORMAT))
    parameters, title = Parameters(**_settings(given)), given.get("title", "")
    return Scenario(
        parameters=parameters,
        seed=SEED.parse("seed", given.get("seed", SEED.default)),
        events=events_from_tables(given.get("events", []), parameters.n_patterns),
        duration=TIME.parse("duration", _required(given, "duration", "1000")),
        title=str(title) if type(title) is int else title,
    )


def event_table(event: Event) -> dict[str, Any]:
    table: dict[str, Any] = {"at": event.at}
    if event.set:
        table["set"] = dict(event.set)
    if event.spike:
        table["spike"] = asdict(event.spike) | {"item": event.spike.item + 1}
    return table


def to_table(scenario: Scenario) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "title": scenario.title,
        "seed": scenario.seed,
        "duration": scenario.duration,
        "parameters": scenario.parameters.as_dict(),
        "events": [event_table(event) for event in scenario.events],
    }
