"""Our engines against their peers, with noise: python tests/benchmarks/engines.py"""

from timing import race, show  # first: it pins the process to one core

# isort: split
import math
import platform
import subprocess
import sys
from functools import partial

import llvmlite.binding
import numba
import numpy as np
from scipy.special import erf

from collective_memory.core import Parameters, Simulation
from collective_memory.core.model.simulation import step_rates

try:
    import jax
    import jax.numpy as jnp
except ImportError:  # it comes with the extra "benchmark"
    jax = None

DT, J0, GAMMA, I0, SLOT, KICK = 0.1, 6.0, 1e-3, 50.0, 700, math.sqrt(0.01 * 0.1)


def setting(n, **changes):
    return Parameters(n_agents=n, i0=I0, delta0=SLOT * DT, theta=1).replace(**changes)


def numpy_loop(items, steps):
    n = items.shape[1]
    rng = np.random.default_rng(0)
    u, couplings = np.zeros(n), np.zeros((n, n))
    for step in range(steps):
        g = erf(u)
        u += DT * (-u + I0 * items[step // SLOT % 3] + couplings @ g)
        u += KICK * rng.standard_normal(n)
        couplings += GAMMA * DT * (J0 / n * np.outer(g, g) - couplings)
        np.fill_diagonal(couplings, 0)


@numba.njit
def numba_loop(items, steps):
    n = items.shape[1]
    u, g, couplings = np.zeros(n), np.zeros(n), np.zeros((n, n))
    for step in range(steps):
        for i in range(n):
            g[i] = math.erf(u[i])
        for i in range(n):
            pull = 0.0
            for j in range(n):
                pull += couplings[i, j] * g[j]
                couplings[i, j] += GAMMA * DT * (J0 / n * g[i] * g[j] - couplings[i, j])
            couplings[i, i] = 0.0
            u[i] += DT * (-u[i] + I0 * items[step // SLOT % 3, i] + pull)
            u[i] += KICK * np.random.standard_normal()


def jax_scan(items, steps):
    n = items.shape[1]

    def step(state, inputs):
        (u, couplings), (index, noise) = state, inputs
        g = jax.scipy.special.erf(u)
        u += DT * (-u + I0 * items[index // SLOT % 3] + couplings @ g) + KICK * noise
        couplings += GAMMA * DT * (J0 / n * jnp.outer(g, g) - couplings)
        return (u, jnp.where(jnp.eye(n, dtype=bool), 0, couplings)), None

    # Drawing all the noise at once is faster than splitting a key at each step.
    inputs = jnp.arange(steps), jax.random.normal(jax.random.key(0), (steps, n))
    return jax.lax.scan(step, (jnp.zeros(n), jnp.zeros((n, n))), inputs)[0]


def ours(parameters, engine=None, sample_every=1.0, then=None):
    sim = Simulation(parameters, engine=engine)
    if then:
        sim.run(1000)
        sim.update(**then)
    return lambda steps: sim.run(steps * DT, sample_every)


def against_peers(n, steps):
    items = Simulation(setting(n)).patterns.astype(float)
    contenders = {
        "NumPy": (partial(numpy_loop, items), steps),
        "Numba, float64": (partial(numba_loop, items), steps),
        "ours": (ours(setting(n), "exact"), 20 * steps),
    }
    if jax:
        scan = partial(jax.jit(jax_scan, static_argnums=1), jnp.float32(items))
        contenders["JAX, float32"] = lambda count: jax.block_until_ready(scan(count)), 4 * steps
    show(f"N = {n:,}", race(contenders), "ours")


def what_it_costs():
    steps, base = 100_000, setting(100)
    without_mean_field = Simulation(base)
    without_mean_field._mean_field.off_reason = "benchmark"
    engine_alone = Simulation(base)._engine
    _, _, drive = Simulation(base)._news.advance(steps)
    rates, no_samples = step_rates(base), np.full(steps, -1)
    contenders = {
        "default": ours(base),
        "a sample every step": ours(base, sample_every=DT),
        "one sample in all": ours(base, sample_every=1e6),
        "without mean-field": lambda count: without_mean_field.run(count * DT),
        "no theory, schedule or samples": lambda _: engine_alone.advance(
            rates, drive, no_samples, np.empty((0, 8))
        ),
        "frozen": ours(base, then={"frozen": True}),
        "σ = 0": ours(base.replace(noise_variance=0)),
        "σ = 0, long silence": ours(
            base.replace(noise_variance=0, j0=0.5, gamma=0.1), then={"news_on": False}
        ),
    }
    show("Costs at N = 100", race({k: (f, steps) for k, f in contenders.items()}), "default")


def large_societies():
    paper = partial(setting, i0=5, delta0=100, theta=0.7)
    low_rank = ours(paper(4096), then={"news_on": True})
    times = race({"exact": (ours(paper(4096), "exact"), 160), "low-rank": (low_rank, 3000)})
    show("N = 4,096", times, "low-rank")

    # Both have heard all three items, and cover the same stretch of the run.
    sizes = {"N = 10⁵": 10**5, "N = 10⁶": 10**6}
    runs = {name: ours(paper(n, delta0=10)) for name, n in sizes.items()}
    show("Low-rank growth", race({name: (run, 320) for name, run in runs.items()}), "N = 10⁵")


def peak_memory():
    """Peak resident memory of a fresh process, which Linux reports in /proc."""
    program = (
        "import sys; from collective_memory.core import *;"
        "Simulation(Parameters(n_agents=int(sys.argv[1]), delta0=10), engine=sys.argv[2]).run(40);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    print("\nPeak memory of the whole process")
    cases = [(100, "exact"), (1000, "exact"), (4096, "exact")]
    for n, engine in cases + [(n, "low-rank") for n in (4096, 10**5, 10**6)]:
        kilobytes = int(subprocess.check_output([sys.executable, "-c", program, str(n), engine]))
        print(f"  N = {n:<10,}{engine:10}{kilobytes / 1024:8.0f} MB")


if __name__ == "__main__":
    print(f"{llvmlite.binding.get_host_cpu_name()}, Python {platform.python_version()}, ", end="")
    print(f"NumPy {np.__version__}, Numba {numba.__version__}, JAX {jax and jax.__version__}")
    against_peers(100, 5000)
    against_peers(1000, 100)
    what_it_costs()
    large_societies()
    if sys.platform == "linux":
        peak_memory()
