"""The scenarios that ship in assets/scenarios."""

import os
from functools import cache

from ..model.scenario import Scenario
from .files import built_in_files, load_scenario
from .schema import oldest_format

DEFAULT_PRESET = "intermittent"


@cache
def presets() -> dict[str, Scenario]:
    return {name: load_scenario(path) for name, path in built_in_files().items()}


def opens_on_story() -> bool:
    return os.environ.get("CM_SCENARIO") == "story"


@cache
def opening_scenario() -> Scenario:
    """What a page without a link starts on."""
    named = "" if opens_on_story() else os.environ.get("CM_SCENARIO")
    return load_scenario(named or built_in_files()[DEFAULT_PRESET])


def preset_name(scenario: Scenario) -> str | None:
    """The preset that has this title and starts with these parameters."""
    if oldest_format(scenario) > 2:
        return None
    start = scenario.title, scenario.parameters, scenario.items
    return next(
        (k for k, p in presets().items() if (p.title, p.parameters, p.items) == start), None
    )
