"""Closed forms: the paper's, and ours for several topics, a long history and networks."""

from ..model.recall_level import critical_coupling, recall_level
from .capacity import items_remembered, recall_by_age
from .networks import echo_chamber_mixing, network_level, network_threshold
from .paper import (
    coupling_growth,
    hopfield_norm,
    intermittent_weights,
    limit_weights,
    periodic_weights,
    stationary_overlap,
    t_star,
    theta_min,
    theta_prime,
)
from .topics import topic_level, topic_onset, topic_threshold

__all__ = [
    "coupling_growth",
    "critical_coupling",
    "echo_chamber_mixing",
    "hopfield_norm",
    "intermittent_weights",
    "items_remembered",
    "limit_weights",
    "network_level",
    "network_threshold",
    "periodic_weights",
    "recall_by_age",
    "recall_level",
    "stationary_overlap",
    "t_star",
    "theta_min",
    "theta_prime",
    "topic_level",
    "topic_onset",
    "topic_threshold",
]
