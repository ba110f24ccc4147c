"""Scenarios to and from plain tables: the layout that files, links and lessons share."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ..model.events import Event
from ..model.fields import quote, spellings, unknown
from ..model.news import Cue, Signal, Spike, item_field
from ..model.parameters import (
    FIELDS,
    NETWORK_SETTINGS,
    SEED,
    SPIKE_FIELDS,
    TIME,
    USUAL_MAX_ITEMS,
    USUAL_MAX_J0,
    Parameters,
    unknown_setting,
)
from ..model.scenario import Scenario, check_event_count
from ..model.spelling import plain_name, read_number
from . import own_items, own_people

NEWEST_FORMAT = 3

_MAX_VALUES = 200_000  # forty for each event
_SINCE_FORMAT = {"n_topics": 2, "news_topics": 2} | dict.fromkeys(NETWORK_SETTINGS, 3)
_RUN_KEYS = dict.fromkeys(["format", "title", "seed", "duration"])
_TOP_KEYS = _RUN_KEYS | dict.fromkeys(["parameters", "events", *own_items.KEYS, *own_people.KEYS])
_EVENT_KEYS = dict.fromkeys(["at", "set", "spike", "cue", "signal"])
_KEYS: dict[str, Mapping[str, object]] = {
    "key": _TOP_KEYS | FIELDS,
    "parameter": _RUN_KEYS | FIELDS,
    "setting": FIELDS,
    "event key": _EVENT_KEYS,
    "spike key": {"item": None} | SPIKE_FIELDS,
    "signal key": {"values": None, "duration": None},
    "cue key": {"signs": None} | {name: SPIKE_FIELDS[name] for name in ("strength", "duration")},
}
_SPELLINGS = {kind: spellings(known) for kind, known in _KEYS.items()}
for _kind in "spike key", "cue key":  # as the page labelled them when these formats came out
    _SPELLINGS[_kind] |= {f"spike{name}": name for name in SPIKE_FIELDS if name in _KEYS[_kind]}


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


def _cue(table: object) -> Cue:
    given = _tidy(table, "cue key")
    options = {k: kind.parse(k, given[k]) for k, kind in SPIKE_FIELDS.items() if k in given}
    return Cue(own_items.signs_from(_required(given, "signs", '"++-."')), **options)


def _signal(table: object) -> Signal:
    given = _tidy(table, "signal key")
    values = own_people.numbers_from("values", _required(given, "values", '"5 0 0"'))
    return Signal(values, TIME.parse("duration", _required(given, "duration", "100")))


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
            cue = _cue(given["cue"]) if "cue" in given else None
            signal = _signal(given["signal"]) if "signal" in given else None
            changes = _settings(_tidy(given.get("set", {}), "setting"))
            events.append(Event(at, changes, spike, cue, signal))
        except ValueError as error:
            raise ValueError(f"event {number}: {error}") from None
    return tuple(events)


def check_value_count(text: bytes) -> None:
    """Before TOML or JSON is parsed: counting is far quicker than building."""
    if sum(map(text.count, b",=:[{")) > _MAX_VALUES:
        raise ValueError(f"a run holds at most {_MAX_VALUES:,} values")


def check_format(version: object) -> None:
    if isinstance(version, str):
        version = read_number(version) or version
    if isinstance(version, int | float) and version > NEWEST_FORMAT:
        raise ValueError(
            f"format {quote(version)} is newer than this version of Collective Memory, "
            f"which reads up to format {NEWEST_FORMAT}; upgrade to open it"
        )
    if version not in (1, 2, 3) or version is True:
        raise ValueError(f"format must be 1, 2 or 3, not {quote(version)}")


def oldest_format(scenario: Scenario) -> int:
    """That can hold the scenario, so that older copies of the program open what they can."""
    start = scenario.parameters
    own_parts = scenario.preferences, scenario.bias, scenario.network, scenario.engine
    people = [part is not None for part in own_parts]
    people += [getattr(start, name) != FIELDS[name].default for name in NETWORK_SETTINGS]
    if any(people) or any(event.signal for event in scenario.events):
        return 3
    pressures: list[Any] = [start.j0, *(event.set.get("j0", 0) for event in scenario.events)]
    own = scenario.items or any(event.cue for event in scenario.events)
    large = max(pressures) > USUAL_MAX_J0 or start.n_patterns > USUAL_MAX_ITEMS
    return 2 if own or large or start.n_topics > 1 else 1


def from_table(table: object) -> Scenario:
    # The version comes first: a newer file may well have keys that are unknown here.
    for key, value in table.items() if isinstance(table, dict) else ():
        if plain_name(key) == "format":
            check_format(value)
    given = _tidy(table, "key")
    # A setting means the same on either side of the [parameters] line.
    given = _tidy(given.get("parameters", {}), "parameter", given)
    check_format(given.get("format", 1))
    settings, title = _settings(given), given.get("title", "")
    items = own_items.items_from_table(given) if given.keys() & own_items.KEYS else None
    for name, size in zip(
        ("n_patterns", "n_agents"), items.signs.shape if items else (), strict=False
    ):
        if settings.setdefault(name, size) != size:
            raise ValueError(f"{name} is {settings[name]}, but the items make it {size}")
    parameters = Parameters(**settings)
    return Scenario(
        parameters=parameters,
        seed=SEED.parse("seed", given.get("seed", SEED.default)),
        events=events_from_tables(given.get("events", []), parameters.n_patterns),
        duration=TIME.parse("duration", _required(given, "duration", "1000")),
        title=str(title) if type(title) is int else title,
        items=items,
        **own_people.people_from_table(given, parameters.n_agents),
    )


def event_table(event: Event) -> dict[str, Any]:
    table: dict[str, Any] = {"at": event.at}
    if event.set:
        table["set"] = dict(event.set)
    if event.spike:
        table["spike"] = asdict(event.spike) | {"item": event.spike.item + 1}
    if cue := event.cue:
        signs = own_items.signs_to_text(cue.signs)
        table["cue"] = {"strength": cue.strength, "duration": cue.duration, "signs": signs}
    if signal := event.signal:
        values = own_people.numbers_to_text(signal.values)
        table["signal"] = {"duration": signal.duration, "values": values}
    return table


def to_table(scenario: Scenario) -> dict[str, Any]:
    """Without own items, or anything else for each person."""
    version, parameters = oldest_format(scenario), scenario.parameters.as_dict()
    parameters = {k: v for k, v in parameters.items() if _SINCE_FORMAT.get(k, 1) <= version}
    return {
        "format": version,
        "title": scenario.title,
        "seed": scenario.seed,
        "duration": scenario.duration,
        "parameters": parameters,
        "events": [event_table(event) for event in scenario.events],
    }
