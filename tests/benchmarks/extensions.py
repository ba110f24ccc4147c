"""What own items, topics, many items and tables cost: python tests/benchmarks/extensions.py"""

from timing import race, show  # first: it pins the process to one core

# isort: split
import copy
import time
import tracemalloc

import numpy as np

from collective_memory.core import Parameters, Simulation
from collective_memory.core.experiments import long_history
from collective_memory.core.experiments.findings import gather
from collective_memory.core.experiments.recall import PROBE, carry_on
from collective_memory.core.tables.reading import read
from collective_memory.core.tables.sheets import from_file


def stepping(steps, **settings):
    patterns = settings.pop("patterns", None)
    sim = Simulation(Parameters(**settings), patterns=patterns)
    sim.run(steps / 10)
    return lambda count: sim.run(count / 10), steps


def seconds_and_megabytes(work):
    began = time.perf_counter()
    work()
    seconds = time.perf_counter() - began
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return f"{seconds:.2f} s, {peak / 2**20:.0f} MB"


def own_items():
    items = Simulation().patterns
    cases = {"the seed's": None, "own, ±1": items, "own, with zeros": items * (np.arange(100) > 9)}
    show(
        "Items at N = 100",
        race({k: stepping(50_000, patterns=v) for k, v in cases.items()}),
        "the seed's",
    )


def topics():
    for n, steps in (100, 5000), (1000, 240), (4096, 240):
        cases = {f"d = {d}": stepping(steps, n_agents=n, n_topics=d) for d in (1, 2, 3, 5, 8)}
        show(f"Topics at N = {n:,}", race(cases, turns=40), "d = 1")


def many_items():
    counts = 250, 500, 1000, 2000
    cases = {f"p = {p}": stepping(2000, n_agents=500, n_patterns=p, delta0=10) for p in counts}
    show("Many items at N = 500", race(cases), "p = 250")
    for p in counts:

        def run(p=p):
            Simulation(Parameters(n_agents=500, n_patterns=p)).run(100)

        print(f"  p = {p}: to start and run 100 time units, {seconds_and_megabytes(run)}")


def probes():
    for n in 300, 1000:
        sim = long_history.long_history(n, 8.44, 1).simulate()
        sim.update(frozen=True, news_on=False)
        items = range(sim.parameters.n_patterns)[-n // 10 :]

        def in_turn(_, sim=sim, items=items):
            for item in items:
                twin = copy.deepcopy(sim)
                twin.spike(item, 100, PROBE)
                twin.run(PROBE + long_history.WAIT, 1000)

        def at_once(_, sim=sim, items=items):
            long_history.probe_at_once(sim, items, carry_on)

        times = race({"at once": (at_once, 1100), "in turn": (in_turn, 1100)}, turns=1)
        show(f"Probing {len(items)} items at N = {n:,}", times, "at once")
    began, quick = time.perf_counter(), long_history.capacity(3, 300)
    quick.summarise(gather(job(carry_on) for job in quick.jobs))
    print(f"  quick experiment: {time.perf_counter() - began:.1f} s, {quick.work:,.0f} units")


def tables():
    def wide(people):
        header = b",".join(b"q%d" % k for k in range(20))
        return header + b"\n" + (b"yes,no," * 9 + b"no,\n") * people

    def long(people):
        rows = (b"p%d,b%d,%d\n" % (k // 7, k % 7, k % 3 - 1) for k in range(7 * people))
        return b"voter,bill,vote\n" + b"".join(rows)

    for shape, write in ("a row per person", wide), ("a row per vote", long):
        print(f"\nReading a CSV file with {shape}, and about 20 cells to a person")
        for people in 2300, 23_000, 230_000:
            data = write(people)
            cost = seconds_and_megabytes(lambda data=data: read(from_file(data)))
            print(f"  {people:,} people: {cost}")


if __name__ == "__main__":
    for part in own_items, topics, many_items, probes, tables:
        part()
