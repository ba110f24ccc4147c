"""What a room is doing. The teacher's page holds it, and says it again after any outage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from ...core.model.items import as_label
from ...core.scenarios.lessons import MAX_CHOICES, MAX_TEXT
from ..protocol.seat import ActivityFields, ActivityKind

MAX_STATEMENTS = 5
PASS = 2  # a student has chosen not to answer a statement


@dataclass(frozen=True)
class Activity:
    kind: ActivityKind = "follow"
    round: str = ""  # answers belong to one
    text: str = ""
    options: Sequence[str] = ()  # a question's choices, or the statements
    closed: bool = False
    right: int = 0  # the number of the choice that came true, once the class has seen it
    explanation: str = ""

    @classmethod
    def read(cls, fields: ActivityFields) -> Self:
        given = cls(**fields)
        most = MAX_CHOICES if given.kind == "question" else MAX_STATEMENTS
        if given.kind != "follow" and not 2 <= len(given.options) <= most:
            raise ValueError(
                f"give from 2 to {most} statements or choices, not {len(given.options)}"
            )
        return replace(
            given,
            round=given.round[:40],
            text=given.text[:MAX_TEXT],
            options=tuple(map(as_label, given.options[:most])),
            closed=given.closed or given.kind == "follow",
            explanation=given.explanation[:MAX_TEXT],
        )

    @property
    def is_secret(self) -> bool:
        """Whether the teacher's run would give away the answer to a question."""
        return self.kind == "question" and not self.right

    def accepts(self, answers: list[int]) -> bool:
        """One choice, counted from 1; or for each statement −1, 1, PASS, or 0 for none yet."""
        if self.kind == "question":
            return len(answers) == 1 and 1 <= answers[0] <= len(self.options)
        return len(answers) == len(self.options) and set(answers) <= {-1, 0, 1, PASS}
