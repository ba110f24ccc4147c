"""Every figure and table of the paper, with its number of societies, and what we add to them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from . import time_courses
from .contacts import bridges, levels_on_networks
from .findings import Experiment
from .least_share import least_share_on_air
from .long_history import capacity, capacity_against_size
from .recall_levels import recall_table
from .removal import recall_against_removal
from .take_off import figure_9
from .topic_split import topic_hysteresis


class Exhibit(NamedTuple):
    name: str
    build: Callable[[int], Experiment]
    societies: int = 20  # where the paper shows a single run
    quick_societies: int = 6
    quick_build: Callable[[int], Experiment] | None = None
    ours: bool = False  # past the paper, and so left out of the count of its checks

    def experiment(self, quick: bool) -> Experiment:
        if quick:
            return (self.quick_build or self.build)(self.quick_societies)
        return self.build(self.societies)


EXHIBITS = {
    "1": Exhibit("Figure 1", time_courses.figure_1),
    "2": Exhibit("Figure 2", recall_against_removal, 20, 3),
    "3": Exhibit("Figure 3", time_courses.figure_3),
    "4": Exhibit("Figure 4", time_courses.figure_4),
    "table1": Exhibit("Table 1", recall_table, 100, 40),
    "5": Exhibit("Figure 5", time_courses.figure_5),
    "6": Exhibit("Figure 6", time_courses.figure_6),
    "7": Exhibit("Figure 7", time_courses.figure_7),
    "8": Exhibit("Figure 8", least_share_on_air, 50, 4),
    "9": Exhibit("Figure 9", figure_9),
    "topics": Exhibit("Topics", topic_hysteresis, 20, 3, ours=True),
    "capacity": Exhibit("Capacity", capacity, 6, 2, partial(capacity, n_agents=200), ours=True),
    "growth": Exhibit(
        "Growth",
        capacity_against_size,
        3,
        2,
        partial(capacity_against_size, largest=250),
        ours=True,
    ),
    "networks": Exhibit("Networks", levels_on_networks, 10, 2, ours=True),
    "bridges": Exhibit("Bridges", bridges, 6, 2, partial(bridges, contacts=(20,)), ours=True),
}
