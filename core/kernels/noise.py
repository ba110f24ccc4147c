"""Normal noise: xoshiro128++ (Blackman and Vigna) in every lane, then Box–Muller.

Saved runs hold only a seed, so what this module draws, and in which order, must never change.
"""

import math

from .compiler import F32, U32, inlined, kernel
from .functions import cosine_and_sine, log
from .lanes import WIDTH, Lanes, fma, load, sqrt, store, to_floats

STATE_WORDS = 4 * WIDTH


@inlined
def _rotate(words: Lanes, places: int) -> Lanes:
    return (words << places) | (words >> (32 - places))


@inlined
def next_words(state: U32) -> Lanes:
    a, b = load(state, 0), load(state, WIDTH)
    c, d = load(state, 2 * WIDTH) ^ a, load(state, 3 * WIDTH) ^ b
    store(state, 0, a ^ d)
    store(state, WIDTH, b ^ c)
    store(state, 2 * WIDTH, c ^ (b << 9))
    store(state, 3 * WIDTH, _rotate(d, 11))
    return _rotate(a + (d ^ b), 7) + a


@kernel
def fill_normals(state: U32, out: F32, count: int) -> None:
    """Draw `count` standard normals, rounded up to a multiple of 32. They reach 6.66 σ."""
    for start in range(0, count, 2 * WIDTH):
        uniform = fma(to_floats(next_words(state) >> 1), 2.0**-31, 2.0**-32)
        radius = sqrt(log(uniform) * -2.0)
        cosine, sine = cosine_and_sine(to_floats(next_words(state)) * (math.pi / 2**31))
        store(out, start, radius * cosine)
        store(out, start + WIDTH, radius * sine)
