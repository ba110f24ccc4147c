"""The guided lessons in assets/lessons."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from ...assets import FOLDER
from .scenario import Scenario
from .tables import from_table


@dataclass(frozen=True)
class Step:
    """A question, a scene that answers it, and the control to try afterwards.

    Each claim bounds the mean of a trace column over a stretch of the scene. The tests hold the
    text to them.
    """

    question: str
    choices: list[str]
    answer: int  # counted from 1
    explanation: str
    control: str
    try_next: str
    speed: float
    scene: Scenario
    claims: list[dict[str, Any]]


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: list[Step]
    controls: list[str]  # what projector mode shows: each step's, and the file's `also_uses`


@cache
def lessons() -> dict[str, Lesson]:
    """By name, in the order of their files' numbers."""
    found = {}
    for path in sorted((FOLDER / "lessons").glob("*.toml")):
        table = tomllib.loads(path.read_text("utf-8"))
        steps = [
            Step(**step | {"scene": from_table(step["scene"] | {"title": table["title"]})})
            for step in table["steps"]
        ]
        controls = [step.control for step in steps] + table.get("also_uses", [])
        found[path.stem.partition("-")[2]] = Lesson(table["title"], steps, controls)
    return found
