"""What a room is doing. The teacher's page holds it, and says it again after any outage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from ...core.model.items import as_label
from ..protocol.seat import ActivityFields, ActivityKind

MAX_STATEMENTS = 5

_MAX_CHOICES = 8
_MAX_QUESTION = 500


@dataclass(frozen=True)
class Activity:
    kind: ActivityKind = "follow"
    round: str = ""  # answers belong to one
    text: str = ""
    options: Sequence[str] = ()  # a question's choices, or the statements
    closed: bool = False
    right: str = ""  # the choice that came true, once the class has seen it

    @classmethod
    def read(cls, fields: ActivityFields) -> Self:
        given = cls(**fields)
        most = _MAX_CHOICES if given.kind == "question" else MAX_STATEMENTS
        if given.kind != "follow" and not 2 <= len(given.options) <= most:
            raise ValueError(
                f"give from 2 to {most} statements or choices, not {len(given.options)}"
            )
        return replace(
            given,
            round=given.round[:40],
            text=given.text[:_MAX_QUESTION],
            options=tuple(map(as_label, given.options[:most])),
            closed=given.closed or given.kind in ("follow", "society"),
            right=as_label(given.right),
        )

    def accepts(self, answers: list[int]) -> bool:
        """One choice, counted from 1; or −1, 0 or 1 for each statement."""
        if self.kind == "question":
            return len(answers) == 1 and 1 <= answers[0] <= len(self.options)
        return len(answers) == len(self.options) and set(answers) <= {-1, 0, 1}
