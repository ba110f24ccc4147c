"""The people of a network who are shown, and where they stand."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiler import F64, I64
from ..model.network import Network
from ..model.parameters import Parameters
from ..model.pictures import grid_side

_CONTACTS_OF_EACH = 3
_SMOOTHING_WORK = 2_000_000  # ties times rounds


class ContactSample(NamedTuple):
    people: I64
    places: F64  # (people, 2)
    pairs: I64  # (contacts, 2), by their places in `people`


def _choose(network: Network, count: int) -> I64:
    """Evenly spaced people, each with a few of their contacts: strangers alone would show none."""
    if network.n <= count:
        return np.arange(network.n)
    dice, owners, chosen = np.random.default_rng(0), network.owners, set()
    seeds = count // (1 + _CONTACTS_OF_EACH)
    for person in (2 * np.arange(seeds) + 1) * network.n // (2 * seeds):
        later = network.partners[network.starts[person] : network.starts[person + 1]]
        contacts = np.append(later, owners[network.partners == person])
        chosen |= {int(person), *dice.permutation(contacts)[:_CONTACTS_OF_EACH].tolist()}
    spare = (k for k in dice.choice(network.n, count, replace=False).tolist() if k not in chosen)
    return np.array(sorted([*chosen, *(next(spare) for _ in range(count - len(chosen)))]))


def _anchors(network: Network, parameters: Parameters) -> F64:
    """Everyone moves to the middle of their contacts again and again, so communities gather."""
    people, side = np.arange(network.n), grid_side(network.n)
    if parameters.network_kind == "neighbours":
        return np.column_stack([people % side, people // side]).astype(float)
    places = np.random.default_rng(0).normal(size=(network.n, 2))
    if parameters.network_kind == "communities":
        places[:, 1] += np.where(people < network.n // 2, -3, 3)
        return places
    degrees = network.spread(np.ones(network.n))[:, None] + 1
    for _ in range(min(60, _SMOOTHING_WORK // (network.n + network.n_ties))):
        places = (places + network.spread(places)) / degrees
        places = np.linalg.qr(places - places.mean(axis=0))[0]
    return places


def _spaced(anchors: F64) -> F64:
    """Near their anchors, but not on top of each other."""
    anchors = (anchors - anchors.mean(axis=0)) / np.maximum(anchors.std(axis=0), 1e-9)
    anchors = np.clip(anchors, -2, 2) * [0.6, 0.4]
    places = anchors + np.random.default_rng(0).normal(0, 0.01, anchors.shape)
    gap = 1.3 / len(anchors) ** 0.5
    for _ in range(60):
        apart = places[:, None] - places
        distance = np.hypot(apart[..., 0], apart[..., 1])[..., None] + 1e-9
        places += 0.3 * (apart / distance * np.maximum(0, gap - distance)).sum(axis=1)
        places += 0.02 * (anchors - places)
    return np.asarray(places)


def sample_contacts(network: Network, parameters: Parameters, count: int) -> ContactSample:
    people = _choose(network, count)
    among = network.upper(np.ones(network.n_ties, bool))[people][:, people].tocoo()
    pairs = np.column_stack([among.row, among.col]).astype(np.int64)
    return ContactSample(people, _spaced(_anchors(network, parameters)[people]), pairs)
