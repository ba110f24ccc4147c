"""The model written out plainly in float64, to hold the engines against."""

import numpy as np
from scipy.special import erf

from collective_memory.core.kernels.noise import fill_normals
from collective_memory.core.model.seeds import noise_state


class Reference:
    """Shares only the items and the noise with the product. Δ0 must be a whole number of steps."""

    def __init__(self, parameters, seed, patterns, dt=0.1):
        self.dt = dt
        self.settings, self.patterns = parameters.as_dict(), patterns
        self.n = parameters.n_agents
        self._generator = noise_state(seed)
        self.u = self._normals() * np.sqrt(parameters.noise_variance / 2)
        self.memory = np.zeros((self.n, self.n))
        self.step, self.spike_signal, self.spike_steps = 0, None, 0

    def _normals(self):
        drawn = np.empty(self.n + 32, np.float32)
        fill_normals(self._generator, drawn, self.n)
        return drawn[: self.n].astype(float)

    def spike(self, item, strength, duration):
        self.spike_signal, self.spike_steps = (
            strength * self.patterns[item],
            round(duration / self.dt),
        )

    def _signal(self):
        s = self.settings
        if self.spike_steps:
            self.spike_steps -= 1
            return self.spike_signal
        slot, place = divmod(self.step, round(s["delta0"] / self.dt))
        share = np.clip(s["theta"] * s["delta0"] / self.dt - place, 0, 1)
        return s["news_on"] * share * s["i0"] * self.patterns[slot % s["n_patterns"]]

    def run(self, duration):
        """m and |J| / J0 at each whole time."""
        s, overlaps, norms = self.settings, [], []
        for _ in range(round(duration / self.dt)):
            g = erf(self.u)
            self.u += self.dt * (-self.u + self._signal() + self.couplings() @ g)
            self.u += np.sqrt(s["noise_variance"] * self.dt) * self._normals()
            if not s["frozen"]:
                self.memory += s["gamma"] * self.dt * (np.outer(g, g) - self.memory)
                np.fill_diagonal(self.memory, 0)
            self.step += 1
            if self.step % round(1 / self.dt) == 0:
                overlaps.append(self.patterns @ erf(self.u) / self.n)
                norms.append(np.linalg.norm(self.memory) / self.n)
        return np.array(overlaps), np.array(norms)

    def couplings(self):
        return self.settings["j0"] / self.n * self.memory


def weighted_couplings(patterns, weights):
    """Σ w ξ ξᵀ / N without its diagonal."""
    matrix = (patterns.T * weights) @ patterns / patterns.shape[1]
    np.fill_diagonal(matrix, 0)
    return matrix


def cosine(a, b):
    return (a * b).sum() / np.linalg.norm(a) / np.linalg.norm(b)
