"""What simulating costs, in units of work: one time unit of the paper's society.

The constants are fitted to tests/benchmarks/work.py, which sets them against the clock.
"""

from .engines import usual_engine
from .mean_field import MAX_GROUPS
from .network import Network
from .network_kinds import expected_ties
from .parameters import Parameters


def _of_agents(parameters: Parameters, engine: str | None, network: Network | None) -> float:
    n, p, noise_variance = parameters.n_agents, parameters.n_patterns, parameters.noise_variance
    engine = "network" if network else engine or usual_engine(parameters)
    if engine == "network":
        count = network.n_ties if network else expected_ties(parameters)
        ties = 0.15 + n / 400 + count / 700 * (1 + p / 100)
    elif engine == "exact":
        ties = 0.15 + n / 200 + (n / 165) ** 2
    else:
        ties = (9 + n / 350) * (1 + min(1, noise_variance))  # noise takes factors too
    return float(parameters.n_topics * (ties + n * p / 8000))


def _of_mean_field(n: int, p: int) -> float:
    kinds = 2.0 ** min(p - 1, 40)
    groups = kinds * (1 - (1 - 1 / kinds) ** n)  # as many as random items are expected to make
    return groups / 100 + groups**2 / 1800 if groups <= MAX_GROUPS else 0.0


def _cost(parameters: Parameters, of_agents: float) -> float:
    schedule = 0.03 + 0.27 / parameters.delta0
    return float(schedule + _of_mean_field(parameters.n_agents, parameters.n_patterns) + of_agents)


_UNIT = _cost(Parameters(), _of_agents(Parameters(), None, None))


def work_per_time(
    parameters: Parameters,
    agents: bool = True,
    engine: str | None = None,
    network: Network | None = None,
) -> float:
    """Without `agents`, only the theories run."""
    return _cost(parameters, agents * _of_agents(parameters, engine, network)) / _UNIT
