"""A room's answers. They outlast the seats that gave them, and the teacher's browser has a copy."""

from collections import Counter

from ..protocol.dashboard import Answers
from .activity import MAX_STATEMENTS, Activity

MAX_ROUNDS = 50  # of a thousand answers each still fit the browser's copy


class Ballots:
    def __init__(self, most_seats: int) -> None:
        self._most_seats = most_seats
        self._rounds: Answers = {}
        self._changes: Answers = {}  # that the teacher's browser has not been told

    def of(self, round: str) -> dict[str, list[int]]:
        return self._rounds.get(round, {})

    def has_space_for(self, round: str) -> bool:
        return round in self._rounds or len(self._rounds) < MAX_ROUNDS

    def record(self, round: str, seat: str, answers: list[int]) -> None:
        given = self.of(round)
        if self.has_space_for(round) and (seat in given or len(given) < self._most_seats):
            self._rounds.setdefault(round, {})[seat] = answers
            self._changes.setdefault(round, {})[seat] = answers

    def restore(self, backup: Answers) -> None:
        for round, given in backup.items():
            for seat, answers in given.items():
                self.record(round[:40], seat[:40], answers[:MAX_STATEMENTS])

    def erase(self, round: str) -> None:
        self._rounds.pop(round, None)
        self._changes.pop(round, None)

    def tell_all_again(self) -> None:
        self._changes = {round: dict(given) for round, given in self._rounds.items()}

    def take_changes(self) -> Answers:
        changes, self._changes = self._changes, {}
        return changes

    def tally(self, activity: Activity) -> list[int] | None:
        """Kept back while votes may change, so that they do not follow each other."""
        if activity.kind != "question" or not activity.closed:
            return None
        votes = Counter(vote for given in self.of(activity.round).values() for vote in given)
        return [votes[choice + 1] for choice in range(len(activity.options))]
