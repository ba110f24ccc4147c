"""Our theory of memory on a network of contacts. docs/extensions.md has the equations."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf

from ..kernels.compiler import F64
from ..model.network import Network
from ..model.recall_level import critical_coupling, not_negative, recall_level
from ..model.simulation import Simulation, network_of

_MOST_ROUNDS = 2000
_SMALL = 50  # people


def _checked(simulation: object) -> Simulation:
    if not isinstance(simulation, Simulation):
        raise ValueError("this needs a Simulation, which has the network that its seed gave")
    return simulation


def largest_eigenvalue(network: Network) -> float:
    from scipy.sparse import linalg

    if network.n < _SMALL or not network.n_ties:
        return float(np.linalg.eigvalsh(network.adjacency().toarray())[-1]) if network.n_ties else 0
    build: Any = linalg.LinearOperator
    operator = build((network.n, network.n), matvec=network.spread, dtype=float)
    return float(
        linalg.eigsh(
            operator,
            1,
            which="LA",
            v0=np.ones(network.n) + np.arange(network.n) % 2 / 100,
            tol=1e-4,
        )[0][0]
    )


def network_threshold(simulation: Simulation) -> float:
    """The least J0 w at which an item is held: J_c (k + 1) / λ, with λ of the adjacency matrix."""
    network, n = network_of(_checked(simulation)), simulation.parameters.n_agents
    gain = largest_eigenvalue(network) / network.reach if network else 1 - 1 / n
    return critical_coupling(simulation.parameters.noise_variance) / gain if gain else math.inf


def levels_on(network: Network, gains: F64, precision: float = 1e-6) -> F64:
    """For each gain, the mean of the x that solves x = erf(gain · A x / (k + 1))."""
    x, open_ = np.ones((network.n, len(gains))), np.arange(len(gains))
    for _ in range(_MOST_ROUNDS):
        new = erf(gains[open_] / network.reach * network.spread(x[:, open_]))
        moving = (x[:, open_] - new).mean(axis=0) > precision
        x[:, open_] = new
        if not len(open_ := open_[moving]):
            break
    return np.asarray(x.mean(axis=0))


def network_level(simulation: Simulation, coupling: ArrayLike) -> F64:
    """The overlap at which an item with J0 w = `coupling` is held on this network. Vectorised."""
    network, parameters = network_of(_checked(simulation)), simulation.parameters
    couplings = not_negative("coupling", coupling)
    if not network:
        return recall_level(couplings * (1 - 1 / parameters.n_agents), parameters.noise_variance)
    held, levels = couplings > network_threshold(simulation), np.zeros_like(couplings)
    levels[held] = levels_on(network, couplings[held] / math.sqrt(1 + parameters.noise_variance))
    return levels[()]


def echo_chamber_mixing(coupling: float, noise_variance: float = 0.01) -> float:
    """The mixing up to which two communities keep different items, if all have very many contacts.

    `coupling` is J0 w. Below J_c nothing is held, and this is 0.
    """
    if coupling <= (critical := critical_coupling(noise_variance)):
        return 0.0
    h = math.sqrt(math.log(coupling / critical))
    return (1 - h * math.sqrt(1 + noise_variance) / (coupling * math.erf(h))) / 2
