"""The guided lessons in assets/lessons."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from ...assets import FOLDER
from ..model.fields import unknown
from ..model.parameters import DT
from ..model.trace import columns
from .scenario import Scenario
from .schema import from_table

PANELS = ("agreement", "network", "society", "trust", "memory", "ties", "shape", "topics")
OVERLAYS = ("paper", "mean_field")


@dataclass(frozen=True)
class Step:
    """A question, a scene that answers it, and the control to try afterwards."""

    question: str
    choices: list[str]
    answer: int  # counted from 1
    explanation: str
    control: str
    try_next: str
    speed: float
    scene: Scenario
    claims: list[dict[str, Any]]
    stage: str
    beside: list[str]
    overlays: list[str]
    controls: list[str]

    def __post_init__(self) -> None:
        for kind, names, known in (
            ("panel", [self.stage, *self.beside], PANELS),
            ("overlay", self.overlays, OVERLAYS),
        ):
            for name in names:
                if name not in known:
                    raise unknown(kind, name, known)


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: list[Step]


def broken_claims(scene: Scenario, claims: list[dict[str, Any]]) -> list[str]:
    """Each claim bounds the mean of a trace column over a stretch of the scene."""
    trace, broken = scene.run(DT if scene.duration < 100 else 1), []
    for claim in claims:
        during = (trace.t > claim["from"]) & (trace.t <= claim["to"])
        value = columns(trace)[claim["column"]][during].mean()
        if not claim.get("above", -math.inf) < value < claim.get("below", math.inf):
            broken.append(f"{claim['column']} from {claim['from']} to {claim['to']} is {value:.3g}")
    return broken


def read_lesson(text: str) -> Lesson:
    table, steps = tomllib.loads(text), []
    for step in table["steps"]:
        # A step that chooses nothing gets the usual plots, and all of its lesson's controls.
        usual = {
            "stage": "agreement",
            "beside": ["trust", "memory", "ties"],
            "overlays": list(OVERLAYS[: 2 if step["control"] == "mean_field" else 1]),
            "controls": [each["control"] for each in table["steps"]] + table.get("also_uses", []),
        }
        scene = from_table(step["scene"] | {"title": table["title"]})
        steps.append(Step(**usual | step | {"scene": scene}))
    return Lesson(table["title"], steps)


@cache
def lessons() -> dict[str, Lesson]:
    """By name, in the order of their files' numbers."""
    paths = sorted((FOLDER / "lessons").glob("*.toml"))
    return {path.stem.partition("-")[2]: read_lesson(path.read_text("utf-8")) for path in paths}
