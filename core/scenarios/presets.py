"""The scenarios that ship in assets/scenarios."""

import os
from functools import cache

from ..model.scenario import Scenario, as_scenario
from .files import built_in_files, load_scenario

DEFAULT_PRESET = "intermittent"


@cache
def presets() -> dict[str, Scenario]:
    return {name: load_scenario(path) for name, path in built_in_files().items()}


def scenario_to_play(given: object, purpose: str) -> Scenario:
    """From a scenario, a simulation, a file or a preset's name; None is the default preset."""
    given = DEFAULT_PRESET if given is None else given
    if isinstance(given, str | os.PathLike):
        return load_scenario(given)
    return as_scenario(given, purpose)


def opens_on_story() -> bool:
    return os.environ.get("CM_SCENARIO") == "story"


@cache
def opening_scenario() -> Scenario:
    """What a page without a link starts on."""
    named = "" if opens_on_story() else os.environ.get("CM_SCENARIO")
    return load_scenario(named or built_in_files()[DEFAULT_PRESET])


def preset_name(scenario: Scenario) -> str | None:
    """The preset that has this title and starts with these parameters."""
    own = scenario.preferences, scenario.bias, scenario.network
    start = scenario.title, scenario.parameters, scenario.items
    names = (k for k, p in presets().items() if (p.title, p.parameters, p.items) == start)
    return next(names, None) if all(part is None for part in own) else None
