"""The step on a network. Each tie is stored once, with the earlier of its two people.

    K = kept · settled + recent

Sixteen people with about equally many ties go side by side, as in the sliced ELLPACK format. One
pass over their ties adds up the field at both ends, and lets the ties learn. That gathers in
`recent` for a while, since float32 would lose the steps of a small γ beside a full tie.
"""

from typing import NamedTuple

from .compiler import F32, F64, I8, I64, U32, inlined, kernel
from .functions import erf
from .lanes import (
    WIDTH,
    Lanes,
    broadcast,
    flush,
    fma,
    gather,
    gather_and_add,
    keep_first,
    load,
    splat,
    store,
    total,
)
from .noise import fill_normals
from .society import (
    CHUNK,
    NORM_SQUARED,
    SMALLEST_PREFERENCE,
    Rates,
    Society,
    add_dots,
    clear_dots,
    record,
)

OPINION, FIELD = 0, 1  # a person's cells, in the order that `gather_and_add` needs
KEPT, STEPS = 0, 1  # places in `Ties.block`

_STEPS_PER_BLOCK = 1024
_FAINTEST = 1e-18  # so that no product is a denormal


class Ties(NamedTuple):
    """A slot holds a tie, or else padding, which leads to a person beyond the last."""

    starts: I64  # the first slot of each slice, and their end
    owners: U32  # per slice and lane: the place of a person's cells
    partners: U32  # the same per slot
    settled: F32
    recent: F32
    block: F64
    cells: F32  # per topic; a person's opinion and field lie side by side, in one cache line
    alike: I8  # per item and slot: the product of its two signs
    n_ties: int
    reach: float  # the mean number of contacts, plus one
    scratch: F32


@inlined
def _strength(t: Ties, slot: int, kept: float) -> Lanes:
    return flush(fma(load(t.settled, slot), kept, load(t.recent, slot)), _FAINTEST)


@inlined
def _visit(t: Ties, topic: int, pulling: bool, fading: float, share: float) -> None:
    """Ties pull, or learn with a `share` of this topic's opinions, or both."""
    cells, kept = t.cells[topic], t.block[KEPT]
    for part in range(len(t.starts) - 1):
        own, field = gather(cells, t.owners, part * WIDTH), splat(0.0)
        lesson = own * share
        for slot in range(t.starts[part], t.starts[part + 1], WIDTH):
            if pulling:
                strength = _strength(t, slot, kept)
                other = gather_and_add(cells, t.partners, slot, strength * own)
                field = fma(strength, other, field)
            else:
                other = gather(cells, t.partners, slot)
            if share > 0.0:
                recent = load(t.recent, slot)
                recent = recent + fma(lesson, other, recent * -fading)
                store(t.recent, slot, flush(recent, _FAINTEST))
        if pulling:
            gather_and_add(cells, t.owners, part * WIDTH, field)


@inlined
def _count_step(t: Ties, learning: float) -> None:
    kept = t.block[KEPT] * (1.0 - learning)
    t.block[KEPT], t.block[STEPS] = kept if kept > _FAINTEST else 0.0, t.block[STEPS] + 1.0
    if t.block[STEPS] == _STEPS_PER_BLOCK:
        for slot in range(len(t.settled)):
            strength = t.block[KEPT] * t.settled[slot] + t.recent[slot]
            t.settled[slot], t.recent[slot] = strength if abs(strength) > _FAINTEST else 0.0, 0.0
        t.block[KEPT], t.block[STEPS] = 1.0, 0.0


@inlined
def _move_agents(s: Society, t: Ties, rates: Rates, topic: int) -> None:
    stride, mine, cells = s.rows.shape[1], topic * s.u.shape[1], t.cells[topic]
    gain = rates.j0 / t.reach
    for start in range(0, s.n_agents, CHUNK):
        count = min(CHUNK, s.n_agents - start)
        fill_normals(s.generator, s.scratch, count)
        chunk, opinions = cells[2 * start :], s.rows[topic, start : start + count]
        for k in range(count):
            t.scratch[k] = gain * chunk[2 * k + FIELD]
        for k in range(0, count, WIDTH):
            i, push = start + k, flush(load(t.scratch, k), 1e-18)
            if len(s.bias):
                push = push + load(s.bias, topic * stride + i)
            for source in range(len(s.signs)):
                if s.signal[source]:
                    push = fma(
                        broadcast(s.signal, source), load(s.signs, source * stride + i), push
                    )
            u = load(s.u, mine + i)
            u = fma(load(s.scratch, k), rates.kick, fma(push - u, rates.dt, u))
            u = flush(keep_first(u, s.n_agents - i), SMALLEST_PREFERENCE)
            store(s.u, mine + i, u)
            store(s.rows, topic * stride + i, erf(u))
        for k in range(count):
            chunk[2 * k + OPINION], chunk[2 * k + FIELD] = opinions[k], 0.0


@inlined
def _measure_ties(s: Society, t: Ties) -> float:
    """Add Σ ξ K ξ over the ties to each item's projection. Returns Σ K²."""
    slots, kept, squares = len(t.settled), t.block[KEPT], 0.0
    for start in range(0, slots, CHUNK):
        count, sums = min(CHUNK, slots - start), splat(0.0)
        for k in range(0, count, WIDTH):
            strength = _strength(t, start + k, kept)
            sums = fma(strength, strength, sums)
            store(t.scratch, k, strength)
        squares += total(sums)
        for item in range(len(s.projections)):
            sums = splat(0.0)
            for k in range(0, count, WIDTH):
                sums = fma(load(t.alike, item * slots + start + k), load(t.scratch, k), sums)
            s.projections[item] += total(sums)
    return squares


@inlined
def _measure(s: Society, t: Ties) -> None:
    """Leave in `s` what `record` reads, scaled as if everyone knew everyone."""
    n = s.n_agents
    for topic in range(len(s.u)):
        clear_dots(topic, s.overlaps[topic], s.dots[topic])
        for start in range(0, n, CHUNK):
            add_dots(s, topic, start, min(start + CHUNK, n), s.overlaps[topic], s.dots[topic])
    for item in range(len(s.projections)):
        s.projections[item] = 0.0
    squares = _measure_ties(s, t)
    for item in range(len(s.projections)):
        s.projections[item] *= n * (n - 1.0) / max(1, t.n_ties)
    s.sums[NORM_SQUARED] = 2.0 * squares * n / t.reach


@kernel
def advance(s: Society, t: Ties, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> None:
    """As `society.advance`, with all steps."""
    topics = len(s.u)
    for step in range(len(drive)):
        learning = rates.learning
        if topics == 1 and learning > 0.0:
            _visit(t, 0, True, learning, learning)
        else:
            for topic in range(topics):
                _visit(t, topic, True, 0.0, 0.0)
            for topic in range(topics if learning > 0.0 else 0):
                _visit(t, topic, False, 0.0 if topic else learning, learning / topics)
        if learning > 0.0:
            _count_step(t, learning)
        for topic in range(topics):
            for source in range(drive.shape[1]):
                s.signal[source] = drive[step, source] if s.topic_of[source] == topic else 0.0
            _move_agents(s, t, rates, topic)
        if sample_rows[step] >= 0:
            _measure(s, t)
            record(s, out[sample_rows[step]])
