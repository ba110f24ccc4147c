"""The page's sentences, derived from the state."""

import math
from functools import lru_cache

import numpy as np

from ...core import theory
from ...core.experiments.recall import RECALLED
from ...core.kernels.weights import HALF_AGREEMENT
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.model.engines import TOLERANCE
from ...core.model.news import Spike
from ...core.model.parameters import Parameters
from ...core.model.simulation import Simulation
from ...core.scenarios.idle import idle_causes
from ...core.theory.paper import misfit

_SECONDS_TO_READ = 2.5


def _items(numbers: list[int]) -> str:
    if len(numbers) == 1:
        return f"item {numbers[0]}"
    if len(numbers) > 4:
        return f"{len(numbers)} items"
    return f"items {', '.join(map(str, numbers[:-1]))} and {numbers[-1]}"


def _learnt(session: Session) -> list[int]:
    threshold = theory.critical_coupling(session.run.parameters.noise_variance)
    return [item for item, memory in enumerate(session.run.memory, 1) if memory > threshold]


def _latest_spike(run: Run) -> tuple[float, Spike] | None:
    """With its time, unless the news has been switched since."""
    for event in reversed(run.player.events[max(0, run.player.done - 200) : run.player.done]):
        if event.spike:
            return event.at, event.spike
        if "news_on" in event.set:
            break
    return None


def _why_it_failed(session: Session, spike: Spike) -> str:
    run, item, learnt = session.run, spike.item + 1, _learnt(session)
    rival = int(np.abs(run.latest.m[-1]).argmax()) + 1
    has_rival = rival in learnt and abs(run.latest.m[-1, rival - 1]) > RECALLED
    if item not in learnt and has_rival and run.memory[rival - 1] > 2 * run.memory[item - 1]:
        return f"item {rival} has crowded it out of the ties"
    if item not in learnt:
        return "the ties hold it too weakly"
    if spike.distortion >= 0.4:
        return "too many people heard it backwards"
    if has_rival and spike.strength * -math.expm1(-spike.duration) < 2 * run.memory[rival - 1]:
        return f"the spike was too weak to move people from item {rival}"
    if has_rival:
        return f"the ties pull harder towards item {rival}"
    return "the spike was too weak, or the ties only just hold it"


def _after_spike(session: Session, airing: bool) -> str | None:
    """Why the latest spike has left no trace, if so."""
    run = session.run
    if not (latest := _latest_spike(run)):
        return None
    at, spike = latest
    item, m = spike.item + 1, run.latest.m[-1]
    if airing:
        fresh = run.time - at - spike.duration < 2 * _SECONDS_TO_READ * session.speed
        drowned = fresh and m[spike.item] < RECALLED
        return (
            f"The spike of item {item} is over, and the news has taken over." if drowned else None
        )
    if m[spike.item] > RECALLED or m[spike.item] < -0.8:
        return None
    return f"Item {item} did not last: {_why_it_failed(session, spike)}."


def _in_silence(session: Session) -> str:
    m = session.run.latest.m[-1]
    nearest = int(np.abs(m).argmax())
    quiet = "No item is on air" if session.run.parameters.news_on else "The news is off"
    if abs(m[nearest]) < RECALLED:
        return f"{quiet}, and the society holds no item."
    held = f"item {nearest + 1}" if m[nearest] > 0 else f"the opposite of item {nearest + 1}"
    if nearest + 1 not in _learnt(session):
        return f"{quiet}. The ties are too weak, so far, to keep {held} from fading."
    if (np.abs(m) > RECALLED).sum() > 1 and abs(m[nearest]) < 0.8:
        return f"{quiet}, and the society holds a mixture of items."
    return f"{quiet}, yet the society still holds {held}."


def _over_cycles(session: Session) -> str:
    """For news that changes faster than a sentence can be read."""
    if learnt := _learnt(session):
        them = "them" if len(learnt) > 1 else "it"
        return f"The society has learnt {_items(learnt)}: its ties can hold {them} without news."
    return "The news comes and goes. The ties are too weak to hold an item without it."


def sentence(session: Session) -> str:
    parameters, latest = session.run.parameters, session.run.latest
    if session.error:
        return "The simulation stopped with an error. Restart to go on."
    if not len(latest.t):
        return "A new society: no ties yet, and no opinions."
    if session.testing_recall:
        return "Recall test: ties are frozen, and each item gets a spike and then silence."
    spike, on_air = session.run.simulation.active_spike, session.run.simulation.on_air
    airing = parameters.news_on and parameters.theta > 0 and parameters.i0 > 0
    hurried = session.playing and parameters.delta0 / session.speed < _SECONDS_TO_READ
    if spike and on_air is not None:
        kind = "distorted spike" if spike.distortion else "spike"
        text = f"A {kind} of item {spike.item + 1} replaces the news."
    elif outcome := _after_spike(session, airing):
        text = outcome
    elif airing and hurried and (parameters.n_patterns > 1 or parameters.theta < 1):
        text = _over_cycles(session)
    elif on_air is None:
        text = _in_silence(session)
    elif not latest.signal[-1, on_air]:
        text = f"Item {on_air + 1} is just coming on air."
    elif latest.m[-1, on_air] > RECALLED:
        text = f"Item {on_air + 1} is on air, and the society follows it."
    else:
        text = f"Item {on_air + 1} is on air, but the society has not taken it up."
    return f"{text} Ties are frozen." if parameters.frozen else text


@lru_cache(maxsize=256)
def theory_notes(parameters: Parameters) -> dict[str, str | float | None]:
    """What the paper predicts for these settings, had they held from the start."""
    notes: dict[str, str | float | None] = {"t_star": None, "theta_min": None, "caveat": ""}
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
        else f"Theory: θ must pass θmin = {least:.3g}."
    )
    return notes


@lru_cache(maxsize=256)
def idle_notes(parameters: Parameters) -> dict[str, str]:
    """For the controls that do nothing just now."""
    causes = idle_causes({name: {value} for name, value in parameters.as_dict().items()})
    return {
        name: f"No effect while {cause.replace('i0', 'I₀').replace('theta', 'θ')}."
        for name, cause in causes.items()
    }


def engine_note(simulation: Simulation) -> str:
    people = f"{simulation.parameters.n_agents:,} people"
    if simulation.rank is None:
        return f"{people}, exact engine"
    return f"{people}, low-rank engine (rank {simulation.rank})"


def engine_warning(simulation: Simulation) -> str:
    if simulation.discarded <= TOLERANCE:
        return ""
    return (
        f"The low-rank engine's error bound, {simulation.discarded:.2g}, is past its tolerance of "
        f"{TOLERANCE}. Lower the noise or the number of people."
    )
