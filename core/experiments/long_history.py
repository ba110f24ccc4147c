"""How much can a society remember? Many items are shown once each, and then cued."""

import math
from functools import partial

import numpy as np

from .. import theory
from ..kernels import batch
from ..kernels.compiler import F64, aligned_zeros
from ..kernels.lanes import WIDTH
from ..kernels.society import CHUNK
from ..model.cost import work_per_time
from ..model.engines import BLAS
from ..model.parameters import Parameters, to_steps
from ..model.scenario import Scenario
from ..model.seeds import noise_state
from ..model.simulation import Simulation, step_rates
from ..theory.capacity import LONG_HISTORY, REMEMBERED
from .checks import Measured
from .findings import Chart, Check, Experiment, Findings, Job, Row, Tables, where, with_our_theory
from .recall import PROBE, Pause, train

WAIT = 100

_SLOT = 10
_RATES = (2, 4, 8.44, 16, 40)  # N γ Δ0
_BEST_RATE = 8.44
_SHARE_CUED = 0.1  # of N: twice as many items as the theory ever keeps
_CLOSE = 0.1


def long_history(n_agents: int, rate: float, seed: int) -> Scenario:
    count = math.ceil(LONG_HISTORY * n_agents / rate)
    settings = {"j0": 2 * n_agents, "i0": 100, "delta0": _SLOT, "theta": 1}
    gamma = rate / (n_agents * _SLOT)
    parameters = Parameters(n_agents=n_agents, n_patterns=count, gamma=gamma, **settings)
    return Scenario(parameters, seed, count * _SLOT)


def probe_at_once(simulation: Simulation, items: range, pause: Pause) -> F64:
    """The m that each item keeps after its spike. Each step reads the frozen ties once for all."""
    parameters, patterns = simulation.parameters, simulation.patterns[items]
    n, rates = parameters.n_agents, step_rates(parameters)
    width = -(-n // WIDTH) * WIDTH
    ties = aligned_zeros(width, width)
    u, g, news, push = (aligned_zeros(len(patterns), width) for _ in range(4))
    ties[:n, :n], news[:, :n] = simulation.couplings(), parameters.i0 * patterns
    u[:, :n], g[:, :n] = simulation.preferences, simulation.opinions
    generator, noise = noise_state(simulation.seed + 1), aligned_zeros(CHUNK)
    for step in range(to_steps(PROBE + WAIT)):
        with BLAS.limit(limits=1):
            np.matmul(g, ties, out=push)
        if step < to_steps(PROBE):
            push += news
        batch.step(u, push, g, rates, generator, noise)
        pause()
    return np.asarray((g[:, :n] * patterns).mean(axis=1))


def _cued(parameters: Parameters) -> range:
    """The latest items, by age."""
    return range(parameters.n_patterns)[::-1][: math.ceil(_SHARE_CUED * parameters.n_agents)]


def _society(n_agents: int, rate: float, seed: int, pause: Pause) -> Tables:
    scenario = long_history(n_agents, rate, seed)
    parameters = scenario.parameters
    kept = probe_at_once(train(scenario, pause).simulation, _cued(parameters), pause)
    label = {"n_agents": n_agents, "rate": rate, "gamma": parameters.gamma, "seed": seed}
    ages: list[Row] = []
    for age, m in enumerate(kept.tolist()):
        predicted = float(theory.recall_by_age(parameters, age))
        ages.append(label | {"age": age, "simulation": m, "theory": predicted})
        pause()
    count = {"simulation": (kept > REMEMBERED).sum(), "theory": theory.items_remembered(parameters)}
    return {"ages": ages, "societies": [label | count]}


def _jobs(cases: list[tuple[int, float]], societies: int) -> tuple[list[Job], float]:
    work = 0.0
    for scenario in (long_history(*case, 1) for case in cases):
        work += scenario.duration * work_per_time(scenario.parameters)
        n, cued = scenario.parameters.n_agents, len(_cued(scenario.parameters))
        work += cued * (PROBE + WAIT) * (n / 200) ** 2
    seeds = range(1, societies + 1)
    return [partial(_society, *case, seed) for seed in seeds for case in cases], societies * work


def _near_theory(claim: str, rows: list[Row]) -> Check:
    measured = Measured.against_our_theory(rows)
    expected = measured.paper.value
    return measured.near(claim, "as our theory", expected, max(1, round(_CLOSE * expected, 1)))


def _method(societies: int) -> str:
    return (
        f"Items are shown once each, for a time {LONG_HISTORY}/γ (J₀ = 2N, I₀ = 100, "
        f"Δ₀ = {_SLOT}). On frozen ties, each of the latest N/10 gets a reminder, and counts "
        f"as remembered if m > {REMEMBERED} after {WAIT} time units. {societies} societies."
    )


def capacity(societies: int, n_agents: int = 500) -> Experiment:
    def label(rate: float) -> str:
        return f"γ = {rate / (n_agents * _SLOT):.2g}"

    def summarise(tables: Tables) -> Findings:
        rows, by_age = tables["societies"], []
        for rate in _RATES[::2]:
            by_age += with_our_theory(label(rate), where(tables["ages"], rate=rate), "age")
        by_rate = with_our_theory("items remembered", rows, "gamma")
        charts = [
            Chart("age of an item", "recall m", by_age, whole_x=True, our_theory=True),
            Chart("forgetting rate γ", "items remembered", by_rate, True, our_theory=True),
        ]
        checks = [
            _near_theory(f"Items at {label(rate)} (NγΔ₀ = {rate})", where(rows, rate=rate))
            for rate in _RATES
        ]
        note = "A society that forgets too slowly buries every item, even the latest, under others."
        size = "The theory is for a very large society: this one keeps more, so rows may disagree."
        most = max(by_rate[0].y, default=0)
        answer = f"At best, these {n_agents} people remember about {most:.0f} of the latest items."
        return Findings(charts, checks, [note, size], answer)

    jobs, work = _jobs([(n_agents, rate) for rate in _RATES], societies)
    method = f"{n_agents} people. {_method(societies)}"
    return Experiment("How much can a society remember?", method, jobs, summarise, work)


def capacity_against_size(societies: int, largest: int = 2000) -> Experiment:
    # The slower rate needs twice the items, which is too long a wait at the largest size.
    sizes = {
        rate: [n for n in (250, 500, 1000, 2000) if n <= min(most, largest)]
        for rate, most in ((4, 1000), (_BEST_RATE, 2000))
    }

    def summarise(tables: Tables) -> Findings:
        rows = tables["societies"]
        shares = [
            r | {key: r[key] / r["n_agents"] for key in ("simulation", "theory")} for r in rows
        ]
        series, checks = [], []
        for rate in sizes:
            series += with_our_theory(f"NγΔ₀ = {rate}", where(shares, rate=rate), "n_agents")
            checks += [
                _near_theory(f"Items at N = {n}, NγΔ₀ = {rate}", where(rows, rate=rate, n_agents=n))
                for n in sizes[rate]
            ]
        chart = Chart("people N", "items remembered / N", series, True, our_theory=True)
        return Findings([chart], checks)

    jobs, work = _jobs([(n, rate) for rate in sizes for n in sizes[rate]], societies)
    return Experiment("Capacity as the society grows", _method(societies), jobs, summarise, work)
