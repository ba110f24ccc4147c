"""Where a theory's numbers are missing, or would mislead, and the one warning that says so."""

import warnings
from collections.abc import Iterable
from typing import Protocol

import numpy as np

from .running_theory import UNCOVERED_NEWS
from .trace import Trace

PARTED = (
    "Mean-field has parted from this run: it leaves out the noise, which here is strong or "
    "decides between outcomes."
)
PAPER_PARTED = (
    "The paper's theory has parted from this run: it assumes that opinions snap to the news, and "
    "that items do not disturb each other."
)
APART_IN_M = 0.1

_APART_IN_TIES = 0.05
_BRIEFLY = 0.05  # of the samples; near a threshold, noise shifts the moment of a change
_FAR_APART_IN_TIES = 0.1
FAR_APART_IN_M = 0.25


class TheoryWarning(UserWarning):
    """A theory does not apply to this run, or may not."""


class Theories(Protocol):
    @property
    def theory_off(self) -> str | None: ...

    @property
    def mean_field_off(self) -> str | None: ...


def has_parted(trace: Trace) -> bool:
    """Whether mean-field is far from the simulation. It keeps its numbers, so that this shows."""
    if not len(trace.t):
        return False
    gaps = np.abs(trace.m - trace.m_mean_field).max(axis=1)
    often = np.count_nonzero(gaps > APART_IN_M) > max(1, _BRIEFLY * len(gaps))
    in_ties = np.abs(trace.ties - trace.ties_mean_field) > _APART_IN_TIES
    throughout = len(gaps) > 10 and gaps.mean() > APART_IN_M / 2
    return bool(often or throughout or gaps[-1] > FAR_APART_IN_M or in_ties.any())


def doubts(simulation: Theories, trace: Trace) -> list[str]:
    theory = simulation.theory_off
    if not theory and np.isnan(trace.ties_theory).any():
        theory = f"The paper's theory is off: {UNCOVERED_NEWS}."
    apart = np.abs(trace.ties - trace.ties_theory) > _FAR_APART_IN_TIES
    if not theory and (apart[-1:].any() or apart.sum() > _BRIEFLY * len(apart)):
        theory = PAPER_PARTED
    return list(
        filter(None, [theory, simulation.mean_field_off, PARTED if has_parted(trace) else None])
    )


def warn_of(reasons: Iterable[str]) -> None:
    """For a public function to call, so that the warning points at the user's line."""
    if text := " ".join(dict.fromkeys(reasons)):
        warnings.warn(text, TheoryWarning, stacklevel=3)
