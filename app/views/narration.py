"""The page's sentences, derived from the state."""

from functools import lru_cache

import numpy as np

from ...core.experiments.recall import RECALLED
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.model.engines import TOLERANCE
from ...core.model.parameters import Parameters
from ...core.model.simulation import Simulation, is_reminding, network_of
from ...core.scenarios.class_society import is_class
from ...core.scenarios.ineffective import ineffective_causes
from .class_notes import camps, of_debate
from .network_notes import of_halves
from .outcomes import (
    SECONDS_TO_READ,
    capital,
    is_airing,
    isolated,
    learnt,
    merged,
    named,
    numbered,
    outcome,
)
from .table_notes import divide, is_table


def _listed(run: Run, items: list[int]) -> str:
    if len(items) == 1:
        return named(run, items[0])
    if len(items) > 4 or sum(len(run.names[item]) for item in items) > 50:
        return f"{len(items)} items"
    *first, last = (numbered(run, item) for item in items)
    return f"items {', '.join(first)} and {last}"


def _in_silence(run: Run) -> str:
    m = run.latest.m[-1]
    nearest = int(np.abs(m).argmax())
    quiet = "No item is on air" if run.parameters.news_on else "The news is off"
    if abs(m[nearest]) < RECALLED:
        return f"{quiet}, and the society holds no item."
    held = named(run, nearest) if m[nearest] > 0 else f"the opposite of {named(run, nearest)}"
    if nearest not in learnt(run):
        return f"{quiet}. The ties are too weak, so far, to keep {held} from fading."
    if count := merged(run):
        return f"{quiet}, and the society holds one divide, close to {count} of the items."
    if (np.abs(m) > RECALLED).sum() > 1 and abs(m[nearest]) < 0.8:
        return f"{quiet}, and the society holds a mixture of items."
    return f"{quiet}, yet the society still holds {held}."


def _over_cycles(run: Run) -> str:
    """For news that changes faster than a sentence can be read."""
    if run.irregularity or run.ink_level:  # each may pass the threshold, yet all blur into one
        trust = "" if run.parameters.frozen else ", and those who agree come to trust each other"
        return f"The items come round in turn{trust}."
    items, parameters = learnt(run), run.parameters
    favoured = len(set(parameters.strengths)) > 1 or len(set(parameters.frequencies)) > 1
    if 0 < len(items) < parameters.n_patterns and not favoured and not parameters.frozen:
        # Which ones they are may change with every slot.
        return "The society has learnt some of the items: its ties can hold those without news."
    if items:
        them = "them" if len(items) > 1 else "it"
        return (
            f"The society has learnt {_listed(run, items)}: its ties can hold {them} without news."
        )
    return "The news comes and goes. The ties are too weak, so far, to hold an item without it."


def of_topics(run: Run) -> str:
    silent = run.parameters.news_topics < run.parameters.n_topics
    if run.latest.alignment[-1] < RECALLED:
        return "The topics do not line up" + (": the silent ones divide nobody." if silent else ".")
    return "The topics line up: the same sides " + (
        "face each other on topics that were never in the news." if silent else "meet on each."
    )


def sentence(session: Session) -> str:
    run = session.run
    parameters, latest = run.parameters, run.latest
    if session.error:
        return "The simulation stopped with an error. Restart to go on."
    if not len(latest.t):
        return "A new society: no ties yet, and no opinions."
    if session.testing_recall:
        return "Recall test: ties are frozen, and each item gets a reminder and then silence."
    spike, on_air = run.simulation.active_spike, run.simulation.on_air
    airing = is_airing(parameters)
    hurried = session.playing and parameters.delta0 / session.speed < SECONDS_TO_READ
    if spike and on_air is not None:
        kind = "distorted reminder" if spike.distortion else "reminder"
        text = f"A {kind} of {named(run, spike.item)} replaces the news."
    elif run.network and on_air is None and not airing:
        text = (
            "Some are being reminded."
            if is_reminding(run.simulation)
            else of_halves(run) or _in_silence(run)
        )
    elif result := of_debate(session) or outcome(session, airing):
        text = result
    elif on_air is not None and is_class(run.start):
        text = f"On air: “{isolated(run.names[on_air])}”"
    elif parameters.n_topics > 1:
        text = of_topics(run)
    elif airing and hurried and (parameters.n_patterns > 1 or parameters.theta < 1):
        text = _over_cycles(run)
    elif on_air is None and parameters.frozen and is_table(run) and not is_class(run.start):
        return divide(run)
    elif on_air is None:
        text = _in_silence(run)
    elif not latest.signal[-1, on_air]:
        text = f"{capital(named(run, on_air))} is just coming on air."
    elif latest.m[-1, on_air] > RECALLED:
        text = f"{capital(named(run, on_air))} is on air, and the society follows it."
    else:
        text = f"{capital(named(run, on_air))} is on air, but the society has not taken it up."
    return f"{text} Ties are frozen." if parameters.frozen else text


def share_with_group(run: Run) -> float | None:
    """How far the present divide is that of the groups, which the model is never told."""
    if run.groups is None:
        return None
    opinions, members = run.simulation.opinions[run.groups >= 0], run.groups[run.groups >= 0]
    sides = np.array([np.bincount(members, side) for side in (opinions > 0, opinions < 0)])
    if len(set(sides.argmax(axis=0))) < 2 or np.abs(opinions).mean() < RECALLED:
        return None
    return float(sides.max(axis=0).sum() / len(members))


def group_note(run: Run) -> str:
    if is_class(run.start):
        return camps(run)
    if run.groups is None or not len(run.latest.t):
        return ""
    if share := share_with_group(run):
        return f"{share:.0%} side with most of their own group."
    return "Opinions do not divide the groups."


@lru_cache(maxsize=256)
def ineffective_notes(parameters: Parameters) -> dict[str, str]:
    """For the controls that do nothing just now."""
    causes = ineffective_causes({name: {value} for name, value in parameters.as_dict().items()})
    return {name: f"No effect while {cause}." for name, cause in causes.items()}


def engine_note(simulation: Simulation) -> str:
    people = f"{simulation.parameters.n_agents:,} people"
    if network := network_of(simulation):
        return f"{people} with {network.reach - 1:.1f} contacts on average, network engine"
    if simulation.rank is None:
        return f"{people}, {simulation.engine} engine"
    return f"{people}, low-rank engine (rank {simulation.rank})"


def engine_warning(simulation: Simulation) -> str:
    if simulation.discarded <= TOLERANCE:
        return ""
    return (
        f"The low-rank engine's error bound, {simulation.discarded:.2g}, is past its tolerance of "
        f"{TOLERANCE}. Lower the noise or the number of people."
    )
