"""The scenarios that ship in assets/scenarios."""

from functools import cache

from ...assets import FOLDER
from .files import load_scenario
from .scenario import Scenario

DEFAULT_PRESET = "intermittent"


@cache
def presets() -> dict[str, Scenario]:
    """By name, in the order of their files' numbers."""
    paths = sorted((FOLDER / "scenarios").glob("*.toml"))
    return {path.stem.partition("-")[2]: load_scenario(path) for path in paths}


def preset_name(scenario: Scenario) -> str | None:
    """The preset that has this title and starts with these parameters."""
    start = scenario.title, scenario.parameters
    return next((name for name, p in presets().items() if (p.title, p.parameters) == start), None)
