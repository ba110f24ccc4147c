"""The parts of a packet that are made afresh from the session."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...core import theory
from ...core.kernels.compiler import F64, I8, I64
from ...core.live.run import Run
from ...core.live.runner import Progress
from ...core.live.session import Session
from ...core.model.doubts import PARTED, has_parted
from ...core.model.pictures import grid_side
from ...core.model.simulation import is_reminding, reach_of, theory_misfit, ties_of
from ...core.scenarios.class_society import room_of
from ...core.scenarios.drawings import block_means
from ...core.scenarios.links import to_query
from ..protocol.packet import NOBODY, Contacts, Image, Society, State, as_image
from ..views import narration
from ..views.charts import json_ready
from ..views.class_notes import findings
from ..views.hints import hint
from ..views.network_notes import network_levels
from ..views.questions import QUESTIONS, THEORY_FAILS, answer, theory_fails_at
from ..views.theory_notes import theory_notes

MAX_GRID_SIDE = 128

_WEAK_REMINDER = "A reminder was too weak to move people. Raise the news strength, and retry."


@lru_cache(maxsize=32)
def _places(n_agents: int, widest: int) -> I64:
    """Who stands on the square, row by row. A large society is subsampled."""
    side = grid_side(n_agents)
    shown = np.arange(min(side, widest)) * side // min(side, widest)
    return (shown[:, None] * side + shown).ravel()


@lru_cache(maxsize=32)
def _below_diagonal(side: int) -> NDArray[np.bool_]:
    return np.tri(side, k=-1, dtype=bool)


def _on_grid(values: F64 | I8, widest: int = MAX_GRID_SIDE) -> Image:
    places = _places(len(values), widest)
    image = as_image(values.take(places, mode="clip"))
    image[places >= len(values)] = NOBODY
    return image


def _as_shown(run: Run, values: F64 | I8) -> F64 | I8:
    """A woven drawing shows in the means of its blocks."""
    return np.clip(block_means(values) / run.ink_level, -1, 1) if run.ink_level else values


def opinions(run: Run, widest: int = MAX_GRID_SIDE) -> Image:
    return _on_grid(_as_shown(run, run.simulation.opinions), widest)


def ties_of_person(run: Run, place: int | None) -> Image | None:
    """As `opinions`: how far the person at a place in that picture trusts each of the others."""
    people = _places(run.parameters.n_agents, MAX_GRID_SIDE)
    if place is None or not 0 <= place < len(people) or people[place] >= run.parameters.n_agents:
        return None
    return _on_grid(np.clip(ties_of(run.simulation, people[place]), -1, 1))


def sample(run: Run) -> Image:
    return as_image(run.simulation.opinions[run.heat_map_agents])


def topics(run: Run) -> Image:
    return as_image(run.simulation.opinions_by_topic[:, run.heat_map_agents].ravel())


def heat_map(run: Run) -> Image:
    """K, with agents in order of faction."""
    ties = run.simulation.couplings(run.heat_map_agents)
    scale = reach_of(run.simulation) / (run.parameters.j0 or 1)
    return as_image(np.clip(scale * ties[_below_diagonal(len(ties))], -1, 1))


def _contacts(run: Run) -> Contacts | None:
    if not run.contacts:
        return None
    x, y = run.contacts.places.T.round(3).tolist()
    return Contacts(x=x, y=y, pairs=run.contacts.pairs.tolist())


def society(run: Run) -> Society:
    return Society(
        title=run.start.title,
        woven=bool(run.ink_level),
        query="" if room_of(run.start) else to_query(run.start),
        of_room=bool(room_of(run.start)),
        items=[_on_grid(_as_shown(run, item)) for item in run.patterns],
        names=run.names,
        own=run.start.items is not None,
        irregular=bool(run.irregularity) and not run.network,
        credit=run.start.items.credit if run.start.items else "",
        group_names=run.group_names,
        groups=[] if run.groups is None else run.groups[run.heat_map_agents].tolist(),
        hopfield_norm=run.network.hebbian_norm(run.patterns) / len(run.patterns)
        if run.network
        else theory.hopfield_norm(run.patterns),
        contacts=_contacts(run),
    )


def state(session: Session, progress: Progress, overlays: tuple[str, ...]) -> State:
    run, simulation, test = session.run, session.run.simulation, session.recall_test
    preset = run.preset
    settings = run.parameters.as_dict() | {"seed": run.start.seed, "speed": session.speed}
    settings |= {f"spike_{name}": value for name, value in session.spike_settings.items()}
    return State(
        applied=progress.applied,
        preset=preset,
        question=QUESTIONS[preset].text if preset else "",
        answer=answer(session),
        theory_fails_at=theory_fails_at(run) if preset == THEORY_FAILS else None,
        time=run.time,
        playing=session.playing and not session.error,
        speed_reached=round(progress.speed_reached, 1),
        settings=settings,
        on_air=simulation.on_air,
        reminding=is_reminding(simulation),
        memory=[round(memory, 4) or 0.0 for memory in run.memory],
        threshold=run.threshold,
        network_levels=network_levels(run),
        sentence=narration.sentence(session),
        hint=hint(session),
        theory=theory_notes(run.parameters, theory_misfit(simulation)),
        ineffective=narration.ineffective_notes(run.parameters),
        group_note=narration.group_note(run),
        findings=findings(session),
        engine=narration.engine_note(simulation),
        engine_warning=narration.engine_warning(simulation),
        theory_off=simulation.theory_off,
        mean_field_off=simulation.mean_field_off,
        mean_field_doubt=PARTED if "mean_field" in overlays and has_parted(run.latest) else "",
        recall_note=_WEAK_REMINDER if test and test.too_weak else "",
        recall=json_ready(test.result._asdict()) if test else None,
        replay=session.replay.progress if session.replay else None,
        error=session.error,
    )
