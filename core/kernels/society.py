"""The Euler–Maruyama step of the exact and the low-rank engine.

    K = kept · triangle + Σ weight · row rowᵀ,    less its diagonal

The rows are: factors (low-rank engine only), then recent opinions, then g itself on each topic.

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

SMALLEST_PREFERENCE = 1e-9  # its fourth power is still a normal float32


class Society(NamedTuple):
    n_agents: int
    block: int  # how many opinion vectors gather before they are merged into K; whole steps' worth
    u: F32  # per topic
    bias: F32  # per topic; empty if there is none
    signs: I8  # the p items, then the latest cue
    has_gaps: bool  # whether any item holds a zero
    topic_of: I64  # per row of `signs`
    overlaps: F64  # per topic and item, with g
    projections: F64  # per item, ξᵀKξ
    rows: F32
    weights: F64  # per row
    dots: F64  # per topic and row, with g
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
    _add_products(s.signs, len(s.projections), s.rows, row, start, stop, with_items)
    _add_products(s.rows, row + 1, s.rows, row, start, stop, with_rows)


@inlined
def clear_dots(row: int, with_items: F64, with_rows: F64) -> None:
    for item in range(len(with_items)):
        with_items[item] = 0.0
    for other in range(row + 1):
        with_rows[other] = 0.0


@inlined
def heard_squares(s: Society, item: int, values: F32, offset: int, start: int, stop: int) -> float:
    """Σ value² over those of the agents start to stop who hear an item."""
    squares = splat(0.0)
    for i in range(start, stop, WIDTH):
        heard = load(s.signs, item * s.rows.shape[1] + i) * load(values, offset + i)
        squares = fma(heard, heard, squares)
    return total(squares)  # type: ignore[no-any-return]


@inlined
def _express(s: Society, topic: int, row: int, start: int, stop: int) -> None:
    for i in range(start, stop, WIDTH):
        store(s.rows, row * s.rows.shape[1] + i, erf(load(s.u, topic * s.u.shape[1] + i)))
    add_dots(s, row, start, stop, s.overlaps[topic], s.dots[topic])


@inlined
def _prefetch_agents(s: Society, topic: int, i: int, last_row: int) -> None:
    prefetch(s.u, topic * s.u.shape[1] + i)
    for source in range(len(s.signs)):
        prefetch(s.signs, source * s.rows.shape[1] + i)
    for row in range(last_row + 1):
        prefetch(s.rows, row * s.rows.shape[1] + i)


@inlined
def _move_agents(s: Society, rates: Rates, topic: int, new: int) -> tuple[float, float]:
    """Move u on one topic, and write its opinions to row `new`.

    Returns two sums over the old opinions: the part of gᵀKg that `dots` leaves out, and Σ g⁴.
    """
    stride, terms, mine = s.rows.shape[1], s.cursor[CURRENT], topic * s.u.shape[1]
    lost = splat(s.sums[KEPT] * s.sums[LOST_DIAGONAL])
    energy = quartic = 0.0
    clear_dots(new, s.overlaps[topic], s.dots[topic])
    for start in range(0, s.n_agents, CHUNK):
        stop = min(start + CHUNK, s.n_agents)
        fill_normals(s.generator, s.scratch, stop - start)
        energies = quartics = splat(0.0)
        for i in range(start, stop, WIDTH):
            g, u = load(s.rows, (terms + topic) * stride + i), load(s.u, mine + i)
            news = push = splat(0.0)
            diagonal = lost
            if len(s.bias):
                news = load(s.bias, topic * stride + i)
            for source in range(len(s.signs)):
                if s.signal[source]:
                    signs = load(s.signs, source * stride + i)
                    news = fma(broadcast(s.signal, source), signs, news)
            for row in range(terms):
                term = load(s.rows, row * stride + i)
                push = fma(broadcast(s.pulls, 2 * row), term, push)
                diagonal = fma(broadcast(s.pulls, 2 * row + 1) * term, term, diagonal)
            if stop < s.n_agents:
                _prefetch_agents(s, topic, i + CHUNK, new)

            rest = flush(diagonal, 1e-18) * g * -1.0
            if len(s.triangle):
                rest = fma(load(s.field, i), s.sums[KEPT], rest)
            energies = fma(rest, g, energies)
            quartics = fma(g * g, g * g, quartics)
            push = fma(rest, rates.j0 / s.n_agents, push + (news - u))
            u = fma(load(s.scratch, i - start), rates.kick, fma(push, rates.dt, u))
            store(s.u, mine + i, flush(keep_first(u, s.n_agents - i), SMALLEST_PREFERENCE))
        _express(s, topic, new, start, stop)
        energy += total(energies)
        quartic += total(quartics)
    return energy, quartic


@inlined
def _fade(value: float, kept: float) -> float:
    return value * kept if abs(value) > 1e-150 else 0.0


@inlined
def _prepare_field(s: Society, rates: Rates, topic: int) -> float:
    """Work out each row's pull on a topic. Returns their part of gᵀKg."""
    terms, dots = s.cursor[CURRENT], s.dots[topic]
    energy = 0.0
    for row in range(terms):
        pull = s.weights[row] * dots[row]
        energy += pull * dots[row]
        pull *= rates.j0 / s.n_agents
        s.pulls[row, 0] = pull if abs(pull) > 1e-18 else 0.0
        s.pulls[row, 1] = s.weights[row]
    if len(s.triangle):
        multiply(s.triangle, s.rows, (terms + topic) * s.rows.shape[1], s.n_agents, s.field)
    else:
        for row in range(terms + topic + 1):
            s.gram[terms + topic, row] = dots[row]
        for item in range(len(s.projections)):
            s.item_gram[terms + topic, item] = s.overlaps[topic, item]
    return energy


@inlined
def _store_along_items(s: Society, topic: int, kept: float, share: float) -> None:
    row = s.cursor[CURRENT] + topic
    for item in range(len(s.projections)):
        diagonal = s.dots[topic, row]
        if s.has_gaps and share > 0.0:
            diagonal, offset = 0.0, row * s.rows.shape[1]
            for start in range(0, s.n_agents, CHUNK):
                stop = min(start + CHUNK, s.n_agents)
                diagonal += heard_squares(s, item, s.rows, offset, start, stop)
        gain = share * (s.overlaps[topic, item] ** 2 - diagonal)
        s.projections[item] = _fade(s.projections[item], kept) + gain


@inlined
def _quartic_over_topics(s: Society) -> float:
    """Σ_i (Σ_a g²)²: the square of the diagonal that K leaves out."""
    quartic = 0.0
    for start in range(0, s.n_agents, CHUNK):
        quartics = splat(0.0)
        for i in range(start, min(start + CHUNK, s.n_agents), WIDTH):
            squares = splat(0.0)
            for topic in range(len(s.u)):
                g = load(s.rows, (s.cursor[CURRENT] + topic) * s.rows.shape[1] + i)
                squares = fma(g, g, squares)
            quartics = fma(squares, squares, quartics)
        quartic += total(quartics)
    return quartic


@inlined
def _step(s: Society, rates: Rates, drive: F64) -> None:
    current, topics, kept = s.cursor[CURRENT], len(s.u), 1.0 - rates.learning
    share = rates.learning / topics
    # While K learns, each g stays in its row as one more term of K.
    following = current + topics if share > 0.0 else current

    energy = products = quartic = 0.0
    for topic in range(topics):
        for source in range(len(drive)):
            s.signal[source] = drive[source] if s.topic_of[source] == topic else 0.0
        for other in range(topic + 1):
            products += (1.0 if other == topic else 2.0) * s.dots[topic, current + other] ** 2
        _store_along_items(s, topic, 1.0 if topic else kept, share)
        from_rows = _prepare_field(s, rates, topic)
        rest, quartic = _move_agents(s, rates, topic, following + topic)
        energy += from_rows + rest
    if topics > 1:
        quartic = _quartic_over_topics(s)

    for row in range(current):
        s.weights[row] *= kept
    for row in range(current, following):
        s.weights[row] = share
    s.cursor[CURRENT] = following
    s.sums[KEPT] *= kept
    s.sums[NORM_SQUARED] = (
        _fade(s.sums[NORM_SQUARED], kept * kept)
        + 2.0 * kept * share * energy
        + share * share * (products - quartic)
    )


@inlined
def _fold_block(s: Society) -> None:
    fold(s.triangle, s.residue, s.rows, s.weights, s.block, s.n_agents, s.sums[KEPT], s.scratch)
    stride = s.rows.shape[1]
    for topic in range(len(s.u)):
        for i in range(0, s.n_agents, WIDTH):
            store(s.rows, topic * stride + i, load(s.rows, (s.block + topic) * stride + i))
        for other in range(topic + 1):
            s.dots[topic, other] = s.dots[topic, s.block + other]
    s.cursor[CURRENT] = 0
    s.sums[KEPT] = 1.0


@inlined
def record(s: Society, out: F64) -> None:
    n, p, topics = s.n_agents, len(s.projections), len(s.u)
    for item in range(p):
        out[item] = s.projections[item] / (n * (n - 1.0))
    out[p] = math.sqrt(max(s.sums[NORM_SQUARED], 0.0)) / n
    out[p + 1] = 0.0 if topics > 1 else math.nan
    for topic in range(topics):
        closest = 0.0
        for other in range(topic):
            closest = max(closest, abs(s.dots[topic, s.cursor[CURRENT] + other]))
        out[p + 1] += closest / (n * max(1, topics - 1))
        for item in range(p):
            out[p + 2 + topic * p + item] = s.overlaps[topic, item] / n


@kernel
def advance(s: Society, rates: Rates, drive: F64, sample_rows: I64, out: F64, start: int) -> int:
    """Take the steps of `drive` (steps, p + 1) from `start` on, in place.

    After a step whose entry in `sample_rows` is not negative, that row of `out` gets the strength
    stored along each item (p), |K| / N, the topics' alignment, and ξ·g / N (topics × p).
    Returns the next step to take: early, when the low-rank engine has a block to compress.
    """
    for step in range(start, len(drive)):
        _step(s, rates, drive[step])
        if sample_rows[step] >= 0:
            record(s, out[sample_rows[step]])
        if s.cursor[CURRENT] - s.cursor[FIRST_RECENT] == s.block:
            if not len(s.triangle):
                return step + 1
            _fold_block(s)
    return len(drive)


@kernel
def form_opinions(s: Society) -> None:
    """Derive g and its dot products from u, before the first step."""
    for topic in range(len(s.u)):
        for start in range(0, s.n_agents, CHUNK):
            _express(s, topic, topic, start, min(start + CHUNK, s.n_agents))
