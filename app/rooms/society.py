"""A room's society: who is which person in it, and the run that it makes."""

from dataclasses import dataclass

import numpy as np

from ...core.kernels.compiler import I8
from ...core.live.session import Session
from ...core.model.items import as_signs
from ...core.model.scenario import Scenario
from ...core.scenarios.class_society import anonymous_patterns, class_scenario, room_of
from ..protocol.dashboard import SavedSociety
from .activity import MAX_STATEMENTS

_SPEED = 5  # two seconds to read each statement


def form(round: str, statements: list[str], answers: dict[str, list[int]]) -> SavedSociety:
    taking_part = {
        seat: given
        for seat, given in answers.items()
        if len(given) == len(statements) and {-1, 1} & set(given)
    }
    if not taking_part:
        raise ValueError("nobody has answered the statements yet")
    patterns, agents = anonymous_patterns(list(taking_part.values()))
    seats = dict(zip(taking_part, agents, strict=True))
    return SavedSociety(
        round=round, statements=statements, patterns=patterns.tolist(), agents=seats
    )


@dataclass(frozen=True)
class Society:
    saved: SavedSociety
    scenario: Scenario

    @classmethod
    def of(cls, saved: SavedSociety, code: str, most_seats: int) -> "Society":
        """Slow, so it belongs in a runner's thread. `saved` may have come from a browser."""
        patterns, agents = as_signs("patterns", saved["patterns"], 2), saved["agents"].values()
        p, n = patterns.shape
        if p > MAX_STATEMENTS or n > max(10, most_seats) or not set(agents) <= set(range(n)):
            raise ValueError("the class's society does not fit this server")
        return cls(saved, class_scenario(saved["statements"], patterns, len(agents), code))

    @property
    def size(self) -> int:
        return len(self.saved["patterns"][0])

    def signs(self, pushes: dict[str, int]) -> I8:
        """`pushes` are by the seat's number."""
        signs, agents = np.zeros(self.size, np.int8), self.saved["agents"]
        for seat in pushes.keys() & agents.keys():
            signs[agents[seat]] = pushes[seat]
        return signs

    # For the runner's thread

    def begin(self, session: Session) -> None:
        session.switch_to(self.scenario, _SPEED)

    def resume(self, session: Session) -> None:
        """With its ties formed, unless it is running already."""
        if not self._is_in(session):
            session.open(self.scenario, play=True, scripted=True)
            session.tidy_up()
            session.change("speed", _SPEED)

    def push(self, session: Session, signs: I8) -> None:
        listening = session.playing and session.run.parameters.frozen
        if self._is_in(session) and (listening or not signs.any()):
            session.push(signs)

    def _is_in(self, session: Session) -> bool:
        start = session.run.start
        return bool(room_of(start)) and start.items == self.scenario.items
