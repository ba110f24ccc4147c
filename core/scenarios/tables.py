"""Scenarios to and from plain tables: the layout that files, links and lessons share."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ..model.fields import quote, unknown
from ..model.news import Spike, item_field
from ..model.parameters import FIELDS, SEED, SPIKE_FIELDS, TIME, Parameters
from .scenario import Event, Scenario, check_event_count

FORMAT = 1

_TOP_KEYS = ("format", "title", "seed", "duration", "parameters", "events")


def _tidy(table: object, kind: str, known: Iterable[str]) -> dict[str, Any]:
    """The table with its keys in our spelling. All of them must be known."""
    if not isinstance(table, dict):
        raise ValueError(f"expected a table of {kind}s, not {quote(table)}")
    tidy = {}
    for key, value in table.items():
        name = key.strip().lower().replace("-", "_")
        if name not in known:
            if name in FIELDS:
                raise ValueError(f"{key!r} belongs under [parameters], or in an event's 'set'")
            if name in _TOP_KEYS:
                raise ValueError(f"{key!r} belongs at the top of the file, before any [table]")
            raise unknown(kind, key, known)
        if name in tidy:
            raise ValueError(f"{name!r} is given twice; remove one")
        tidy[name] = value
    return tidy


def _settings(table: object) -> dict[str, Any]:
    return {k: FIELDS[k].parse(k, v) for k, v in _tidy(table, "parameter", FIELDS).items()}


def _required(table: dict[str, Any], key: str, example: str) -> Any:
    if key not in table:
        raise ValueError(f"{key!r} is missing; add, say, {key} = {example}")
    return table[key]


def _spike(table: object, n_patterns: int) -> Spike:
    given = _tidy(table, "spike key", ["item", *SPIKE_FIELDS])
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
            given = _tidy(table, "event key", ["at", "set", "spike"])
            at = TIME.parse("at", _required(given, "at", "100"))
            spike = _spike(given["spike"], n_patterns) if "spike" in given else None
            events.append(Event(at, _settings(given.get("set", {})), spike))
        except ValueError as error:
            raise ValueError(f"event {number}: {error}") from None
    return tuple(events)


def check_format(version: object) -> None:
    if isinstance(version, str) and version.strip().isdecimal() and len(version) < 10:
        version = int(version)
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
        if key.strip().lower() == "format":
            check_format(value)
    given = _tidy(table, "key", _TOP_KEYS)
    parameters = Parameters(**_settings(given.get("parameters", {})))
    return Scenario(
        parameters=parameters,
        seed=SEED.parse("seed", given.get("seed", SEED.default)),
        events=events_from_tables(given.get("events", []), parameters.n_patterns),
        duration=TIME.parse("duration", _required(given, "duration", "1000")),
        title=given.get("title", ""),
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
