"""The closed forms of Boschi, Cammarota and Kühn, for constant parameters from t = 0.

Weights w are those of J = (J0 / N) Σ w ξ ξᵀ, one per item. docs/model.md has the equations.
Settings for which the paper has no formula raise ValueError. A formula that can answer only by
setting one aside, as `periodic_weights` does with θ, says so in a warning.
"""

import math
import warnings
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import owens_t, roots_legendre

from ..kernels.compiler import F64
from ..kernels.weights import HALF_AGREEMENT
from ..model.items import as_items, hebbian_norm
from ..model.parameters import Parameters
from ..model.recall_level import critical_coupling, not_negative
from .roots import root_between


def _strength(parameters: Parameters) -> float:
    """What each item is heard at, if they are all equally strong."""
    return float(parameters.i0 * parameters.per_item("strengths")[0])


def misfit(parameters: Parameters, snapping: bool = True) -> str | None:
    """Why the paper has no formula for these settings. Most have opinions snap to the news."""
    if parameters.n_topics > 1:
        return f"one topic, but n_topics is {parameters.n_topics}"
    if parameters.network_kind != "everyone":
        return f"that everyone knows everyone, but network_kind is {parameters.network_kind!r}"
    if parameters.frozen:
        return "ties that learn, but frozen is true"
    if not parameters.news_on:
        return "that the news is on, but news_on is false"
    if parameters.order != "cyclic" and parameters.n_patterns > 1:
        return f"items that take turns, but order is {parameters.order!r}"
    if len(set(strengths := parameters.per_item("strengths"))) > 1:
        return f"equally strong items, but strengths is {list(strengths)}"
    if snapping and _strength(parameters) < HALF_AGREEMENT:
        return (
            f"news of strength {HALF_AGREEMENT} or more, but i0 times strengths is "
            f"{_strength(parameters):g}"
        )
    return None


def _require_fit(parameters: Parameters, snapping: bool = True) -> None:
    if reason := misfit(parameters, snapping):
        raise ValueError(f"the paper's closed forms assume {reason}; run a Simulation instead")


def warn_unless(holds: bool, assumption: str) -> None:
    if not holds:
        warnings.warn(f"This closed form assumes {assumption}.", stacklevel=3)


def _unrelated(parameters: Parameters) -> tuple[bool, str]:
    holds = parameters.pattern_kind == "random" or parameters.n_patterns == 1
    return holds, "unrelated items, and ignores how the pictures overlap"


def _no_silences(parameters: Parameters) -> tuple[bool, str]:
    return parameters.theta == 1, f"no silences, and ignores theta = {parameters.theta:g}"


def stationary_overlap(parameters: Parameters) -> float:
    """The largest m that solves m = erf((I0 + J0 γ q̃(γ) m) / √(1 + σ²)): one item, always on."""
    _require_fit(parameters, snapping=False)
    i0, p, theta = _strength(parameters), parameters.n_patterns, parameters.theta
    warn_unless(
        p == theta == 1 or not i0,
        f"one item that is always on, and ignores n_patterns = {p} and theta = {theta:g}",
    )
    gamma, variance = parameters.gamma, parameters.noise_variance
    nodes, shares = roots_legendre(200)
    lags, shares = 20 * (nodes + 1), 20 * shares  # the noise has forgotten by τ = 40
    correlation = variance / (1 + variance) * np.exp(-lags)
    owen = np.sqrt((1 - correlation) / (1 + correlation))

    def excess(u: float) -> float:
        m = math.erf(u / math.sqrt(1 + variance))
        # q(τ) is a bivariate normal probability, which Owen's T gives without a double integral.
        q = 1 - 8 * owens_t(u * math.sqrt(2 / (1 + variance)), owen)
        memory = m * m + gamma * np.sum(shares * (q - m * m) * np.exp(-gamma * lags))
        return float(i0 + parameters.j0 * memory * m - u)

    grid = np.linspace(i0 + parameters.j0 + 1, i0, 2000)
    high, low = next((a, b) for a, b in pairwise(grid) if excess(b) >= 0 or b == grid[-1])
    u = root_between(excess, low, high) if excess(low) > 0 else low
    return math.erf(u / math.sqrt(1 + variance))


def coupling_growth(t: ArrayLike, gamma: float) -> F64:
    """w(t) = 1 − e^(−γt) under one persistent item."""
    return np.asarray(-np.expm1(-not_negative("gamma", gamma) * not_negative("t", t)))[()]


def _slot_weights(parameters: Parameters, first: float, last: float, share: float, t: float) -> F64:
    """w at time t from slots first ≤ k < last, in each of which its item is held for `share`."""
    p, rate = parameters.n_patterns, parameters.gamma * parameters.delta0
    items = np.arange(p)
    latest = items + p * (np.ceil((last - items) / p) - 1)
    count = np.ceil((last - items) / p) - np.ceil((first - items) / p)
    age = np.where(count > 0, parameters.gamma * t - rate * (latest + share), 0)
    series = np.expm1(-rate * p * count) / math.expm1(-rate * p)
    return np.asarray(-math.expm1(-rate * share) * np.exp(-age) * series)


def _whole_slots(parameters: Parameters, t: float) -> int:
    slots = t / parameters.delta0
    if not (0 <= slots < math.inf and math.isclose(slots, round(slots), abs_tol=1e-9)):
        raise ValueError(f"t must be a whole number of slots of {parameters.delta0:g}, not {t!r}")
    return round(float(slots))


def periodic_weights(parameters: Parameters, t: float) -> F64:
    """w after a whole number of slots without silences (θ = 1)."""
    _require_fit(parameters)
    warn_unless(*_no_silences(parameters))
    return _slot_weights(parameters, 0, _whole_slots(parameters, t), 1, t)


def limit_weights(parameters: Parameters) -> F64:
    """`periodic_weights` at the end of a cycle, after infinitely many."""
    _require_fit(parameters)
    warn_unless(*_no_silences(parameters))
    p = parameters.n_patterns
    return _slot_weights(parameters, -math.inf, p, 1, p * parameters.delta0)


def _tail(i0: float, time_on: float) -> float:
    return math.log(max(1, i0 * -math.expm1(-time_on) / HALF_AGREEMENT))


def theta_prime(parameters: Parameters) -> float:
    """The share of a slot for which opinions outlast the signal, from 0 to 1 − θ."""
    _require_fit(parameters, snapping=False)  # weak news has no tail, which is the answer
    tail = _tail(_strength(parameters), parameters.theta * parameters.delta0)
    return float(min(tail / parameters.delta0, 1 - parameters.theta))


def _held_share(parameters: Parameters) -> float:
    return float(parameters.theta + theta_prime(parameters))


def _gain_needed(parameters: Parameters) -> float:
    """What one airing must add to w for an item to reach J_c in the end."""
    if not parameters.j0:
        return math.inf
    fading = -math.expm1(-parameters.gamma * parameters.delta0 * parameters.n_patterns)
    return float(critical_coupling(parameters.noise_variance) / parameters.j0 * fading)


def recall_margin(parameters: Parameters) -> float:
    """The J0 w that airings alone build up in the end, over J_c. Recall needs more than 1."""
    _require_fit(parameters)
    gain = -math.expm1(-parameters.gamma * parameters.delta0 * _held_share(parameters))
    return gain / _gain_needed(parameters)


def _onset(parameters: Parameters) -> float:
    if (margin := recall_margin(parameters)) <= 1:
        return math.inf
    cycle = parameters.delta0 * parameters.n_patterns
    return float(max(0.0, -math.log1p(-1 / margin) / parameters.gamma - cycle))


def t_star(parameters: Parameters) -> float:
    """When recall sets in: 0 if within the first cycle, and infinite if never."""
    if not parameters.i0:
        return math.inf
    warn_unless(*_unrelated(parameters))
    return _onset(parameters)


def intermittent_weights(parameters: Parameters, t: float) -> F64:
    """w after a whole number of slots with silences; t* is rounded up to whole cycles."""
    if not parameters.i0:
        return np.zeros(parameters.n_patterns)
    warn_unless(*_unrelated(parameters))
    slots, p = _whole_slots(parameters, t), parameters.n_patterns
    onset = min(slots, p * np.ceil(_onset(parameters) / (p * parameters.delta0)))
    early = _slot_weights(parameters, 0, onset, _held_share(parameters), t)
    return early + _slot_weights(parameters, onset, slots, 1, t)


def theta_min(parameters: Parameters) -> float | None:
    """The least θ that leads to recall, or None if none does."""
    if not parameters.i0:
        return None
    _require_fit(parameters)
    warn_unless(*_unrelated(parameters))
    needed, i0, delta0 = _gain_needed(parameters), _strength(parameters), parameters.delta0
    if needed >= 1:
        return None
    held = -math.log1p(-needed) / parameters.gamma
    if held >= delta0:
        return None
    # time on + tail = held solves exactly: e^held = (I0 / 0.74) (e^on − 1), if there is a tail.
    on = float(np.logaddexp(0, held + math.log(HALF_AGREEMENT / i0)))
    return float(min(on, held) / delta0)


def hopfield_norm(patterns: ArrayLike) -> float:
    """|J| / J0 of equal weights 1/p on these items (p, N): the Mattis norm when p = 1."""
    items = as_items(patterns).signs
    return hebbian_norm(items) / len(items)
