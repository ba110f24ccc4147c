"""Running independent jobs on all cores, or on a Dask cluster."""

import itertools
import multiprocessing
import os
import pkgutil
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from ..console import configure_console

Key = TypeVar("Key")
Result = TypeVar("Result")

_JOBS_AHEAD = 2000  # enough to feed a cluster, without a future for each of a million jobs
_CONNECT_SECONDS = 10
_MOST_ON_WINDOWS = 61  # a pool cannot wait for more processes there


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

    configure_console()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _safe_path() -> Iterator[None]:
    """Else a new Python would take a random.py in the current folder for the library's."""
    before = os.environ.get("PYTHONSAFEPATH", "")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    with _safe_path(), ProcessPoolExecutor(count, context, _follow_parent, (lifeline,)) as pool:
        try:
            yield pool
        finally:
            held.close()


def scheduler_address(given: object) -> str:
    """Of a Dask client or cluster."""
    address = getattr(getattr(given, "scheduler", None), "address", given)
    if not isinstance(address, str):
        raise ValueError("scheduler must be a Dask client, a cluster or their address")
    return address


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
        for place, run in ("scheduler", client.run_on_scheduler), ("workers", client.run):
            try:
                run(pkgutil.resolve_name, f"{__name__}:__name__")
            except ImportError as error:
                raise ValueError(
                    f"install this project on the Dask {place} too ({error})"
                ) from None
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
