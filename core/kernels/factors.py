"""The low-rank engine's one pass over all agents when it compresses a block."""

from .compiler import F32, kernel
from .lanes import WIDTH, broadcast, flush, fma, load, prefetch, splat, sqrt, store, total
from .society import (
    CHUNK,
    CURRENT,
    FIRST_RECENT,
    KEPT,
    NORM_SQUARED,
    Society,
    add_dots,
    clear_dots,
    heard_squares,
)


@kernel
def rotate(s: Society, mixing: F32, rank: int, staging: F32) -> None:
    """Replace the factors and recent opinions by `rank` mixtures of them, in place.

    `mixing` is (old rows, rank rounded up to four), and `s.weights` already holds the new
    weights. The Gram matrix and the dot products are measured afresh, so that
    rounding cannot build up in them.
    """
    n_items, stride = len(s.projections), s.rows.shape[1]
    current = s.cursor[CURRENT]
    trace = squares = 0.0
    for item in range(n_items):
        s.projections[item] = 0.0
    for topic in range(len(s.u)):
        clear_dots(rank + topic, s.overlaps[topic], s.dots[topic])
    for row in range(rank):
        clear_dots(row, s.item_gram[row], s.gram[row])

    for start in range(0, s.n_agents, CHUNK):
        stop = min(start + CHUNK, s.n_agents)
        traces = diagonal_squares = splat(0.0)
        for i in range(start, stop, WIDTH):
            for new in range(0, rank, 4):
                sum0 = sum1 = sum2 = sum3 = splat(0.0)
                for row in range(current - 1, -1, -1):  # small terms first, to round less
                    old = load(s.rows, row * stride + i)
                    prefetch(s.rows, row * stride + i + CHUNK)
                    share = row * mixing.shape[1] + new
                    sum0 = fma(broadcast(mixing, share), old, sum0)
                    sum1 = fma(broadcast(mixing, share + 1), old, sum1)
                    sum2 = fma(broadcast(mixing, share + 2), old, sum2)
                    sum3 = fma(broadcast(mixing, share + 3), old, sum3)
                store(staging, new * WIDTH, sum0)
                store(staging, (new + 1) * WIDTH, sum1)
                store(staging, (new + 2) * WIDTH, sum2)
                store(staging, (new + 3) * WIDTH, sum3)
            diagonal = splat(0.0)
            for new in range(rank):
                factor = flush(load(staging, new * WIDTH), 1e-9)
                store(s.rows, new * stride + i, factor)
                diagonal = fma(factor * factor, s.weights[new], diagonal)
            for topic in range(len(s.u)):
                opinions = load(s.rows, (current + topic) * stride + i)
                store(s.rows, (rank + topic) * stride + i, opinions)
            if s.has_gaps:
                store(s.scratch, i - start, sqrt(diagonal))
            traces = traces + diagonal
            diagonal_squares = fma(diagonal, diagonal, diagonal_squares)
        for row in range(rank):
            add_dots(s, row, start, stop, s.item_gram[row], s.gram[row])
        for topic in range(len(s.u)):
            add_dots(s, rank + topic, start, stop, s.overlaps[topic], s.dots[topic])
        for item in range(n_items if s.has_gaps else 0):
            s.projections[item] -= heard_squares(s, item, s.scratch, -start, start, stop)
        trace += total(traces)
        squares += total(diagonal_squares)

    # Rounding has stretched each factor a little; its weight makes up for that.
    for row in range(rank):
        s.weights[row] *= s.n_agents / s.gram[row, row]

    # The observables describe what is kept, not what was learnt.
    s.sums[KEPT] = 1.0
    s.sums[NORM_SQUARED] = -squares
    for item in range(0 if s.has_gaps else n_items):
        s.projections[item] = -trace
    for row in range(rank):
        for item in range(n_items):
            s.projections[item] += s.weights[row] * s.item_gram[row, item] ** 2
        for other in range(row + 1):
            term = s.weights[row] * s.weights[other] * s.gram[row, other] ** 2
            s.sums[NORM_SQUARED] += term if other == row else 2.0 * term
    s.cursor[FIRST_RECENT] = s.cursor[CURRENT] = rank
