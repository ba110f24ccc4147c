"""The one-minute story in assets/story.toml."""

import tomllib
from functools import cache
from typing import NamedTuple

from ...assets import FOLDER
from .scenario import Scenario
from .schema import from_table


class Beat(NamedTuple):
    text: str
    since: float
    until: float
    speed: float


class Story(NamedTuple):
    scene: Scenario
    beats: list[Beat]


@cache
def story() -> Story:
    table = tomllib.loads((FOLDER / "story.toml").read_text("utf-8"))
    beats: list[Beat] = []
    for beat in table["beats"]:
        since, until = beats[-1].until if beats else 0, beat["until"]
        beats.append(Beat(beat["text"], since, until, (until - since) / beat["seconds"]))
    return Story(from_table(table["scene"] | {"title": table["title"]}), beats)
