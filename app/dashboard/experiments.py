"""One visitor's experiment, computed in a thread of its own that takes turns with all others."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...core.experiments import phase_map, recall_levels
from ...core.experiments.contacts import bridges
from ...core.experiments.findings import Experiment, Tables, gather
from ...core.experiments.least_share import least_share_on_air
from ...core.experiments.long_history import capacity
from ...core.experiments.removal import recall_against_removal
from ...core.experiments.topic_split import topic_hysteresis
from ...core.live.limits import Limits
from ...core.live.scheduler import Scheduler, Turn
from ...core.model.fields import unknown
from ...core.model.parameters import field
from ...core.model.scenario import Scenario, new_simulation
from ...core.model.simulation import TheoriesOnly
from ...core.scenarios.class_society import room_of
from ...core.scenarios.presets import DEFAULT_PRESET, presets
from ..protocol.messages import Reply
from ..views.charts import results_message

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_UPDATES = 0.4
_MAP_OF_ANOTHER_SOCIETY = (
    " Mean-field cannot follow the Live tab's present society, so this is the opening one's map."
)


class Offer(NamedTuple):
    label: str
    question: str
    build: Callable[[int], Experiment]
    societies: dict[str, int]


PHASE_MAP = "phase_map"
OFFERS = {
    "table": Offer(
        "Recall table (Table 1)",
        "How much of each item does a reminder bring back?",
        recall_levels.recall_table,
        {"quick": 20, "full": 100},
    ),
    "removal": Offer(
        "When the news stops (Fig. 2)",
        "How long must an item run before it is kept?",
        recall_against_removal,
        {"quick": 3, "full": 20},
    ),
    "theta_min": Offer(
        "Least share on air (Fig. 8)",
        "How little air time still leaves a memory?",
        least_share_on_air,
        {"quick": 3, "full": 50},
    ),
    "distortion": Offer(
        "Recall against distortion",
        "How damaged may a reminder be?",
        recall_levels.recall_against_distortion,
        {"quick": 20, "full": 100},
    ),
    "items": Offer(
        "Recall against number of items",
        "How many items can share the air?",
        recall_levels.recall_against_items,
        {"quick": 3, "full": 30},
    ),
    "topics": Offer(
        "Several topics (ours)",
        "When does a split spread to silent topics?",
        topic_hysteresis,
        {"quick": 3, "full": 20},
    ),
    "capacity": Offer(
        "A long history of news (ours)",
        "How much can a society remember?",
        partial(capacity, n_agents=300),
        {"quick": 3, "full": 20},
    ),
    "bridges": Offer(
        "Echo chambers (ours)",
        "How many bridges end an echo chamber?",
        partial(bridges, contacts=(20, 80)),
        {"quick": 2, "full": 10},
    ),
}
MENU = {PHASE_MAP: ("Phase map", "At which settings does a society remember?")} | {
    name: (offer.label, offer.question) for name, offer in OFFERS.items()
}


class Experiments:
    def __init__(self, limits: Limits, scheduler: Scheduler, reply: Reply) -> None:
        self._limits, self._scheduler, self._reply = limits, scheduler, reply
        self._current: object | None = None  # an experiment goes on while it is this one
        self._closed = False
        self._thread: threading.Thread | None = None
        self._map: tuple[Scenario, str, str] | None = None

    def start(self, base: Scenario, name: str, size: str, x: str, y: str) -> None:
        if name == PHASE_MAP:
            aside = ""
            if new_simulation(base, kind=TheoriesOnly).mean_field_off:
                base, aside = presets()[DEFAULT_PRESET], _MAP_OF_ANOTHER_SOCIETY
            experiment = phase_map.phase_map(base, x, y)
            experiment = replace(experiment, method=experiment.method + aside)
        elif name not in OFFERS:
            raise unknown("experiment", name, MENU)
        elif size not in OFFERS[name].societies:
            raise unknown("sample size", size, OFFERS[name].societies)
        else:
            experiment = OFFERS[name].build(OFFERS[name].societies[size])
        self._limits.check_experiment(experiment.work)
        if name == PHASE_MAP:
            self._map = base, x, y
        self._current = experiment
        self._thread = threading.Thread(
            target=self._work, args=[name, experiment], name="experiment", daemon=True
        )
        self._thread.start()

    @property
    def busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def cancel(self) -> None:
        self._current = None

    def forget_room(self, code: str) -> None:
        if self._map and room_of(self._map[0]) == code:
            self._current = self._map = None

    def close(self) -> None:
        self._closed = True

    def society_at(self, x: object, y: object) -> Scenario:
        if not self._map:
            raise ValueError("compute a phase map first")
        base, *names = self._map
        values = {name: field(name).parse(name, v) for name, v in zip(names, (x, y), strict=True)}
        return phase_map.society_at(base, values)

    def report_failure(self, name: str, error: Exception) -> None:
        self._reply(
            "findings", name=name, state="failed", progress=0, reason=str(error), results=None
        )

    def _work(self, name: str, experiment: Experiment) -> None:
        finished: list[Tables] = []
        turn = Turn(self._scheduler)

        def pause() -> None:
            turn.renew()
            if self._closed or self._current is not experiment:
                raise CancelledError

        def report(state: str) -> float:
            """Returns when the next is due: summing up must stay a small part of the work."""
            began = time.monotonic()
            with turn.sliced():
                results = results_message(experiment, experiment.summarise(gather(finished)))
            fields = {"state": state, "progress": len(finished) / len(experiment.jobs)}
            if self._current is experiment or not self._current:  # else a newer one speaks
                self._reply("findings", name=name, **fields, reason="", results=results)
            return began + max(_SECONDS_BETWEEN_UPDATES, 20 * (time.monotonic() - began))

        with turn:
            try:
                due = report("running")
                for job in experiment.jobs:
                    finished.append(job(pause))
                    pause()
                    due = report("running") if time.monotonic() > due else due
                report("done")
            except CancelledError:
                if self._current is None:
                    report("cancelled")
            except Exception as error:
                log.exception("an experiment failed")
                self.report_failure(name, error)
