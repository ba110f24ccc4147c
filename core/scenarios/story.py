"""The story in assets/story.toml."""

import math
import tomllib
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from ...assets import FOLDER
from ..kernels.compiler import I8
from ..model.events import Event
from ..model.news import Cue
from ..model.scenario import Scenario
from .schema import from_table


@dataclass(frozen=True)
class StoryStep:
    """The reader's action plays the scene from one time until another, in so many seconds."""

    scene: Scenario
    since: float
    until: float
    seconds: float
    claims: list[dict[str, Any]]
    shown: dict[str, Any] = field(default_factory=dict)  # for static/dashboard/story/

    @property
    def speed(self) -> float:
        return (self.until - self.since) / self.seconds

    def fitted(self, max_agents: int, signs: I8 | None = None) -> Scenario:
        """The scene within a host's limit, with the reader's signs in this step's reminder."""

        def own(event: Event) -> Event:
            given = event.spike or event.cue
            if signs is None or not given or not self.since < event.at < self.until:
                return event
            return Event(event.at, event.set, cue=Cue(signs, given.strength, given.duration))

        people = min(self.scene.parameters.n_agents, math.isqrt(max_agents) ** 2)
        parameters = self.scene.parameters.replace(n_agents=people)
        return replace(self.scene, parameters=parameters, events=tuple(map(own, self.scene.events)))


@cache
def story() -> list[StoryStep]:
    table = tomllib.loads((FOLDER / "story.toml").read_text("utf-8"))
    scenes = {name: from_table(scene) for name, scene in table["scenes"].items()}
    return [StoryStep(**step | {"scene": scenes[step["scene"]]}) for step in table["steps"]]
