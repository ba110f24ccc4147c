"""The scenarios that ship in assets/scenarios."""

from functools import cache

from .files import built_in_files, load_scenario
from .scenario import Scenario

DEFAULT_PRESET = "intermittent"


@cache
def presets() -> dict[str, Scenario]:
    return {name: load_scenario(path) for name, path in built_in_files().items()}


def preset_name(scenario: Scenario) -> str | None:
    """The preset that has this title and starts with these parameters."""
    start = scenario.title, scenario.parameters
    return next((name for name, p in presets().items() if (p.title, p.parameters) == start), None)
