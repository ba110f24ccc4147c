"""Estimates of work against the clock: python tests/benchmarks/work.py

Each line gives the real cost over the estimated one, with the paper's society of the same run as
the unit. An experiment is sampled: a few of its jobs stand for all.
"""

import itertools
import time
from functools import partial

from collective_memory.app.dashboard.experiments import OFFERS
from collective_memory.core import Parameters, Scenario
from collective_memory.core.experiments.phase_map import phase_map
from collective_memory.core.experiments.recall import train
from collective_memory.core.model.scenario import replay_work

SOCIETIES = [
    *({"n_agents": n} for n in (2, 400, 1024, 1025, 4096, 100_000)),
    *({"n_patterns": p} for p in (1, 7, 12, 64)),
    {"n_agents": 4096, "n_patterns": 32},
    {"n_agents": 4096, "noise_variance": 2},
    {"delta0": 0.1, "order": "random"},
]
MAPS = [{}, {"n_patterns": 7}, {"delta0": 0.1, "gamma": 1e-4, "n_patterns": 1, "order": "random"}]


def timed(job):
    """Its seconds, and the longest stretch between two pauses."""
    marks = [time.thread_time()]
    job(lambda: marks.append(time.thread_time()))
    marks.append(time.thread_time())
    return marks[-1] - marks[0], max(b - a for a, b in itertools.pairwise(marks))


def report(label, jobs, work, sampled=9):
    chosen = jobs[len(jobs) // sampled // 2 :: max(1, len(jobs) // sampled)]
    seconds, stretches = zip(*map(timed, chosen), strict=True)
    unit = timed(partial(train, Scenario(duration=5000)))[0] / 5000
    ratio = sum(seconds) * len(jobs) / len(chosen) / unit / work
    print(f"{ratio:5.2f}  longest stretch {1000 * max(stretches):3.0f} ms  {label}", flush=True)


if __name__ == "__main__":
    for n_agents in 100, 2000:
        train(Scenario(Parameters(n_agents=n_agents), duration=50))
    for settings in SOCIETIES:
        second = Scenario(Parameters(**settings), duration=1)
        scenario = Scenario(second.parameters, duration=round(10_000 / replay_work(second)))
        report(settings, [partial(train, scenario)], replay_work(scenario))
    for settings in MAPS:
        experiment = phase_map(Scenario(Parameters(**settings)), "theta", "j0")
        report(f"phase map {settings}", experiment.jobs, experiment.work, sampled=4)
    for offer in OFFERS.values():
        experiment = offer.build(1)
        report(offer.label, experiment.jobs, experiment.work, sampled=3)
