"""How much of a long history of news is remembered, by self-consistent signal-to-noise analysis.

The method is Shiino and Fukai's. docs/extensions.md has the equations.
"""

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf, roots_legendre

from ..kernels.compiler import F64
from ..model.parameters import Parameters
from .paper import misfit, warn_unless
from .roots import root_between

REMEMBERED = 0.8
LONG_HISTORY = 4  # memory times

_FORGOTTEN_AFTER = 10  # memory times
_MOST_AGES = 1000  # a longer history is summed in bins
_REACH = 8.0  # of a standard normal
_NODES, _SHARES = roots_legendre(48)
_ARGUMENTS = np.linspace(0, 1, 600) ** 2 * 4.5


def _response(fields: F64, reaction: float) -> F64:
    """The root of g = erf(field + reaction · g) that has the sign of the field."""
    least = 0.0
    if reaction * 2 / math.sqrt(math.pi) > 1 + 1e-6:  # g jumps as the field passes zero
        least = root_between(lambda y: reaction * math.erf(y) - y, 1e-9, reaction + 1)
    opinions = erf(least + _ARGUMENTS)
    needed = least + _ARGUMENTS - reaction * opinions
    return np.asarray(np.sign(fields) * np.interp(abs(fields), needed, opinions))


def _averages(signal: float, noise: float, reaction: float) -> tuple[float, float, float]:
    """m, q and χ. Each side of the jump is integrated apart, most finely next to it."""
    jump, spread = max(-signal / noise, -_REACH), (_NODES + 1) / 2
    sides = np.array([[-_REACH - jump], [_REACH - jump]])
    z = jump + sides * spread**2
    mass = abs(sides) * spread * _SHARES * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    g = _response(signal + noise * z, reaction)
    return (mass * g).sum(), (mass * g * g).sum(), max(0, (mass * z * g).sum() / noise)


def overlap_among(coupling: float, others: F64, loads: F64) -> float:
    """The m that a cued item keeps. Couplings are J0 w / √(1 + σ²); `loads` are counts over N."""
    m, q, chi = 1.0, 1.0, 0.0
    for _ in range(600):
        if m < 1e-3 or chi * others.max() >= 1:
            return 0.0
        amplified = others / (1 - chi * others)
        noise = max(1e-6, math.sqrt(q * (loads * amplified**2).sum()))
        reaction = chi * (loads * others * amplified).sum()
        new_m, q, new_chi = _averages(coupling * m, noise, reaction)
        if abs(new_m - m) + abs(new_chi - chi) * others.max() < 1e-7:
            break
        m, chi = new_m, (chi + new_chi) / 2
    return float(m)


def _overlap_at_age(parameters: Parameters, age: float) -> float:
    rate = parameters.gamma * parameters.delta0
    newest = parameters.j0 * -math.expm1(-rate) / math.sqrt(1 + parameters.noise_variance)
    count = math.ceil(_FORGOTTEN_AFTER / rate) + 1
    width = math.ceil(count / _MOST_AGES)
    ages = np.arange(0, count, width) + (width - 1) / 2
    counts = np.full(len(ages), float(width))
    counts[min(int(age // width), len(ages) - 1)] -= 1  # it is no noise to itself
    others = newest * np.exp(-rate * ages) * (counts > 0)
    return overlap_among(newest * math.exp(-rate * age), others, counts / parameters.n_agents)


def _caveat(parameters: Parameters) -> tuple[bool, str]:
    rate = parameters.gamma * parameters.delta0
    needs = {
        f"n_patterns ≥ {LONG_HISTORY / rate:.0f}": parameters.n_patterns + 1 > LONG_HISTORY / rate,
        "theta = 1": parameters.theta == 1,
        f"i0 > {parameters.j0 * rate:.3g}": parameters.i0 > parameters.j0 * rate,
    }
    unmet = [need for need, met in needs.items() if not met]
    reason = " and ".join(unmet) or misfit(parameters.replace(frozen=False, news_on=True))
    return not reason, f"a long history of items that are each taken up once: {reason}"


def recall_by_age(parameters: Parameters, ages: ArrayLike) -> F64:
    """The m that items keep when cued on frozen ties. The latest item has the age 0."""
    warn_unless(*_caveat(parameters))
    given = np.asarray(ages, float)
    if not (given >= 0).all():
        raise ValueError(f"ages must not be negative, as {given.min():g} is")
    return np.reshape([_overlap_at_age(parameters, age) for age in given.flat], given.shape)[()]


def items_remembered(parameters: Parameters) -> int:
    """How many of the latest items keep m > 0.8."""
    warn_unless(*_caveat(parameters))
    ages = range(parameters.n_agents + 8)
    return bisect_left(ages, True, key=lambda age: _overlap_at_age(parameters, age) <= REMEMBERED)
