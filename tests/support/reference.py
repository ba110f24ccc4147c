"""The model written out plainly in float64, to hold the engines against."""

import numpy as np
from scipy.special import erf

from collective_memory.core.kernels.noise import fill_normals
from collective_memory.core.model.seeds import noise_state


class Reference:
    """Shares only the items and the noise with the product. Δ0 must be a whole number of steps."""

    def __init__(self, parameters, seed, patterns, dt=0.1, bias=0, contacts=None):
        self.dt, self.bias = dt, bias
        self.settings, self.patterns = parameters.as_dict(), patterns
        self.n, self.topics = parameters.n_agents, parameters.n_topics
        self.topic_of = np.arange(len(patterns)) % parameters.news_topics
        self._generator = noise_state(seed)
        self.u = self._normals() * np.sqrt(parameters.noise_variance / 2)
        self.contacts = 1 - np.eye(self.n) if contacts is None else contacts
        self.reach = self.contacts.sum() / self.n + 1
        self.memory = np.zeros((self.n, self.n))
        self.step, self.spike_signal, self.spike_steps = 0, None, 0

    def _normals(self):
        drawn = np.empty((self.topics, self.n + 32), np.float32)
        for row in drawn:
            fill_normals(self._generator, row, self.n)
        return drawn[:, : self.n].astype(float)

    def _on_topic(self, topic, signal):
        return np.outer(np.arange(self.topics) == topic, signal)

    def cue(self, signs, strength, duration, topic=0):
        self.spike_signal = self._on_topic(topic, strength * signs)
        self.spike_steps = round(duration / self.dt)

    def spike(self, item, strength, duration):
        self.cue(self.patterns[item], strength, duration, self.topic_of[item])

    def _signal(self, own):
        s = self.settings
        if self.spike_steps:
            self.spike_steps -= 1
            return self.spike_signal
        if own is not None:
            return sum(map(self._on_topic, self.topic_of, own[:, None] * self.patterns))
        slot, place = divmod(self.step, round(s["delta0"] / self.dt))
        share = np.clip(s["theta"] * s["delta0"] / self.dt - place, 0, 1)
        item = slot % s["n_patterns"]
        signal = s["news_on"] * share * s["i0"] * self.patterns[item]
        return self._on_topic(self.topic_of[item], signal)

    def run(self, duration, signal=None):
        """m and |J| / J0 at each whole time. `signal` has a row for each step."""
        s, overlaps, norms = self.settings, [], []
        for step in range(round(duration / self.dt)):
            g = erf(self.u)
            heard = self._signal(None if signal is None else signal[step])
            heard = heard + self._on_topic(0, self.bias + np.zeros(self.n))
            self.u += self.dt * (-self.u + heard + g @ self.couplings())
            self.u += np.sqrt(s["noise_variance"] * self.dt) * self._normals()
            if not s["frozen"]:
                self.memory += s["gamma"] * self.dt * (g.T @ g / self.topics - self.memory)
                self.memory *= self.contacts
            self.step += 1
            if self.step % round(1 / self.dt) == 0:
                agreement = (self.patterns * erf(self.u)[self.topic_of]).sum(axis=1)
                overlaps.append(agreement / abs(self.patterns).sum(axis=1))
                norms.append(np.linalg.norm(self.memory) / np.sqrt(self.n * self.reach))
        return np.array(overlaps), np.array(norms)

    def couplings(self):
        return self.settings["j0"] / self.reach * self.memory


def weighted_couplings(patterns, weights):
    """Σ w ξ ξᵀ / N without its diagonal."""
    matrix = (patterns.T * weights) @ patterns / patterns.shape[1]
    np.fill_diagonal(matrix, 0)
    return matrix


def cosine(a, b):
    return (a * b).sum() / np.linalg.norm(a) / np.linalg.norm(b)
