"""The exact engine's K: the triangle below the diagonal, in the order that it is read.

Rows are taken four at a time. For each run of 16 columns, the four rows' lanes lie side by side.
Entries on or above the diagonal, and those of padding agents, are zero.
"""

from .compiler import F32, F64, I64, inlined, kernel
from .lanes import (
    WIDTH,
    Lanes,
    add_eights,
    add_fours,
    add_ones,
    add_twos,
    broadcast,
    flush,
    fma,
    keep_first,
    load,
    splat,
    store,
)

STRIP = 4
_PATCH = STRIP * WIDTH


def triangle_size(n_agents: int) -> int:
    return sum((top // WIDTH + 1) * _PATCH for top in range(0, n_agents, STRIP))


@inlined
def _multiply_strip(
    triangle: F32, at: int, rows: F32, g: int, top: int, n_agents: int, field: F32
) -> tuple[Lanes, int]:
    """Four rows' products with g, four lanes each. Their mirror images are added to `field`."""
    sum0 = sum1 = sum2 = sum3 = splat(0.0)
    if top >= n_agents:
        return sum0, at
    g0, g1 = broadcast(rows, g + top), broadcast(rows, g + top + 1)
    g2, g3 = broadcast(rows, g + top + 2), broadcast(rows, g + top + 3)
    for column in range(0, top + 1, WIDTH):
        others, mirrored = load(rows, g + column), load(field, column)
        # Each row is used up before the next is loaded, or 16 registers would not do.
        k = load(triangle, at)
        sum0, mirrored = fma(k, others, sum0), fma(k, g0, mirrored)
        k = load(triangle, at + WIDTH)
        sum1, mirrored = fma(k, others, sum1), fma(k, g1, mirrored)
        k = load(triangle, at + 2 * WIDTH)
        sum2, mirrored = fma(k, others, sum2), fma(k, g2, mirrored)
        k = load(triangle, at + 3 * WIDTH)
        sum3, mirrored = fma(k, others, sum3), fma(k, g3, mirrored)
        store(field, column, mirrored)
        at += _PATCH
    return add_fours(add_eights(sum0, sum1), add_eights(sum2, sum3)), at


@inlined
def multiply(triangle: F32, rows: F32, g: int, n_agents: int, field: F32) -> None:
    """field = K g, reading each entry once. The opinions start at offset `g` of `rows`."""
    at = 0
    for top in range(0, n_agents, WIDTH):
        store(field, top, splat(0.0))
        a, at = _multiply_strip(triangle, at, rows, g, top, n_agents, field)
        b, at = _multiply_strip(triangle, at, rows, g, top + STRIP, n_agents, field)
        c, at = _multiply_strip(triangle, at, rows, g, top + 2 * STRIP, n_agents, field)
        d, at = _multiply_strip(triangle, at, rows, g, top + 3 * STRIP, n_agents, field)
        store(field, top, load(field, top) + add_ones(add_twos(a, b), add_twos(c, d)))


@inlined
def _accumulate(triangle: F32, residue: F32, at: int, gain: Lanes, fade: Lanes) -> None:
    """Kahan's sum: what float32 rounds away waits in `residue`, so that small γ still learns."""
    old = load(triangle, at)
    change = fma(fade, old, gain) + load(residue, at)
    new = flush(old + change, 1e-18)
    store(triangle, at, new)
    store(residue, at, flush(change - (new - old), 1e-30))


@inlined
def fold(
    triangle: F32,
    residue: F32,
    rows: F32,
    weights: F64,
    count: int,
    n_agents: int,
    kept: float,
    scaled: F32,
) -> None:
    """K = kept K + Σ weight · row rowᵀ over the first `count` rows."""
    stride = rows.shape[1]
    fade = splat(kept - 1.0)
    at = 0
    for top in range(0, n_agents, STRIP):
        if top % WIDTH == 0:
            for row in range(count):
                store(scaled, row * WIDTH, load(rows, row * stride + top) * weights[row])
        for column in range(0, top + 1, WIDTH):
            sum0 = sum1 = sum2 = sum3 = splat(0.0)
            for row in range(count):
                others = load(rows, row * stride + column)
                mine = row * WIDTH + top % WIDTH
                sum0 = fma(broadcast(scaled, mine), others, sum0)
                sum1 = fma(broadcast(scaled, mine + 1), others, sum1)
                sum2 = fma(broadcast(scaled, mine + 2), others, sum2)
                sum3 = fma(broadcast(scaled, mine + 3), others, sum3)
            below = top - column
            if below < WIDTH:
                sum0, sum1 = keep_first(sum0, below), keep_first(sum1, below + 1)
                sum2, sum3 = keep_first(sum2, below + 2), keep_first(sum3, below + 3)
            _accumulate(triangle, residue, at, sum0, fade)
            _accumulate(triangle, residue, at + WIDTH, sum1, fade)
            _accumulate(triangle, residue, at + 2 * WIDTH, sum2, fade)
            _accumulate(triangle, residue, at + 3 * WIDTH, sum3, fade)
            at += _PATCH


@kernel
def add_entries(triangle: F32, place: I64, scale: float, out: F64) -> None:
    """Add scale · K_ij to out[place[i], place[j]], for the agents whose place is not negative."""
    n_agents = len(place)
    at = 0
    for top in range(0, n_agents, STRIP):
        for column in range(0, top + 1, WIDTH):
            for i in range(top, min(top + STRIP, n_agents)):
                if place[i] < 0:
                    continue
                for j in range(column, min(column + WIDTH, i)):
                    if place[j] >= 0:
                        entry = scale * triangle[at + (i - top) * WIDTH + j - column]
                        out[place[i], place[j]] += entry
                        out[place[j], place[i]] += entry
            at += _PATCH
