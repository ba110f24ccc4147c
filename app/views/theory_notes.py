"""What the theories predict for the present settings, and where they do not apply."""

import math
from functools import lru_cache
from typing import TypedDict

from ...core import theory
from ...core.kernels.weights import HALF_AGREEMENT
from ...core.model.parameters import Parameters
from ...core.theory.paper import misfit
from ...core.theory.topics import topic_misfit


class TheoryNotes(TypedDict):
    caveat: str
    onset: str
    least_share: str
    topics: str
    t_star: float | None
    topic_ties: float | None  # the |J| / J0 at which silent topics split
    topic_level: float | None


def _add_topics(notes: TheoryNotes, parameters: Parameters) -> None:
    notes["caveat"] = "The paper's theory has one topic only, and is not drawn."
    if topic_misfit(parameters):
        notes["topics"] = "Our theory of topics is not drawn: it needs one item, always on air."
        return
    threshold, onset = theory.topic_threshold(parameters), theory.topic_onset(parameters)
    notes["topic_level"] = level = theory.topic_level(parameters)
    if math.isfinite(onset):
        text = f"J₀ is above {threshold:.2f}, so a fresh start splits soon after t = {onset:,.0f}."
        notes["t_star"] = onset
    else:
        kept = "but it keeps a split that has formed" if level else "and too low to keep a split"
        text = f"J₀ is below the {threshold:.2f} that splits silent topics, {kept}."
    critical = theory.critical_coupling(parameters.noise_variance)
    notes["topic_ties"] = critical / parameters.j0 if parameters.j0 else None
    notes["topics"] = f"Theory: {text}"


def _add_onset(notes: TheoryNotes, parameters: Parameters) -> None:
    if misfit(parameters):
        notes["least_share"] = "No θmin or t* for uneven news."
        return
    onset, least = theory.t_star(parameters), theory.theta_min(parameters)
    if math.isinf(onset):
        notes["onset"] = "Theory: these settings never lead to recall."
    elif onset == 0:
        notes["onset"] = "Theory: these settings give recall in the first cycle (t* = 0)."
    else:
        notes["onset"] = f"Theory: a fresh start recalls in the cycle after t* ≈ {onset:,.0f}."
        notes["t_star"] = onset
    notes["least_share"] = (
        "Theory: no θ is enough at this J₀."
        if least is None
        else f"To remember, θ must pass θmin\u00a0=\u00a0{least:.3g}."
    )


@lru_cache(maxsize=256)
def theory_notes(parameters: Parameters, unfit: str | None = None) -> TheoryNotes:
    """What the paper predicts for these settings, had they held from the start."""
    notes = TheoryNotes(
        caveat="",
        onset="",
        least_share="",
        topics="",
        t_star=None,
        topic_ties=None,
        topic_level=None,
    )
    parameters = parameters.replace(frozen=False, news_on=True)
    strongest = parameters.i0 * max(parameters.per_item("strengths"))
    if parameters.n_topics > 1 and parameters.network_kind == "everyone":
        _add_topics(notes, parameters)
    elif unfit:
        notes["caveat"] = f"The paper's theory is off: {unfit}."
    elif strongest < HALF_AGREEMENT:
        notes["caveat"] = f"The paper's theory does not apply below I₀ = {HALF_AGREEMENT}."
        if strongest != parameters.i0:
            notes["caveat"] += f" No item is stronger than {strongest:.3g}."
        notes["least_share"] = "No θmin at this I₀."
    else:
        if strongest < 2 or parameters.delta0 < 10:
            notes["caveat"] = "The dashed theory is rough here: it has opinions snap to the news."
        elif parameters.pattern_kind == "pictures" and parameters.n_patterns > 1:
            notes["caveat"] = "The paper's theory takes the pictures for unrelated items."
        _add_onset(notes, parameters.replace(pattern_kind="random"))
    return notes
