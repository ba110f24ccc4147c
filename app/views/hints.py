"""What to try next. Each hint is a button, chosen afresh for every frame, so it is never stale."""

from typing import NotRequired, TypeAlias, TypedDict
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import erf

from ...core import theory
from ...core.kernels.compiler import F64
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.scenarios.own_runs import is_class
from ...core.theory.topics import topic_misfit
from .outcomes import named

# Chance likeness between items upsets one that is only just past the threshold.
_FIRM = 1.45
_MOST_RIVALRY = 1.5
_FULL = 0.85  # of the ties; pictures overlap, and need more learning than random items
_MARGIN = 1.1  # for the noise that a rehearsal leaves out
_NOTICEABLE = 0.1  # the share of people who change sides

Endings: TypeAlias = dict[int, F64]
"""By item, the opinions that a sample is left with after its spike."""

_rehearsed: WeakKeyDictionary[Run, tuple[int, tuple[Endings, Endings]]] = WeakKeyDictionary()


class Hint(TypedDict):
    text: str
    label: NotRequired[str]
    # What the button does; see `Controller.on_hint`.
    changes: NotRequired[dict[str, float]]
    item: NotRequired[int]
    part: NotRequired[str]  # of the item; see `Controller.on_remind`


def _rehearse(run: Run, pressure: float) -> Endings:
    """The items that last after their spike, going by a sample's ties."""
    agents, parameters = run.heat_map_agents, run.parameters
    gain = pressure * parameters.n_agents / len(agents) / (1 + parameters.noise_variance) ** 0.5
    ties, items = gain / _MARGIN * run.simulation.couplings(agents), run.patterns[:, agents]
    opinions = items.astype(float)
    for _ in range(60):
        opinions = erf(opinions @ ties)
    kept = (opinions * items).sum(axis=1) > 0.8 * np.count_nonzero(items, axis=1)
    return {item: opinions[item] for item in np.flatnonzero(kept).tolist()}


def _lasting(run: Run) -> tuple[Endings, Endings]:
    """On frozen ties: as they are, and at twice the pressure."""
    if run not in _rehearsed or _rehearsed[run][0] != run.revision:
        _rehearsed[run] = run.revision, (_rehearse(run, 1), _rehearse(run, 2))
    return _rehearsed[run][1]


def _firm_items(run: Run) -> list[int]:
    memory = run.memory
    threshold = theory.critical_coupling(run.parameters.noise_variance)
    least = max(_FIRM * threshold, max(memory) / _MOST_RIVALRY)
    return [item for item, strength in enumerate(memory) if strength > least]


def _reminder(run: Run) -> Hint:
    spike, m = run.simulation.active_spike, run.latest.m[-1]
    held = spike.item if spike else int(np.argmax(m)) if m.max() > 0.8 else None
    now = run.simulation.opinions[run.heat_map_agents]

    def elsewhere(endings: Endings) -> set[int]:
        """Several items may lead to the one divide that is held already."""
        stay = {k for k, end in endings.items() if np.mean(end * now > 0) > 1 - _NOTICEABLE}
        return endings.keys() - stay - {held}

    others, under_pressure = map(elsewhere, _lasting(run))
    if others:
        following = min(others, key=lambda item: (item - (held or 0)) % len(m))
        label = f"Remind them of {named(run, following)}"
        return Hint(text="A spike is a short reminder.", label=label, item=following + 1)
    if under_pressure and run.parameters.j0 <= 10:
        return Hint(
            text="These items are so alike that they blur into one.",
            label="Double the social pressure",
            changes={"j0": 2 * run.parameters.j0},
        )
    if held is None or len(m) > 1:
        return Hint(text="No other item would last on these ties. Fewer or less alike ones would.")
    return Hint(text="Lower the social pressure, and see where the memory fails.")


def _of_topics(run: Run) -> Hint:
    parameters = run.parameters
    if topic_misfit(parameters) or not len(run.latest.t):
        return Hint(text=f"All {parameters.n_topics} topics share one set of ties.")
    threshold = theory.topic_threshold(parameters)
    lower = parameters.replace(j0=round(0.86 * threshold, 1))
    if run.latest.alignment[-1] < 0.4:
        return Hint(text="Only one topic is in the news. Will people split on the others?")
    if run.latest.ties[-1] < 0.8:
        return Hint(text="Now every topic feeds the same ties, and they grow faster.")
    if parameters.j0 > threshold and theory.topic_level(lower) > 0.9:
        return Hint(
            text=f"It took a pressure above {threshold:.2f} to split them.",
            label=f"Lower it to {lower.j0:g}",
            changes={"j0": lower.j0},
        )
    return Hint(text="Lower the social pressure further, and see where the split gives way.")


def _for_class(run: Run) -> Hint:
    """The statements in turn, without one that the class holds already."""
    m, given = run.latest.m[-1], sum(bool(event.cue) for event in run.past_events)
    item = min(range(len(m)), key=lambda item: (m[item] > 0.8, (item - given) % len(m)))
    label = f"Remind a third of the people: {named(run, item)}"
    return Hint(text="", label=label, item=item + 1, part="third")


def hint(session: Session) -> Hint:
    run, parameters = session.run, session.run.parameters
    if session.testing_recall:
        return Hint(text="Moving a slider or giving a spike now calls the test off.")
    if run.player.done < len(run.player.events):
        if is_class(run.start):
            return Hint(
                text="Each mark is a person. Those who answered alike come to trust each other."
            )
        return Hint(text="This scenario has more to come. Keep watching.")
    if parameters.n_topics > 1:
        return _of_topics(run)
    if is_class(run.start):
        return _for_class(run)
    filled = run.latest.weights[-1:].sum()
    learning = parameters.news_on and not parameters.frozen
    if learning and parameters.pattern_kind == "pictures" and run.untouched and filled < _FULL:
        return Hint(text=f"The ties are learning the pictures: {filled / _FULL:.0%} of the way.")
    firm = _firm_items(run)
    enough = len(firm) >= min(2, parameters.n_patterns)
    if not enough and (parameters.frozen or not parameters.news_on):
        return Hint(
            text="The ties need more news before they can bring an item back.",
            label="Let them hear the news and learn",
            changes={"news_on": True, "frozen": False},
        )
    if not enough and run.untouched:
        return Hint(
            text=f"{parameters.n_agents:,} people hear the news, and those who agree come to "
            "trust each other. Will they remember it?"
        )
    if not enough:
        return Hint(text="More social pressure, or more time on air, makes a stronger memory.")
    if parameters.news_on or not parameters.frozen:
        return Hint(
            text="Will they remember without the news?"
            if parameters.news_on
            else "While ties go on learning, one item crowds the others out.",
            label="Stop the news and freeze the ties" if parameters.news_on else "Freeze the ties",
            changes={"news_on": False, "frozen": True},
        )
    return _reminder(run)
