"""What to try next. Each hint is a button, chosen afresh for every frame, so it is never stale."""

import math
from typing import Any, NotRequired, TypeAlias, TypedDict
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import erf

from ...core import theory
from ...core.kernels.compiler import F64
from ...core.live.pushes import is_push
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.model.parameters import SLIDERS, Parameters
from ...core.model.simulation import is_reminding
from ...core.scenarios.class_society import is_class
from ...core.scenarios.presets import presets
from ...core.theory.paper import misfit, recall_margin
from ...core.theory.topics import topic_misfit
from .network_notes import halves_differ, held_by_halves
from .outcomes import is_airing, named
from .table_notes import is_table

_WELL_MIXED = {"communities": 0.4, "neighbours": 0.7}
# Chance likeness between items upsets one that is only just past the threshold.
_FIRM = 1.45
_MOST_RIVALRY = 1.5
_FULL = 0.85  # of the ties; pictures overlap, and need more learning than random items
_MARGIN = 1.1  # for the noise that a rehearsal leaves out
_STRONGEST = 20  # the end of the slider for J0
_LOWER_THE_PRESSURE = "Lower the social pressure, and see where the memory fails."
_NOTICEABLE = 0.1  # the share of people who change sides

Endings: TypeAlias = dict[int, F64]
"""By item, the opinions that a sample is left with after its spike."""

_rehearsed: WeakKeyDictionary[Run, tuple[int, tuple[Endings, Endings]]] = WeakKeyDictionary()


class Hint(TypedDict):
    text: str
    label: NotRequired[str]
    # What the button does; see `Controller.on_hint`.
    changes: NotRequired[dict[str, Any]]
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
    least = max(_FIRM * run.threshold, max(memory) / _MOST_RIVALRY)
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
        pictures = run.parameters.pattern_kind == "pictures"
        text = "Scribble a part of a picture on the people, or" if pictures else ""
        return Hint(text=text, label=label, item=following + 1)
    if under_pressure and run.parameters.j0 <= _STRONGEST / 2:
        return Hint(
            text="These items are so alike that they blur into one.",
            label="Double the social pressure",
            changes={"j0": 2 * run.parameters.j0},
        )
    if len(m) > 1:
        return Hint(text="No other item would last on these ties. Fewer or less alike ones would.")
    return Hint(text=_LOWER_THE_PRESSURE)


def _of_topics(run: Run) -> Hint:
    parameters = run.parameters
    if not parameters.j0 or topic_misfit(parameters) or not len(run.latest.t):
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
    m, given = run.latest.m[-1], sum(bool(e.cue) and not is_push(e.cue) for e in run.past_events)
    item = min(range(len(m)), key=lambda item: (m[item] > 0.8, (item - given) % len(m)))
    label = f"Remind a third of the people: {named(run, item)}"
    return Hint(text="", label=label, item=item + 1, part="third")


def _on_network(run: Run) -> Hint:
    parameters, held = run.parameters, held_by_halves(run)
    apart, scripted = halves_differ(run), any(e.cue for e in run.script)
    if scripted and (run.player.done < len(run.script) or is_reminding(run.simulation)):
        return Hint(text="")
    if apart and parameters.mixing < (more := _WELL_MIXED[parameters.network_kind]):
        if not scripted:
            return Hint(
                text="Would more contacts between them end it? Under More, raise the mixing."
            )
        label = f"Start again with a mixing of {more}"
        return _offer("Would more contacts between them end it?", label, mixing=more)
    if scripted and parameters.network_kind == "communities":
        nearest = {"network_kind": "neighbours", "n_contacts": 12, "mixing": 0}
        return _offer("What if people know only those next to them?", "Try neighbours", **nearest)
    item = (int(run.latest.m[-1].argmax()) + 1) % parameters.n_patterns
    if not held:
        return Hint(text="", label=f"Remind them of {named(run, item)}", item=item + 1)
    part, who = (
        ("top", "one community")
        if parameters.network_kind == "communities"
        else ("left", "the left half")
    )
    return Hint(text="", label=f"Remind {who} of {named(run, item)}", item=item + 1, part=part)


def _offer(text: str, label: str, **changes: Any) -> Hint:
    return Hint(text=text, label=label, changes=changes)


def _two_largest_weights(run: Run) -> tuple[float, float]:
    stored = np.sort(run.latest.stored[-1])[::-1] if len(run.latest.t) else np.zeros(1)
    return stored[0], stored[:2][-1]


def _more_pressure(run: Run) -> Hint | None:
    """If the slider's range is enough for the ties as they are."""
    (best, second), needed = _two_largest_weights(run), 1.1 * _FIRM * run.threshold
    if second * _MOST_RIVALRY <= best or second * _STRONGEST <= needed:
        return None
    text = "The ties pull too weakly to keep an item firmly."
    return _offer(text, "Raise the social pressure", j0=math.ceil(needed / second))


def _without_learning(run: Run) -> Hint:
    """One press brings back all that learning needs, unless no learning would be enough."""
    parameters, usual = run.parameters, Parameters().as_dict()
    too_weak = parameters.j0 < _FIRM * run.threshold * parameters.n_patterns
    if too_weak and (offer := _more_pressure(run)):
        return offer
    changes = {name: usual[name] for name in ("i0", "theta") if not getattr(parameters, name)}
    changes |= {} if any(parameters.per_item("strengths")) else {"strengths": ()}
    text = "The ties need more news before they can bring an item back."
    return _offer(text, "Let them hear the news and learn", **changes, news_on=True, frozen=False)


def _towards_memory(run: Run) -> Hint:
    """The first thing that keeps these ties from holding items firmly."""
    parameters, usual = run.parameters, Parameters()
    p, gamma = parameters.n_patterns, parameters.gamma
    firm = _FIRM * run.threshold
    heard = parameters.i0 * max(parameters.per_item("strengths"))
    promising = parameters.j0 > firm * p and (misfit(parameters) or recall_margin(parameters) > 1)
    if run.preset and run.time < presets()[run.preset].duration:
        return Hint(text="Keep watching, or move a slider at any time.")
    if heard < 1 and parameters.i0 < usual.i0:
        return _offer("The news is too faint to move people far.", "Make it stronger", i0=usual.i0)
    if p > 1 and gamma * parameters.delta0 * p > 1:
        slower = float(f"{max(1e-6, 0.3 / (parameters.delta0 * p)):.1g}")
        text = "The ties forget most of an item before it comes round again."
        return _offer(text, "Make them forget more slowly", gamma=slower)
    if run.time < (4 if promising else 0.5) / gamma and parameters.j0 > firm:
        return Hint(text=f"The ties are still forming. They take some {1 / gamma:,.0f} time units.")
    if offer := _more_pressure(run):
        return offer
    names = (*SLIDERS, "noise_variance", "order", "frequencies", "strengths")
    changes = {n: getattr(usual, n) for n in names if getattr(usual, n) != getattr(parameters, n)}
    text = "So far, these settings have left no firm memory" + (" of two items." if p > 1 else ".")
    return _offer(text, "Use the usual settings", **changes) if changes else Hint(text=text)


def hint(session: Session) -> Hint:
    run, parameters = session.run, session.run.parameters
    airing, pictures = is_airing(parameters), parameters.pattern_kind == "pictures"
    learning = airing and not parameters.frozen
    if session.testing_recall:
        return Hint(text="Moving a slider or giving a reminder now calls the test off.")
    if run.player.done < len(run.player.events) and (learning or not run.start.items):
        if is_class(run.start):
            done = f"{min(1, run.time / run.player.events[-1].at):.0%}"
            return Hint(text=f"Those who answered alike grow close: {done} done. Speed hurries it.")
        if is_table(run):
            return Hint(
                text="The questions take turns in the news. Then it stops, and camps may stay."
            )
        if run.ink_level:
            return Hint(text="The ties are learning your pictures. Then the news stops.")
        return Hint(text="This scenario has more to come. Keep watching.")
    if parameters.n_topics > 1:
        return _of_topics(run)
    if session.debate:
        return Hint(text="How many must speak against their own side to turn the rest?")
    if is_class(run.start):
        return _for_class(run)
    on_the_way = pictures and run.preset and not run.network
    if on_the_way and (filled := np.nansum(run.latest.weights[-1:])) < _FULL:
        return Hint(text=f"The ties are learning the pictures: {filled / _FULL:.0%} of the way.")
    if len(_firm_items(run)) < min(2, parameters.n_patterns):
        return _towards_memory(run) if learning else _without_learning(run)
    if airing:
        text, label = "Will they remember without the news?", "Stop the news and freeze the ties"
        return _offer(text, label, news_on=False, frozen=True)
    if not parameters.frozen and parameters.n_patterns > 1:
        text = "While ties go on learning, the item that people hold crowds the others out."
        return _offer(text, "Freeze the ties", news_on=False, frozen=True)
    if run.network and parameters.frozen:
        return _on_network(run)
    return _reminder(run) if parameters.frozen else Hint(text=_LOWER_THE_PRESSURE)
