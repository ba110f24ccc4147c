"""Does the step size decide Figure 8 where its pulses are shorter than a step?

    python tests/benchmarks/short_pulses.py [SEED ...]

Finds a society's least θ at I0 = 50, Δ0 = 5 with the product, and again with the plain reference
at dt = 0.01. Each trial of the reference takes a million steps.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np

from collective_memory.core import Parameters, Simulation
from collective_memory.core.experiments.least_share import GRID, first_true, recalls
from collective_memory.core.experiments.recall import (
    AVERAGE,
    PROBE,
    RECALLED,
    TIME_PER_ITEM,
    carry_on,
    whole_cycles,
)

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from reference import Reference

SETTINGS = Parameters(i0=50, delta0=5)


def reference_recalls(seed, step):
    parameters = SETTINGS.replace(theta=step / GRID)
    society = Reference(parameters, seed, Simulation(parameters, seed).patterns, dt=0.01)
    _, ties = society.run(whole_cycles(parameters, 10 / parameters.gamma))
    society.settings |= {"frozen": True, "news_on": False}
    kept = []
    for item in range(parameters.n_patterns):
        society.spike(item, parameters.i0, PROBE)
        kept.append(society.run(TIME_PER_ITEM)[0][-AVERAGE:, item].mean())
    print(f"  θ = {parameters.theta}: |J|/J0 = {ties[-1]:.3f}, m = {np.round(kept, 2)}", flush=True)
    return np.abs(kept).max() > RECALLED


if __name__ == "__main__":
    for seed in map(int, sys.argv[1:] or [1]):
        ours = first_true(partial(recalls, SETTINGS, seed, True, carry_on), 0, GRID)
        fine = first_true(partial(reference_recalls, seed), ours, GRID)
        print(f"seed {seed}: θmin = {ours / GRID} at dt = 0.1, {fine / GRID} at 0.01", flush=True)
