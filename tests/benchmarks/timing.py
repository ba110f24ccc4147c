"""Contenders take turns on one core, so that a busy machine slows all alike."""

import math
import os
import time

if hasattr(os, "sched_setaffinity"):  # before any library starts its threads
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
os.environ["OPENBLAS_NUM_THREADS"] = "1"


def race(contenders, turns=7):
    """Microseconds per step of each (function of a number of steps, that number)."""
    best = dict.fromkeys(contenders, math.inf)
    for turn in range(turns + 1):
        for name, (function, steps) in contenders.items():
            start = time.perf_counter()
            function(steps)
            if turn:  # the first compiles
                best[name] = min(best[name], (time.perf_counter() - start) / steps * 1e6)
    return best


def show(title, times, base):
    print(f"\n{title}")
    for name, micros in times.items():
        print(f"  {name:34}{micros:12.2f} µs/step {micros / times[base]:8.2f} × {base}")
