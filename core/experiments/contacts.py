"""Memory on a network: its threshold and level, and the mixing that ends an echo chamber."""

from functools import partial

import numpy as np

from .. import theory
from ..model.cost import work_per_time
from ..model.parameters import Parameters
from ..model.simulation import Simulation, run_quietly
from .checks import CLOSE, Measured, follows
from .findings import (
    Chart,
    Experiment,
    Findings,
    Job,
    Tables,
    grouped,
    where,
    with_our_theory,
)
from .recall import Pause

_TRAINING, _HOLD, _AVERAGE = 60, 150, 50

_ONE_ITEM = Parameters(n_agents=1000, n_patterns=1, theta=1, gamma=0.1, i0=20)
_KINDS = "random", "hubs"
_RATIOS = 3, 2, 1.5, 1.3, 1.1, 0.9  # of J0 w to the threshold
_FADED = 0.05

# The theory is for equal weights, and even 1% between them ends an echo chamber early. So the
# ties hardly forget, and start to learn only once the news has gone round.
_TWO_COMMUNITIES = Parameters(
    n_agents=1024, network_kind="communities", j0=0, gamma=5e-5, i0=20, delta0=10, theta=1
)
_COUPLING = 2  # J0 w
_MIXINGS = 0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3
_APART = 0.3
_HALVINGS = 4
_VERY_MANY = 400  # contacts


def _train(simulation: Simulation) -> float:
    """Returns the mean weight w that the frozen ties give an item."""
    weight = run_quietly(simulation, _TRAINING).stored[-1].mean()
    simulation.update(frozen=True, news_on=False)
    return float(weight)


def _levels(kind: int, seed: int, pause: Pause) -> Tables:
    simulation = Simulation(_ONE_ITEM.replace(network_kind=_KINDS[kind]), seed)
    weight, threshold = _train(simulation), theory.network_threshold(simulation)

    def level(coupling: float) -> float:
        pause()
        simulation.update(j0=coupling / weight)
        simulation.spike(0)
        return float(run_quietly(simulation, 2 * _HOLD).m[-_HOLD:].mean())

    label, levels = {"kind": kind, "seed": seed}, []
    for ratio in _RATIOS:
        predicted = float(theory.network_level(simulation, ratio * threshold))
        found = {"simulation": level(ratio * threshold), "theory": predicted}
        levels.append(label | {"ratio": ratio} | found)
    low, high = 0.0, 2.0  # the same for any network, so that the theory does not guide the search
    for _ in range(8):
        middle = (low + high) / 2
        low, high = (low, middle) if abs(level(middle)) > _FADED else (middle, high)
    least = label | {"simulation": (low + high) / 2, "theory": threshold}
    return {"levels": levels, "societies": [least]}


def _summarise_levels(tables: Tables) -> Findings:
    series, checks = [], []
    for kind, name in enumerate(_KINDS):
        rows = where(tables["levels"], kind=kind)
        series += with_our_theory(name, rows, "ratio")
        least = Measured.against_our_theory(where(tables["societies"], kind=kind))
        points = {x: Measured.against_our_theory(at) for x, at in grouped(rows, "ratio").items()}
        checks += [
            least.matches_theory(f"Least J₀w that holds an item, {name}", "as our theory"),
            follows(f"Level of m, {name}", "as our theory", "J₀w/threshold", points),
        ]
    return Findings([Chart("J₀w over its threshold", "m", series, our_theory=True)], checks)


def levels_on_networks(societies: int) -> Experiment:
    seeds = range(1, societies + 1)
    jobs: list[Job] = [partial(_levels, k, seed) for seed in seeds for k in range(len(_KINDS))]
    method = (
        f"{_ONE_ITEM.n_agents:,} people with {_ONE_ITEM.n_contacts} contacts learn one item, and "
        f"the ties are frozen. At each J₀ they are reminded of it, and m is averaged from {_HOLD} "
        f"to {2 * _HOLD} time units later. It counts as held above {_FADED}. {societies} societies."
    )
    each = (len(_RATIOS) + 8) * 2 * _HOLD * work_per_time(_ONE_ITEM.replace(network_kind="hubs"))
    return Experiment("Memory on a network", method, jobs, _summarise_levels, len(jobs) * each)


def _difference(contacts: int, mixing: float, seed: int, pause: Pause) -> float:
    """1 if each community holds its own item, and 0 if they hold the same."""
    people = np.arange(_TWO_COMMUNITIES.n_agents)
    items, first = 1 - 2 * (people >> np.arange(3)[:, None] & 1), people < len(people) // 2
    parameters = _TWO_COMMUNITIES.replace(n_contacts=contacts, mixing=mixing)
    simulation = Simulation(parameters, seed, patterns=items)
    simulation.update(frozen=True)
    run_quietly(simulation, parameters.n_patterns * parameters.delta0)
    simulation.update(frozen=False)
    simulation.update(j0=_COUPLING / _train(simulation))
    simulation.cue(np.where(first, items[0], items[1]))
    for _ in range(_HOLD // _AVERAGE):
        pause()
        run_quietly(simulation, _AVERAGE)
    return float(np.mean(simulation.opinions * (items[0] - items[1]) * np.where(first, 1, -1)))


def _bridges(contacts: int, seed: int, pause: Pause) -> Tables:
    label, end = {"contacts": contacts, "seed": seed}, theory.echo_chamber_mixing(_COUPLING)
    found = {mixing: _difference(contacts, mixing, seed, pause) for mixing in _MIXINGS}
    high = min((mixing for mixing in _MIXINGS if found[mixing] < _APART), default=0.5)
    low = max((mixing for mixing in _MIXINGS if mixing < high), default=0)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        lasts = _difference(contacts, middle, seed, pause) >= _APART
        low, high = (middle, high) if lasts else (low, middle)
    rows = []
    for mixing, value in found.items():
        predicted = float(
            theory.recall_level(_COUPLING * (1 - 2 * mixing), _TWO_COMMUNITIES.noise_variance)
        ) * (mixing < end)
        rows.append(label | {"mixing": mixing, "simulation": value, "theory": predicted})
    ends = label | {"simulation": (low + high) / 2, "theory": end}
    return {"differences": rows, "societies": [ends]}


def _summarise_bridges(tables: Tables) -> Findings:
    series, checks, answer = [], [], ""
    for contacts, rows in grouped(tables["societies"], "contacts").items():
        differences = where(tables["differences"], contacts=contacts)
        series += with_our_theory(f"{contacts} contacts", differences, "mixing")
        end = Measured.against_our_theory(rows)
        claim = f"Mixing that ends the echo chambers, with {contacts} contacts"
        if contacts < _VERY_MANY:
            checks.append(end.finding(claim))
        else:
            allowed = round(CLOSE * end.paper.value, 3)
            checks.append(end.near(claim, "as our theory", end.paper.value, allowed))
        answer = answer or (
            f"In this model, about {end.ours.value * contacts:.0f} of each person's {contacts} "
            f"contacts: the difference ends when {end.ours.value:.0%} of them cross."
        )
    x, y = "share of contacts that cross", "how far the communities differ"
    return Findings([Chart(x, y, series, our_theory=True)], checks, answer=answer)


def bridges(societies: int, contacts: tuple[int, ...] = (20, 80, _VERY_MANY)) -> Experiment:
    seeds = range(1, societies + 1)
    jobs: list[Job] = [partial(_bridges, k, seed) for seed in seeds for k in contacts]
    method = (
        f"This is our extension of the paper's model. Two communities of "
        f"{_TWO_COMMUNITIES.n_agents // 2} learn the same three unrelated items (J₀w = {_COUPLING})"
        f", and each is reminded of another one. They count as apart if they differ by {_APART} "
        f"after {_HOLD} time units. Our theory is for very many contacts. {societies} societies."
    )
    time = societies * (len(_MIXINGS) + _HALVINGS) * (_TRAINING + _HOLD)
    work = time * sum(work_per_time(_TWO_COMMUNITIES.replace(n_contacts=k)) for k in contacts)
    return Experiment("Bridges end an echo chamber", method, jobs, _summarise_bridges, work)
