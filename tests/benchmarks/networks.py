"""The network engine against a SciPy CSR loop: python tests/benchmarks/networks.py"""

from timing import race, show  # first: it pins the process to one core

# isort: split
import resource
import subprocess
import sys
import time
import warnings

import numpy as np
from scipy.special import erf

from collective_memory.core import Parameters, Simulation, TheoryWarning

warnings.simplefilter("ignore", TheoryWarning)


def scipy_loop(sim):
    ties, items, dice = sim.network, sim.patterns, np.random.default_rng(0)
    n, reach = ties.shape[0], ties.nnz / ties.shape[0] + 1
    rows, u = np.repeat(np.arange(n), np.diff(ties.indptr)), np.zeros(n)
    ties.data[:] = 0

    def run(steps):
        for _ in range(steps):
            g = erf(u)
            u[:] += 0.1 * (5 * items[0] - u + 6 / reach * (ties @ g)) + 0.03 * dice.standard_normal(
                n
            )
            ties.data += 1e-4 * (g[rows] * g[ties.indices] - ties.data)

    return run


def speed():
    for n, steps in (4096, 1000), (100_000, 50):
        sim = Simulation(Parameters(n_agents=n, network_kind="random"))
        ours = lambda count, sim=sim: sim.run(count / 10)  # noqa: E731
        times = race({"ours": (ours, steps), "SciPy CSR loop": (scipy_loop(sim), steps // 5)})
        show(f"{n:,} people with 20 contacts", times, "ours")


def own_questions():
    for name, settings, steps in (
        ("exact", {}, 20_000),
        ("low-rank", {"n_agents": 4096}, 2000),
        ("network", {"n_agents": 4096, "network_kind": "random"}, 500),
    ):
        parameters = Parameters(theta=1, **settings)
        news = 5 * np.eye(3)[np.arange(30) // 10] + 0.1
        plain, fed = Simulation(parameters), Simulation(parameters)
        leaning = Simulation(parameters, bias=0.1 * (np.arange(parameters.n_agents) % 2))
        contenders = {
            "plain": (lambda count, sim=plain: sim.run(count / 10), steps),
            "signal": (lambda count, sim=fed, news=news: sim.run(count / 10, signal=news), steps),
            "bias": (lambda count, sim=leaning: sim.run(count / 10), steps),
        }
        show(f"Signal and bias on the {name} engine", race(contenders), "plain")


def size(kind, n):
    began = time.perf_counter()
    sim = Simulation(Parameters(n_agents=n, network_kind=kind))
    built = time.perf_counter()
    sim.run(2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    step = (time.perf_counter() - built) / 20 * 1000
    print(f"  {n:,} {kind}: built in {built - began:.1f} s, {step:.1f} ms a step, {peak:.0f} MB")


if __name__ == "__main__" and sys.argv[1:]:
    size(sys.argv[1], int(sys.argv[2]))
elif __name__ == "__main__":
    speed()
    own_questions()
    print("\nWith 20 contacts, in a process of its own", flush=True)
    for case in (
        ("random", 10**5),
        *((k, 10**6) for k in ("random", "communities", "neighbours", "hubs")),
    ):
        subprocess.run([sys.executable, __file__, *map(str, case)], check=True)
