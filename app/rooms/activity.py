"""What a room is doing. The host's page holds it, and says it again after any outage."""

from dataclasses import dataclass
from typing import Any, Self

from ...core.model.fields import unknown
from ...core.model.items import as_label

KINDS = ("follow", "question", "statements", "society")
MAX_STATEMENTS = 5

_MAX_CHOICES = 8
_MAX_QUESTION = 500


@dataclass(frozen=True)
class Activity:
    kind: str = "follow"
    round: str = ""  # answers belong to one
    text: str = ""
    options: tuple[str, ...] = ()  # a question's choices, or the statements
    closed: bool = False
    right: str = ""  # the choice that came true, once the class has seen it

    @classmethod
    def read(
        cls,
        kind: Any,
        round: Any = "",
        text: Any = "",
        options: Any = (),
        closed: Any = False,
        right: Any = "",
    ) -> Self:
        if kind not in KINDS:
            raise unknown("activity", kind, KINDS)
        most = _MAX_CHOICES if kind == "question" else MAX_STATEMENTS
        if kind != "follow" and not 2 <= len(options) <= most:
            raise ValueError(f"give from 2 to {most} statements or choices, not {len(options)}")
        labels = tuple(map(as_label, options[:most]))
        closed = bool(closed) or kind in ("follow", "society")
        return cls(
            kind, str(round)[:40], str(text)[:_MAX_QUESTION], labels, closed, as_label(right)
        )

    def accepts(self, answers: object) -> bool:
        """One choice, counted from 1; or −1, 0 or 1 for each statement."""
        asked = self.kind == "question"
        allowed = range(1, len(self.options) + 1) if asked else (-1, 0, 1)
        return (
            isinstance(answers, list)
            and len(answers) == (1 if asked else len(self.options))
            and all(type(answer) is int and answer in allowed for answer in answers)
        )
