"""A society, the news that it hears, and the two theories that run beside it."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from .. import theory
from ..kernels import observables, signal, weights
from ..kernels.compiler import F64, I64
from ..kernels.society import Rates
from .engines import ENGINES, LARGEST_AUTOMATIC_EXACT, TOLERANCE, Engine, NoEngine, require_memory
from .fields import Number, quote
from .mean_field import MeanField
from .news import News, Spike, item_field
from .parameters import DT, SEED, STEPS_PER_UNIT, TIME, Parameters, check_live, to_steps
from .seeds import flipped_agents, news_items
from .trace import Trace

_SAMPLE_EVERY = Number(1, "Time between samples", bounds=(DT, TIME.bounds[1]))
_AGENT_STEPS_PER_CALL = 2**24  # Python sees Ctrl-C only between kernel calls
_STEPS_PER_CALL = 8192


class ToleranceWarning(UserWarning):
    """The low-rank engine has discarded more than its tolerance."""


def step_rates(parameters: Parameters) -> Rates:
    learning = 0.0 if parameters.frozen else parameters.gamma * DT
    return Rates(DT, parameters.j0, learning, math.sqrt(parameters.noise_variance * DT))


class Simulation:
    """One run of the model. It depends on the seed, the parameters and the timed changes alone.

    `engine` is "exact" or "low-rank"; by default it is exact up to 1,024 agents.
    """

    def __init__(
        self, parameters: Parameters | None = None, seed: int = 1, engine: str | None = None
    ) -> None:
        self._parameters = parameters = Parameters() if parameters is None else parameters
        if not isinstance(parameters, Parameters):
            raise ValueError(f"parameters must be a Parameters object, not {quote(parameters)}")
        if engine is None:
            engine = "exact" if parameters.n_agents <= LARGEST_AUTOMATIC_EXACT else "low-rank"
        if engine not in list(ENGINES):
            raise ValueError(f"engine must be 'exact' or 'low-rank', not {quote(engine)}")
        self._seed: int = SEED.check("seed", seed)
        self._patterns = news_items(parameters, self._seed)
        self._engine = self._build_engine(engine)
        self._news = News(parameters, self._seed)
        self._mean_field = MeanField(self._patterns)
        self._likeness = theory.likeness(self._patterns)
        self._weights = np.zeros(parameters.n_patterns)
        self._theory_state = np.zeros(4)
        self._signal_peaks = np.zeros(parameters.n_patterns)
        self._rates = step_rates(parameters)
        self._warned = False

    def _build_engine(self, name: str) -> Engine:
        return ENGINES[name](self._patterns, self._seed, self._parameters.noise_variance)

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
        """g, (N,)."""
        return self._engine.opinions()

    @property
    def on_air(self) -> int | None:
        """The item that the society hears now, from the schedule or a spike."""
        return self._news.on_air

    @property
    def active_spike(self) -> Spike | None:
        return self._news.spike if self._news.spiking else None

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
        block *= self._parameters.j0 / n
        return block

    def update(self, /, **changes: object) -> None:
        """Change live parameters from the next step on: all of them, or none."""
        self._parameters = self._parameters.replace(**check_live(changes))
        self._rates = step_rates(self._parameters)
        self._news.configure(self._parameters)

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
            self._engine.set_cue(cue)
            self._mean_field.set_cue(cue)
        self._news.start_spike(spike)

    def run(self, duration: float, sample_every: float = 1.0) -> Trace:
        """Advance by `duration`, rounded to steps of 0.1.

        Samples fall on the multiples of `sample_every`, counted from t = 0, and on the run's end.
        """
        first = self._news.step
        last = first + to_steps(TIME.check("duration", duration))
        every = to_steps(_SAMPLE_EVERY.check("sample_every", sample_every))
        p, n = self._patterns.shape
        count = (last - 1) // every - first // every + 1 if last > first else 0
        require_memory(
            8 * count * (6 * p + 16), f"a trace of {count} samples", "raise sample_every"
        )
        sampled = np.arange(first // every + 1, first // every + 1 + count) * every
        sampled[-1:] = last

        simulated, mean_field = np.empty((count, 2 * p + 1)), np.empty((count, p + 2))
        predicted, peaks = np.empty((count, p)), np.empty((count, p))
        stride = min(_STEPS_PER_CALL, _AGENT_STEPS_PER_CALL // n)
        for start in range(first, last, stride):
            sample_rows = np.empty(min(stride, last - start), np.int64)
            observables.mark_samples(sampled, start, sample_rows)
            self._advance(sample_rows, simulated, mean_field, predicted, peaks)
        self._warn_of_losses()
        return self._trace(sampled, simulated, mean_field, predicted, peaks)

    def _advance(
        self, sample_rows: I64, simulated: F64, mean_field: F64, predicted: F64, peaks: F64
    ) -> None:
        parameters, rates = self._parameters, self._rates
        first_step, airings, drive = self._news.advance(len(sample_rows))
        self._engine.advance(rates, drive, sample_rows, simulated)
        self._mean_field.advance(rates, drive, sample_rows, mean_field)
        weights.advance(
            self._theory_state,
            self._weights,
            airings,
            first_step,
            DT,
            parameters.gamma if rates.learning else 0.0,
            rates.j0,
            theory.critical_coupling(parameters.noise_variance),
            sample_rows,
            predicted,
        )
        cue_item = self._news.spike.item if self._news.spike else 0
        signal.sample_peaks(drive, cue_item, sample_rows, self._signal_peaks, peaks)

    def _trace(self, steps: I64, simulated: F64, mean_field: F64, w: F64, peaks: F64) -> Trace:
        p, n = self._patterns.shape
        j0, derived = self._rates.j0, np.empty((7, len(steps)))
        observables.compare_ties(simulated, mean_field, w, self._likeness, n, j0, derived)
        derived[5], derived[6] = j0, self._parameters.noise_variance
        return Trace(
            t=steps / STEPS_PER_UNIT,
            m=simulated[:, :p],
            m_mean_field=mean_field[:, :p],
            signal=peaks,
            stored=simulated[:, p:-1],
            weights=w,
            ties=simulated[:, -1],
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
                stacklevel=3,
            )


class TheoriesOnly(Simulation):
    """The two theories without the agents, ten times faster. Simulated columns are NaN."""

    def _build_engine(self, name: str) -> Engine:
        return NoEngine(self._patterns, self._seed, 0, block=0)


def footprint(simulation: Simulation) -> int:
    """Roughly the bytes that a copy takes."""
    return simulation._engine.n_bytes + simulation._patterns.nbytes
