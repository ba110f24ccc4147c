"""Running independent jobs on all cores, or on a Dask cluster."""

import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

Key = TypeVar("Key")
Result = TypeVar("Result")

_JOBS_AHEAD = 2000  # enough to feed a cluster, without a future for each of a million jobs
_CONNECT_SECONDS = 10


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _follow_parent(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it lets go or dies."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _follow_parent, (lifeline,))
    try:
        yield pool
    finally:
        held.close()
        pool.shutdown()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask: install this project with its [dask] extra"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address} ({error})") from None
    with client:
        yield client.get_executor(pure=False)


def run_jobs(
    jobs: Iterable[tuple[Key, Callable[[], Result]]],
    workers: int | None = None,
    scheduler: str | None = None,
) -> Iterator[tuple[Key, Result]]:
    """Each job's key and result, as it finishes. Jobs must be picklable."""
    count, upcoming = workers or available_cores(), iter(jobs)
    if count == 1 and not scheduler:
        yield from ((key, job()) for key, job in upcoming)
        return
    ahead = _JOBS_AHEAD if scheduler else 4 * count
    with _cluster(scheduler) if scheduler else _processes(count) as executor:
        running: dict[Future[Result], Key] = {}
        while True:
            for key, job in itertools.islice(upcoming, ahead - len(running)):
                running[executor.submit(job)] = key
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
