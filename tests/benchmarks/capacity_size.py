"""Is the excess capacity near the edge finite size? python tests/benchmarks/capacity_size.py

Ideal ties, with the weights that a long history leaves at NγΔ0 = 4, in plain NumPy.
"""

import numpy as np
from scipy.special import erf

from collective_memory.core import theory
from collective_memory.core.experiments.long_history import long_history

RATE, STEP, WAIT = 4, 0.25, 40


def remembered(n, seed):
    items = np.random.default_rng(seed).choice(np.float32([-1, 1]), (n, n))
    weights = np.float32(-np.expm1(-RATE / n) * np.exp(-RATE / n * np.arange(n)))
    ties = 2 * (items.T * weights) @ items  # J0 = 2N
    np.fill_diagonal(ties, 0)
    cued = items[: n // 14]
    u = 10 * cued
    for _ in range(round(WAIT / STEP)):
        u += STEP * (erf(u) @ ties - u)
    return ((erf(u) * cued).mean(axis=1) > 0.8).sum()


if __name__ == "__main__":
    predicted = theory.items_remembered(long_history(2000, RATE, 1).parameters)
    for n, societies in (500, 24), (1000, 16), (2000, 8), (4000, 4), (8000, 2):
        counts = np.array([remembered(n, seed) for seed in range(societies)])
        ratio = counts / (predicted * n / 2000) - 1  # the theory grows with N
        error = ratio.std(ddof=1) / societies**0.5
        print(
            f"N = {n:,}: {counts.mean():.1f} items, {ratio.mean():+.0%} ± {error:.0%}", flush=True
        )
