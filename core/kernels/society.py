"""The Euler–Maruyama step that both engines share.

    K = kept · triangle + Σ weight · row rowᵀ,    less its diagonal

The rows are: factors (low-rank engine only), then recent opinions, then g itself.

One pass adds the news and the rows up into the field, moves u, and takes the new g's dot product
with every item and row. Those products are the overlaps m, the next step's K g, and the low-rank
engine's Gram matrix. |K| and each ξᵀKξ follow from them in float64, so no observable costs N².
"""

import math
from typing import NamedTuple

from .compiler import F32, F64, I8, I64, U32, inlined, kernel
from .functions import erf
from .lanes import WIDTH, broadcast, flush, fma, keep_first, load, prefetch, splat, store, total
from .noise import fill_normals
from .triangle import fold, multiply

CHUNK = 512  # agents whose rows stay in the cache from their first use in a step to their second

# Places in `Society.cursor` and `Society.sums`.
FIRST_RECENT, CURRENT = 0, 1
KEPT, NORM_SQUARED, LOST_DIAGONAL = 0, 1, 2

_SMALLEST_PREFERENCE = 1e-9  # its fourth power is still a normal float32


class Society(NamedTuple):
    n_agents: int
    block: int  # how many opinion vectors gather before they are merged into K
    u: F32
    signs: I8  # the p items, then the cue of a distorted spike
    overlaps: F64  # per item, with g
    projections: F64  # per item, ξᵀKξ
    rows: F32
    weights: F64  # per row
    dots: F64  # per row, with g
    gram: F64  # rows with rows, lower triangle; empty in the exact engine, like `item_gram`
    item_gram: F64  # rows with items
    triangle: F32  # empty in the low-rank engine, like `residue` and `field`
    residue: F32
    field: F32
    generator: U32
    cursor: I64
    sums: F64
    pulls: F32  # scratch: per row, its share of the field and its weight
    signal: F32  # scratch: per row of `signs`
    scratch: F32


class Rates(NamedTuple):
    dt: float
    j0: float
    learning: float  # γ dt, or zero while frozen
    kick: float  # σ √dt


@inlined
def _add_products(
    others: F32 | I8, count: int, rows: F32, row: int, start: int, stop: int, dots: F64
) -> None:
    stride = rows.shape[1]
    for other in range(0, count, 2):
        partner = min(other + 1, count - 1)
        sum0 = sum1 = splat(0.0)
        for i in range(start, stop, WIDTH):
            mine = load(rows, row * stride + i)
            sum0 = fma(load(others, other * stride + i), mine, sum0)
            sum1 = fma(load(others, partner * stride + i), mine, sum1)
        dots[other] += total(sum0)
        if partner > other:
            dots[partner] += total(sum1)


@inlined
def add_dots(s: Society, row: int, start: int, stop: int, with_items: F64, with_rows: F64) -> None:
    """Add a row's products, over agents start to stop, with the items and the rows up to itself."""
    _add_products(s.signs, len(s.overlaps), s.rows, row, start, stop, with_items)
    _add_products(s.rows, row + 1, s.rows, row, start, stop, with_rows)


@inlined
def clear_dots(row: int, with_items: F64, with_rows: F64) -> None:
    for item in range(len(with_items)):
        with_items[item] = 0.0
    for other in range(row + 1):
        with_rows[other] = 0.0


@inlined
def _express(s: Society, row: int, start: int, stop: int) -> None:
    for i in range(start, stop, WIDTH):
        store(s.rows, row * s.rows.shape[1] + i, erf(load(s.u, i)))
    add_dots(s, row, start, stop, s.overlaps, s.dots)


@inlined
def _prefetch_agents(s: Society, i: int, last_row: int) -> None:
    prefetch(s.u, i)
    for source in range(len(s.signs)):
        prefetch(s.signs, source * s.rows.shape[1] + i)
    for row in range(last_row + 1):
        prefetch(s.rows, row * s.rows.shape[1] + i)


@inlined
def _move_agents(s: Society, rates: Rates, old: int, new: int) -> tuple[float, float]:
    """Move u, and write its opinions to row `new`.

    Returns two sums over the old opinions: the part of gᵀKg that `dots` leaves out, and Σ g⁴.
    """
    stride = s.rows.shape[1]
    lost = splat(s.sums[KEPT] * s.sums[LOST_DIAGONAL])
    energy = quartic = 0.0
    clear_dots(new, s.overlaps, s.dots)
    for start in range(0, s.n_agents, CHUNK):
        stop = min(start + CHUNK, s.n_agents)
        fill_normals(s.generator, s.scratch, stop - start)
        energies = quartics = splat(0.0)
        for i in range(start, stop, WIDTH):
            g, u = load(s.rows, old * stride + i), load(s.u, i)
            news = push = splat(0.0)
            diagonal = lost
            for source in range(len(s.signs)):
                if s.signal[source]:
                    signs = load(s.signs, source * stride + i)
                    news = fma(broadcast(s.signal, source), signs, news)
            for row in range(old):
                term = load(s.rows, row * stride + i)
                push = fma(broadcast(s.pulls, 2 * row), term, push)
                diagonal = fma(broadcast(s.pulls, 2 * row + 1) * term, term, diagonal)
            if stop < s.n_agents:
                _prefetch_agents(s, i + CHUNK, new)

            rest = flush(diagonal, 1e-18) * g * -1.0
            if len(s.triangle):
                rest = fma(load(s.field, i), s.sums[KEPT], rest)
            energies = fma(rest, g, energies)
            quartics = fma(g * g, g * g, quartics)
            push = fma(rest, rates.j0 / s.n_agents, push + (news - u))
            u = fma(load(s.scratch, i - start), rates.kick, fma(push, rates.dt, u))
            store(s.u, i, flush(keep_first(u, s.n_agents - i), _SMALLEST_PREFERENCE))
        _express(s, new, start, stop)
        energy += total(energies)
        quartic += total(quartics)
    return energy, quartic


@inlined
def _fade(value: float, kept: float) -> float:
    return value * kept if abs(value) > 1e-150 else 0.0


@inlined
def _step(s: Society, rates: Rates) -> None:
    current, rate, kept = s.cursor[CURRENT], rates.learning, 1.0 - rates.learning
    length = s.dots[current]

    energy = 0.0
    for row in range(current):
        pull = s.weights[row] * s.dots[row]
        energy += pull * s.dots[row]
        pull *= rates.j0 / s.n_agents
        s.pulls[row, 0] = pull if abs(pull) > 1e-18 else 0.0
        s.pulls[row, 1] = s.weights[row]
        s.weights[row] *= kept
    for item in range(len(s.overlaps)):
        gain = rate * (s.overlaps[item] ** 2 - length)
        s.projections[item] = _fade(s.projections[item], kept) + gain
    if len(s.triangle):
        multiply(s.triangle, s.rows, current * s.rows.shape[1], s.n_agents, s.field)
    else:
        for row in range(current + 1):
            s.gram[current, row] = s.dots[row]
        for item in range(len(s.overlaps)):
            s.item_gram[current, item] = s.overlaps[item]

    # While K learns, g stays in its row as one more term of K.
    following = current + 1 if rate > 0.0 else current
    rest, quartic = _move_agents(s, rates, current, following)
    s.weights[current] = rate
    s.cursor[CURRENT] = following
    s.sums[KEPT] *= kept
    s.sums[NORM_SQUARED] = (
        _fade(s.sums[NORM_SQUARED], kept * kept)
        + 2.0 * kept * rate * (energy + rest)
        + rate * rate * (length * length - quartic)
    )


@inlined
def _fold_block(s: Society) -> None:
    fold(s.triangle, s.residue, s.rows, s.weights, s.block, s.n_agents, s.sums[KEPT], s.scratch)
    for i in range(0, s.n_agents, WIDTH):
        store(s.rows, i, load(s.rows, s.block * s.rows.shape[1] + i))
    s.dots[0] = s.dots[s.block]
    s.cursor[CURRENT] = 0
    s.sums[KEPT] = 1.0


@kernel
def advance(s: Society, rates: Rates, drive: F64, sample_rows: I64, out: F64, start: int) -> int:
    """Take the steps of `drive` (steps, p + 1) from `start` on, in place.

    After a step whose entry in `sample_rows` is not negative, that row of `out` gets
    m (p), the strength stored along each item (p), and |K| / N.
    Returns the next step to take: early, when the low-rank engine has a block to compress.
    """
    n, n_items = s.n_agents, len(s.overlaps)
    for step in range(start, len(drive)):
        for source in range(n_items + 1):
            s.signal[source] = drive[step, source]
        _step(s, rates)
        row = sample_rows[step]
        if row >= 0:
            for item in range(n_items):
                out[row, item] = s.overlaps[item] / n
                out[row, n_items + item] = s.projections[item] / (n * (n - 1.0))
            out[row, 2 * n_items] = math.sqrt(max(s.sums[NORM_SQUARED], 0.0)) / n
        if s.cursor[CURRENT] - s.cursor[FIRST_RECENT] == s.block:
            if not len(s.triangle):
                return step + 1
            _fold_block(s)
    return len(drive)


@kernel
def form_opinions(s: Society) -> None:
    """Derive g and its dot products from u, before the first step."""
    for start in range(0, s.n_agents, CHUNK):
        _express(s, 0, start, min(start + CHUNK, s.n_agents))
