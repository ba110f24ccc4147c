"""Compiles or loads every kernel before anybody waits for one, and says how far it is."""

import sys
from typing import Any

import numpy as np
from numba.core import event

from ..kernels import batch
from ..kernels.compiler import KERNELS, aligned_zeros
from ..kernels.society import CHUNK
from ..model.news import Signal
from ..model.parameters import Parameters
from ..model.seeds import noise_state
from ..model.simulation import Simulation, run_quietly, start_signal, step_rates
from .history import History


class _Progress(event.Listener):  # type: ignore[misc]
    """Numba tells it only of what was not in the cache."""

    spoke = False

    def on_start(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] in KERNELS:
            part = 1 + sum(bool(kernel.signatures) for kernel in KERNELS)
            self._say(f"Compiling the engine for its first start: part {part} of {len(KERNELS)}")

    def on_end(self, compiled: Any) -> None:
        pass

    def _say(self, text: str) -> None:
        print(text, end="\r" if sys.stderr.isatty() else "\n", file=sys.stderr, flush=True)
        self.spoke = True


def _use_every_kernel() -> None:
    simulation = Simulation()
    start_signal(simulation, Signal(np.ones((1, 3)), 1))
    history = History(trace := run_quietly(simulation, 2))
    history.add(trace)
    history.points(np.arange(1), 1, 0, 1)
    simulation.couplings()
    run_quietly(Simulation(engine="low-rank"), 5)
    run_quietly(Simulation(Parameters(network_kind="random")), 1)
    u, push, g = (aligned_zeros(CHUNK) for _ in range(3))
    batch.step(
        u, push, g, step_rates(simulation.parameters), noise_state(0), aligned_zeros(2 * CHUNK)
    )


def warm_up() -> None:
    with event.install_listener("numba:compile", progress := _Progress()):
        _use_every_kernel()
    if progress.spoke:
        print("The engine is compiled. Later starts take a few seconds.".ljust(60), file=sys.stderr)
