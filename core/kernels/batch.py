"""Many copies of a society on one set of frozen ties, whose fields a matrix product supplies."""

from .compiler import F32, U32, kernel
from .functions import erf
from .lanes import WIDTH, flush, fma, load, store
from .noise import fill_normals
from .society import CHUNK, Rates


@kernel
def step(u: F32, push: F32, g: F32, rates: Rates, generator: U32, noise: F32) -> None:
    """Move u by the news and field in `push`, and renew g. Sizes are multiples of the lanes."""
    for start in range(0, u.size, CHUNK):
        stop = min(start + CHUNK, u.size)
        fill_normals(generator, noise, stop - start)
        for i in range(start, stop, WIDTH):
            old = load(u, i)
            new = fma(load(noise, i - start), rates.kick, fma(load(push, i) - old, rates.dt, old))
            store(u, i, flush(new, 1e-9))
            store(g, i, erf(flush(new, 1e-9)))
