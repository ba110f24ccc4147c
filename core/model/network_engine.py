"""K tie by tie, laid out for kernels/contacts.py."""

from typing import Any, Self

import numpy as np

from ..kernels import contacts
from ..kernels.compiler import F64, I64, aligned_zeros
from ..kernels.lanes import WIDTH
from ..kernels.society import CHUNK, Rates
from .engines import Engine, Start, require_memory
from .network import Network

_LONGEST_ROW = 64  # a hub's ties are cut into rows, or the fifteen beside it would be padding


def _lay_out(network: Network) -> tuple[I64, I64, I64]:
    """The first slot of each slice, the owner of each lane, and the slot of each tie."""
    pieces = -(-np.diff(network.starts) // _LONGEST_ROW)
    owners = np.repeat(np.arange(network.n), pieces)
    nth = np.arange(len(owners)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    first = network.starts[owners] + _LONGEST_ROW * nth
    lengths = np.minimum(_LONGEST_ROW, network.starts[owners + 1] - first)
    order = np.argsort(-lengths, kind="stable")
    starts = np.append(0, WIDTH * np.cumsum(lengths[order[::WIDTH]]))
    place = np.argsort(order)
    slots = np.repeat(starts[place // WIDTH] + place % WIDTH - WIDTH * first, lengths)
    slots += np.arange(0, WIDTH * network.n_ties, WIDTH)
    return starts, np.append(owners[order], np.full(-len(order) % WIDTH, network.n)), slots


class NetworkEngine(Engine):
    name = "network"

    def __init__(self, start: Start) -> None:
        super().__init__(start, block=0)
        assert start.network
        self._network = network = start.network
        (p, n), topics = start.patterns.shape, start.parameters.n_topics
        require_memory((32 + p) * network.n_ties, f"{network} with {p} items", "choose fewer")
        starts, owners, self._slots = _lay_out(network)
        partners, alike = np.full(starts[-1], 2 * n, np.uint32), np.zeros((p, starts[-1]), np.int8)
        partners[self._slots] = 2 * network.partners
        for products, item in zip(alike, start.patterns, strict=True):
            products[self._slots] = (
                np.repeat(item, np.diff(network.starts)) * item[network.partners]
            )
        cells = aligned_zeros(topics, 2 * (n + 1))
        cells[:, contacts.OPINION : 2 * n : 2] = self.opinions(topics)
        self._ties = contacts.Ties(
            starts=starts,
            owners=(2 * owners).astype(np.uint32),
            partners=partners,
            settled=aligned_zeros(len(partners)),
            recent=aligned_zeros(len(partners)),
            block=np.array([1.0, 0.0]),
            cells=cells,
            alike=alike,
            n_ties=network.n_ties,
            reach=network.reach,
            scratch=aligned_zeros(CHUNK),
        )

    def advance(self, rates: Rates, drive: F64, sample_rows: I64, out: F64) -> None:
        contacts.advance(self._state, self._ties, rates, drive, sample_rows, out)

    def _strengths(self, slots: Any) -> F64:
        ties = self._ties
        return np.asarray(
            ties.block[contacts.KEPT] * ties.settled[slots] + ties.recent[slots], float
        )

    def tie_memory(self) -> F64:
        """K of each tie, in the network's order."""
        return self._strengths(self._slots)

    def memory(self, agents: I64) -> F64:
        among = self._network.upper(self._slots)[agents][:, agents].tocoo()
        block = np.zeros((len(agents), len(agents)))
        block[among.row, among.col] = block[among.col, among.row] = self._strengths(among.data)
        return block

    def memory_of(self, agent: int) -> F64:
        network, row = self._network, np.zeros(self._network.n)
        own = slice(network.starts[agent], network.starts[agent + 1])
        others = np.flatnonzero(network.partners == agent)
        row[network.partners[own]] = self._strengths(self._slots[own])
        row[np.searchsorted(network.starts, others, "right") - 1] = self._strengths(
            self._slots[others]
        )
        return row

    @property
    def n_bytes(self) -> int:
        return super().n_bytes + 2 * self._ties.settled.nbytes + self._ties.cells.nbytes

    def __deepcopy__(self, memo: object) -> Self:
        twin = super().__deepcopy__(memo)
        changing = "settled", "recent", "block", "cells", "scratch"
        twin._ties = self._ties._replace(**{k: getattr(self._ties, k).copy() for k in changing})
        return twin
