"""Everything that a seed decides.

Only raw bits are used, because NumPy keeps those stable and its distributions not. Each purpose
has its own stream, so that adding an item changes neither the other items nor the noise.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..kernels.compiler import F64, I8, I64, U32
from ..kernels.noise import STATE_WORDS
from .parameters import Parameters
from .pictures import draw_pictures

_ITEMS, _NOISE, _FLIPS, _ORDER, _NETWORK = range(5)
_SLOTS_PER_DRAW = 1024


def _bits(seed: int, count: int, *purpose: int) -> NDArray[np.uint64]:
    return np.random.PCG64(np.random.SeedSequence(seed, spawn_key=purpose)).random_raw(count)


def news_items(parameters: Parameters, seed: int) -> I8:
    """ξ, (p, N), read-only."""
    n, p = parameters.n_agents, parameters.n_patterns
    if parameters.pattern_kind == "pictures":
        items = draw_pictures(p, n)
    else:
        items = np.empty((p, n), np.int8)
        for item in range(p):
            items[item] = 2 * (_bits(seed, n, _ITEMS, item) >> 63).astype(np.int8) - 1
    items.flags.writeable = False
    return items


def network_bits(seed: int) -> np.random.PCG64:
    return np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(_NETWORK,)))


def noise_state(seed: int) -> U32:
    return (_bits(seed, STATE_WORDS, _NOISE) >> 32).astype(np.uint32)


def flipped_agents(seed: int, n_agents: int, share: float) -> I64:
    """Who hears a distorted spike backwards.

    A larger share adds to a smaller one, so repeated spikes do not split mean-field groups anew.
    """
    return np.argsort(_bits(seed, n_agents, _FLIPS), kind="stable")[: round(share * n_agents)]


@lru_cache(maxsize=64)
def _slot_draws(seed: int, batch: int) -> F64:
    return (_bits(seed, _SLOTS_PER_DRAW, _ORDER, batch) >> 11) * 2.0**-53


def slot_draw(seed: int, slot: int) -> float:
    """The uniform number in [0, 1) that picks a slot's item in random order."""
    batch, index = divmod(slot, _SLOTS_PER_DRAW)
    return float(_slot_draws(seed, batch)[index])
