"""What the theories predict for the present settings, and where they do not apply."""

import math
from functools import lru_cache

from ...core import theory
from ...core.kernels.weights import HALF_AGREEMENT
from ...core.model.parameters import Parameters
from ...core.theory.paper import misfit
from ...core.theory.topics import topic_misfit

Notes = dict[str, str | float | None]


def _of_topics(parameters: Parameters) -> Notes:
    caveat = "The paper's theory has one topic only, and is not drawn."
    notes: Notes = {"caveat": caveat, "onset": "", "least_share": ""}
    if topic_misfit(parameters):
        text = "Our theory of topics is not drawn: it needs one item, always on air."
        return notes | {"topics": text}
    threshold, onset = theory.topic_threshold(parameters), theory.topic_onset(parameters)
    level = theory.topic_level(parameters)
    if math.isfinite(onset):
        text = f"J₀ is above {threshold:.2f}, so a fresh start splits soon after t = {onset:,.0f}."
        notes["t_star"] = onset
    else:
        kept = "but it keeps a split that has formed" if level else "and too low to keep a split"
        text = f"J₀ is below the {threshold:.2f} that splits silent topics, {kept}."
    critical = theory.critical_coupling(parameters.noise_variance)
    notes["topic_ties"] = critical / parameters.j0 if parameters.j0 else None
    return notes | {"topics": f"Theory: {text}", "topic_level": level}


@lru_cache(maxsize=256)
def theory_notes(parameters: Parameters, irregularity: str | None = None) -> Notes:
    """What the paper predicts for these settings, had they held from the start."""
    notes: Notes = dict.fromkeys(["t_star", "theta_min", "topic_ties", "topic_level"])
    notes |= {"caveat": "", "topics": ""}
    if parameters.n_topics > 1:
        return notes | _of_topics(parameters.replace(frozen=False, news_on=True))
    if irregularity:
        caveat = f"The paper's theory assumes unrelated items that all hear, but {irregularity}."
        return notes | {"caveat": caveat, "onset": "", "least_share": ""}
    strongest = parameters.i0 * max(parameters.per_item("strengths"))
    if strongest < HALF_AGREEMENT:
        caveat = f"The paper's theory does not apply below I₀ = {HALF_AGREEMENT}."
        if strongest != parameters.i0:
            caveat += f" No item is stronger than {strongest:.3g}."
        return notes | {"caveat": caveat, "onset": "", "least_share": "No θmin at this I₀."}
    if strongest < 2 or parameters.delta0 < 10:
        notes["caveat"] = "The dashed theory is rough here: it has opinions snap to the news."
    elif parameters.pattern_kind == "pictures" and parameters.n_patterns > 1:
        notes["caveat"] = "The paper's theory takes the pictures for unrelated items."
    parameters = parameters.replace(frozen=False, news_on=True, pattern_kind="random")
    if misfit(parameters):
        return notes | {"onset": "", "least_share": "No θmin or t* for uneven news."}

    onset, least = theory.t_star(parameters), theory.theta_min(parameters)
    if math.isinf(onset):
        notes["onset"] = "Theory: these settings never lead to recall."
    elif onset == 0:
        notes["onset"] = "Theory: these settings give recall in the first cycle (t* = 0)."
    else:
        notes["onset"] = f"Theory: a fresh start recalls in the cycle after t* ≈ {onset:,.0f}."
        notes["t_star"] = onset
    notes["theta_min"] = least
    notes["least_share"] = (
        "Theory: no θ is enough at this J₀."
        if least is None
        else f"To remember, θ must pass θmin\u00a0=\u00a0{least:.3g}."
    )
    return notes
