"""Students who speak up. Each change of their pushes is a cue, which lasts until the next."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..kernels.compiler import F64, I8
from ..model.items import DECIDED
from ..model.news import Cue
from ..model.parameters import SPIKE_FIELDS
from ..model.simulation import is_reminding
from .cues import firm_cue
from .run import Run

_UNTIL_THE_NEXT = SPIKE_FIELDS["duration"].bounds[1]


def is_push(cue: Cue | None) -> bool:
    """Or the letting go of the last one."""
    return cue is not None and (cue.duration == _UNTIL_THE_NEXT or not cue.signs.any())


@dataclass
class Debate:
    """From the first push until everyone has let go, or the quiet ones have turned."""

    sides: F64  # before it: 1, −1, or 0 for the undecided
    spoke: NDArray[np.bool_]
    most: int = 0  # that pushed against their own side at once

    @classmethod
    def from_now(cls, opinions: F64) -> Self:
        return cls(np.sign(opinions) * (abs(opinions) > DECIDED), np.zeros(len(opinions), bool))

    def note(self, signs: I8) -> None:
        self.spoke |= signs != 0
        self.most = max(self.most, int((signs * self.sides < 0).sum()))

    def converts(self, opinions: F64) -> tuple[int, int]:
        """Of those who had a side and kept quiet: how many have changed it, and all."""
        quiet = ~self.spoke & (self.sides != 0)
        return int((opinions * self.sides < -DECIDED)[quiet].sum()), int(quiet.sum())

    def is_won(self, opinions: F64) -> bool:
        changed, quiet = self.converts(opinions)
        return 2 * changed > quiet


def next_push(run: Run, signs: I8) -> Cue | None:
    """None if these pushes are in force already, or must wait for the end of a reminder."""
    latest = next((e for e in reversed(run.past_events) if e.cue or e.spike), None)
    present = np.zeros_like(signs)
    if latest and is_reminding(run.simulation):
        if not (latest.cue and is_push(latest.cue)):
            return None
        present = latest.cue.signs
    if np.array_equal(signs, present):
        return None
    return firm_cue(run, signs, _UNTIL_THE_NEXT) if signs.any() else Cue(signs, 0, 0.1)
