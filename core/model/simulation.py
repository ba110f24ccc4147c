"""A society, the news that it hears, and the two theories that run beside it."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from ..kernels import observables
from ..kernels.compiler import F64, I8, I64
from ..kernels.signal import sample_peaks
from ..kernels.society import Rates
from .arrays import as_numbers, per_person
from .doubts import doubts, warn_of
from .engines import (
    ENGINES,
    TOLERANCE,
    Engine,
    ExactEngine,
    LowRankEngine,
    NoEngine,
    Start,
    check_engine,
    require_memory,
    usual_engine,
)
from .events import Event, EventLog
from .fields import Number, quote
from .items import Items, as_signs, own_items
from .mean_field import MeanField
from .network import Network, as_network
from .network_engine import NetworkEngine
from .network_kinds import draw_network
from .news import Cue, News, Signal, Spike, item_field
from .parameters import (
    DT,
    SEED,
    STEPS_PER_UNIT,
    TIME,
    Parameters,
    as_parameters,
    check_live,
    to_steps,
)
from .running_theory import RunningTheory
from .seeds import flipped_agents, news_items
from .trace import Trace, check_record

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from .scenario import Scenario

_SAMPLE_EVERY = Number(1, "Time between samples", bounds=(DT, TIME.bounds[1]))
_AGENT_STEPS_PER_CALL = 2**24  # Python sees Ctrl-C only between kernel calls
_ITEM_STEPS_PER_CALL = 2**19
_STEPS_PER_CALL = 8192


class ToleranceWarning(UserWarning):
    """The low-rank engine has discarded more than its tolerance."""


def step_rates(parameters: Parameters) -> Rates:
    learning = 0.0 if parameters.frozen else parameters.gamma * DT
    return Rates(DT, parameters.j0, learning, math.sqrt(parameters.noise_variance * DT))


def fitted(
    parameters: Parameters, items: Items | None, network: Network | None, engine: str | None
) -> Parameters:
    """With the sizes that own items and an own network set."""
    if items and network and items.signs.shape[1] != network.n:
        sizes = f"the items are for {items.signs.shape[1]:,} people"
        raise ValueError(f"{sizes}, but the network has {network.n:,}")
    if engine not in (None, "network") and (network or parameters.network_kind != "everyone"):
        raise ValueError(f"the {engine} engine needs everyone to know everyone; leave engine out")
    for own in items, network:
        parameters = own.fit(parameters) if own else parameters
    return parameters


class Simulation:
    """One run of the model. It depends on its arguments and the timed changes alone.

    `engine` is "exact", "low-rank" or "network". By default it is exact up to 1,024 agents.
    `patterns`, (p, N) of −1, 0 and 1, are items in place of the seed's, and set N and p.
    `preferences`, (N,) or (topics, N), is u at t = 0.
    `bias`, of the same shape, is added to each person's input at all times.
    `network`, a NetworkX graph or a sparse matrix, says who knows whom, and sets N.
    """

    def __init__(
        self,
        parameters: Parameters | None = None,
        seed: int = 1,
        engine: str | None = None,
        *,
        patterns: Items | ArrayLike | None = None,
        preferences: ArrayLike | None = None,
        bias: ArrayLike | None = None,
        network: Any = None,
    ) -> None:
        parameters = as_parameters(parameters)
        check_engine(engine)
        self._own_items = own = None if patterns is None else own_items(patterns, parameters)
        self._own_network = None if network is None else as_network(network)
        self._parameters = parameters = fitted(parameters, own, self._own_network, engine)
        self._seed: int = SEED.check("seed", seed)
        self._patterns = own.signs if own else news_items(parameters, self._seed)
        self._chosen = {
            name: per_person(name, given, parameters)
            for name, given in (("preferences", preferences), ("bias", bias))
        }
        rows = (None if given is None else np.atleast_2d(given) for given in self._chosen.values())
        self._usual_engine = "network" if self._own_network else usual_engine(parameters)
        self._network, engine = self._own_network, engine or self._usual_engine
        if engine == "network" and not self._network:
            self._network = draw_network(parameters, self._seed)
        start = Start(parameters, self._seed, self._patterns, next(rows), next(rows), self._network)
        self._first_parameters, self._log = parameters, EventLog()

        self._engine = self._build_engine(engine, start)
        self._news = News(parameters, self._seed)
        self._mean_field = MeanField(start)
        self._theory = RunningTheory(start, own_items=bool(own))
        self._doubts_told: set[str] = set()
        self._signal_peaks = np.zeros(parameters.n_patterns)
        self._rates = step_rates(parameters)
        self._warned = False
        # So that m is 1 when all who hear an item follow it.
        self._scale = None
        if not self._patterns.all():
            self._scale = parameters.n_agents / np.count_nonzero(self._patterns, axis=1)

    def _build_engine(self, name: str, start: Start) -> Engine:
        kinds: dict[str, type[Any]] = {
            k.name: k for k in (ExactEngine, LowRankEngine, NetworkEngine)
        }
        return cast(Engine, kinds[name](start))

    @property
    def parameters(self) -> Parameters:
        return self._parameters

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def time(self) -> float:
        return self._news.step / STEPS_PER_UNIT

    @property
    def patterns(self) -> I64:
        """The items ξ, (p, N)."""
        return self._patterns.astype(np.int64)

    @property
    def opinions(self) -> F64:
        """g on the first topic, (N,)."""
        return np.asarray(self._engine.opinions(1)[0])

    @property
    def opinions_by_topic(self) -> F64:
        """g, (topics, N)."""
        return self._engine.opinions(self._parameters.n_topics)

    @property
    def preferences(self) -> F64:
        """u on the first topic, (N,)."""
        return self._engine.preferences()

    @property
    def on_air(self) -> int | None:
        """The item that the society hears now, from the schedule or a spike."""
        return self._news.on_air

    @property
    def active_spike(self) -> Spike | None:
        spike = self._news.spike
        return spike if self._news.spiking and isinstance(spike, Spike) else None

    @property
    def engine(self) -> str:
        return self._engine.name

    @property
    def rank(self) -> int | None:
        """How many factors the low-rank engine keeps."""
        return self._engine.rank

    @property
    def discarded(self) -> float:
        """A bound on the largest eigenvalue of what the engine has dropped from J / J0."""
        return self._engine.discarded

    @property
    def mean_field_off(self) -> str | None:
        """Why the mean-field columns are NaN, if they are."""
        return self._mean_field.off_reason

    @property
    def theory_off(self) -> str | None:
        """Why the columns of the paper's theory are NaN, if they are."""
        return self._theory.off_reason

    def scenario(self) -> "Scenario":
        """All that has been done so far. It replays to the same numbers."""
        from .scenario import Scenario

        start = self._first_parameters
        return Scenario(
            start,
            self._seed,
            self.time,
            self._log.joined(),
            items=self._own_items,
            engine=self.engine if self.engine in set(ENGINES) - {self._usual_engine} else None,
            preferences=self._chosen["preferences"],
            bias=self._chosen["bias"],
            network=self._own_network,
        )

    def couplings(self, agents: ArrayLike | None = None) -> F64:
        """J, (N, N); or its rows and columns for some distinct agents, in their order."""
        n = self._parameters.n_agents
        chosen = np.arange(n) if agents is None else np.asarray(agents)
        require_memory(
            8 * chosen.size**2,
            f"J for {chosen.size} agents",
            "pass fewer, as in couplings(agents=range(1000))",
        )
        valid = chosen.ndim == 1 and chosen.dtype.kind in "iu"
        if not valid or len(np.unique(chosen[(chosen >= 0) & (chosen < n)])) != len(chosen):
            raise ValueError(
                f"agents must be distinct whole numbers from 0 to {n - 1}, not {quote(agents)}"
            )
        block = self._engine.memory(chosen.astype(np.int64))
        block *= self._parameters.j0 / reach_of(self)
        return block

    @property
    def network(self) -> "csr_array[Any] | None":
        """The adjacency matrix, or None if everyone knows everyone."""
        return self._network.adjacency() if self._network else None

    def to_networkx(self) -> Any:
        """The contacts, with J as each edge's `weight` and g as each node's `opinion`."""
        try:
            import networkx
        except ImportError:
            raise ImportError("to_networkx needs NetworkX: pip install networkx") from None
        network = self._network or draw_network(self._parameters, self._seed)
        require_memory(400 * network.n_ties, "this graph", "use couplings(agents) for a part")
        owners, nodes, graph = network.owners, network.labels or range(network.n), networkx.Graph()
        if isinstance(self._engine, NetworkEngine):
            weights = self._engine.tie_memory() * (self._parameters.j0 / network.reach)
        else:
            weights = self.couplings()[owners, network.partners]
        opinions = ({"opinion": g} for g in self.opinions.tolist())
        graph.add_nodes_from(zip(nodes, opinions, strict=True))
        ties = zip(owners.tolist(), network.partners.tolist(), weights.tolist(), strict=True)
        graph.add_weighted_edges_from((nodes[i], nodes[j], weight) for i, j, weight in ties)
        return graph

    def update(self, /, **changes: object) -> None:
        """Change live parameters from the next step on: all of them, or none."""
        self._parameters = self._parameters.replace(**check_live(changes))
        self._rates = step_rates(self._parameters)
        self._news.configure(self._parameters)
        if changes:
            self._log.add(event := Event(self.time, changes))
            if event.set.get("news_on") is False:
                self._news.end_signal()

    def spike(
        self,
        item: int,
        strength: float = Spike.strength,
        duration: float = Spike.duration,
        distortion: float = Spike.distortion,
    ) -> None:
        """Replace the scheduled news, and any earlier spike, with one item (counted from 0).

        A share `distortion` of the agents hear it with its sign flipped.
        """
        item = item_field(self._parameters.n_patterns, 0).check("item", item)
        spike = Spike(item, strength, duration, distortion)
        if spike.distortion:
            cue = self._patterns[item].copy()
            cue[flipped_agents(self._seed, len(cue), spike.distortion)] *= -1
            self._set_cue(cue, item % self._parameters.news_topics)
        self._news.start_spike(spike)
        self._log.add(Event(self.time, spike=spike))

    def cue(
        self, signs: ArrayLike, strength: float = Cue.strength, duration: float = Cue.duration
    ) -> None:
        """A spike of any (N,) vector of −1, 0 and 1, on the first topic."""
        cue = Cue(as_signs("signs", signs, 1), strength, duration)
        cue.check_size(self._parameters.n_agents)
        self._set_cue(cue.signs, 0)
        self._news.start_spike(cue)
        self._log.add(Event(self.time, cue=cue))

    def _set_cue(self, signs: I8, topic: int) -> None:
        self._engine.set_cue(signs, topic)
        self._mean_field.set_cue(signs)

    def run(
        self,
        duration: float,
        sample_every: float = 1.0,
        *,
        signal: ArrayLike | None = None,
        record: Iterable[str] = (),
    ) -> Trace:
        """Advance by `duration`, rounded to steps of 0.1.

        Samples fall on the multiples of `sample_every`, counted from t = 0, and on the run's end.
        `signal`, (rows, p), holds each item's strength. Its rows are spread evenly over the run,
        in place of the schedule. `record` may name "opinions" and "preferences".
        """
        own = None if signal is None else Signal(as_numbers("signal", signal), duration)
        trace = self._run(duration, sample_every, check_record(record), own)
        reasons = [reason for reason in doubts(self, trace) if reason not in self._doubts_told]
        self._doubts_told.update(reasons)
        warn_of(reasons)
        return trace

    def _start_signal(self, own: Signal) -> None:
        own.check_size(self._parameters.n_patterns)
        self._news.start_signal(own)
        self._log.add(Event(self.time, signal=own))

    def _run(
        self, duration: float, sample_every: float, record: Sequence[str], own: Signal | None = None
    ) -> Trace:
        first = self._news.step
        last = first + to_steps(TIME.check("duration", duration))
        every = to_steps(_SAMPLE_EVERY.check("sample_every", sample_every))
        (p, n), topics = self._patterns.shape, self._parameters.n_topics
        count = (last - 1) // every - first // every + 1 if last > first else 0
        width = (5 + topics) * p + 16 + n * len(record)
        require_memory(8 * count * width, f"a trace of {count} samples", "raise sample_every")
        if own:
            self._start_signal(own)
        recorded = {name: np.empty((count, n)) for name in record}
        sampled = np.arange(first // every + 1, first // every + 1 + count) * every
        sampled[-1:] = last

        simulated, mean_field = np.empty((count, (1 + topics) * p + 2)), np.empty((count, p + 2))
        predicted, peaks = np.empty((count, p + 1)), np.empty((count, p))
        size = n + (self._network.n_ties if self._network else 0)
        stride = max(
            1, min(_STEPS_PER_CALL, _AGENT_STEPS_PER_CALL // size, _ITEM_STEPS_PER_CALL // p)
        )
        while (start := self._news.step) < last:
            end = min(last, start + stride, (start // every + 1) * every if record else last)
            sample_rows = np.empty(end - start, np.int64)
            observables.mark_samples(sampled, start, sample_rows)
            self._advance(sample_rows, simulated, mean_field, predicted, peaks)
            for name, values in recorded.items() if sample_rows[-1] >= 0 else ():
                values[sample_rows[-1]] = getattr(self, name)
        self._warn_of_losses()
        trace = self._trace(sampled, simulated, mean_field, predicted, peaks)
        return replace(trace, **recorded) if record else trace

    def _advance(
        self, sample_rows: I64, simulated: F64, mean_field: F64, predicted: F64, peaks: F64
    ) -> None:
        news = self._news.advance(len(sample_rows))
        self._engine.advance(self._rates, news.drive, sample_rows, simulated)
        self._mean_field.advance(self._rates, news.drive, sample_rows, mean_field)
        self._theory.advance(self._parameters, news, sample_rows, predicted)
        spiked = self._news.spiked_item
        sample_peaks(news.drive, spiked, sample_rows, self._signal_peaks, peaks)

    def _trace(self, steps: I64, simulated: F64, mean_field: F64, w: F64, peaks: F64) -> Trace:
        p, parameters = len(self._patterns), self._parameters
        j0, derived = self._rates.j0, np.empty((7, len(steps)))
        hopfield = self._theory.hebbian_norm
        observables.compare_ties(simulated, mean_field, w, hopfield, reach_of(self), j0, derived)
        derived[5], derived[6] = j0, parameters.noise_variance
        by_topic = simulated[:, p + 2 :].reshape(len(steps), parameters.n_topics, p)
        if self._scale is not None:
            for values in by_topic, mean_field[:, :p], simulated[:, :p]:
                values *= self._scale
        m = by_topic[:, 0]
        if parameters.news_topics > 1:
            m = by_topic[:, np.arange(p) % parameters.news_topics, np.arange(p)]
        return Trace(
            t=steps / STEPS_PER_UNIT,
            m=m,
            m_by_topic=by_topic,
            alignment=simulated[:, p + 1],
            m_mean_field=mean_field[:, :p],
            signal=peaks,
            stored=simulated[:, :p],
            weights=w[:, :p],
            ties=simulated[:, p],
            ties_theory=derived[0],
            ties_mean_field=mean_field[:, p],
            ties_hopfield=derived[1],
            q_hopfield=derived[2],
            q_theory=derived[3],
            q_mean_field=derived[4],
            j0=derived[5],
            noise_variance=derived[6],
        )

    def _warn_of_losses(self) -> None:
        if self.discarded > TOLERANCE and not self._warned:
            self._warned = True
            warnings.warn(
                f"the low-rank engine needed more factors than it may keep: its error bound is "
                f"{self.discarded:.3g}, above the tolerance {TOLERANCE}. Lower noise_variance, "
                f'or use engine="exact"',
                ToleranceWarning,
                stacklevel=4,
            )


class TheoriesOnly(Simulation):
    """The two theories without the agents, ten times faster. Simulated columns are NaN."""

    def _build_engine(self, name: str, start: Start) -> Engine:
        return NoEngine(start, block=0)


def run_quietly(
    simulation: Simulation, duration: float, sample_every: float = 1, record: Sequence[str] = ()
) -> Trace:
    """For callers that say in their own way where a theory does not apply."""
    return simulation._run(duration, sample_every, record)


def start_signal(simulation: Simulation, signal: Signal) -> None:
    simulation._start_signal(signal)


def network_of(simulation: Simulation) -> Network | None:
    return simulation._network


def reach_of(simulation: Simulation) -> float:
    """J is J0 K over this: N, or on a network the mean number of contacts plus one."""
    network = simulation._network
    return network.reach if network else float(simulation.parameters.n_agents)


def footprint(simulation: Simulation) -> int:
    """Roughly the bytes that a copy takes."""
    return simulation._engine.n_bytes + simulation._patterns.nbytes


def ties_of(simulation: Simulation, agent: int) -> F64:
    """One row of K, (N,)."""
    return simulation._engine.memory_of(agent)


def is_reminding(simulation: Simulation) -> bool:
    """Whether a spike or a cue is under way."""
    return simulation._news.spiking


def theory_misfit(simulation: Simulation) -> str | None:
    """Why the paper's theory does not apply to this society, whatever news it hears."""
    return simulation._theory.misfit
