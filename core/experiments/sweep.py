"""Sweeps: one scenario over a grid of parameters and seeds, to a tidy CSV that can be resumed."""

import csv
import hashlib
import inspect
import io
import itertools
import math
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from tqdm import tqdm

from ..model.doubts import TheoryWarning
from ..model.fields import quote
from ..model.halves import carried_over
from ..model.items import SET_BY_OWN_ITEMS
from ..model.parameters import NETWORK_SETTINGS, SEED, field
from ..model.scenario import Scenario, as_scenario
from ..model.simulation import Simulation
from ..model.trace import check_record
from ..output import as_text, replacing, write_rows
from ..scenarios.files import format_scenario, load_scenario
from ..scenarios.ineffective import ineffective_settings, overridden_settings
from .axes import MAX_RUNS, check_size
from .recall import PROBE_STRENGTH
from .sweep_point import (
    ITEM_COLUMNS,
    RECALL_COLUMNS,
    RUN_COLUMNS,
    Measure,
    Method,
    Point,
    Portable,
    run_point,
)
from .workers import run_jobs, scheduler_address

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_REASONS = 4


@dataclass(frozen=True)
class Sweep:
    base: Scenario
    axes: dict[str, list[Any]]
    seeds: list[int]
    probing: bool = True
    engine: str | None = None
    strength: float | None = None
    measure: Measure | None = None
    record: Sequence[str] = ()

    def __post_init__(self) -> None:
        check_size(self.size)
        if self.base.duration < 0.1:
            raise ValueError(f"duration must be at least 0.1, not {self.base.duration}")
        for name in self.axes.keys() & SET_BY_OWN_ITEMS:
            if self.base.items:
                raise ValueError(f"{name} cannot be varied, since the scenario has its own items")
        if self.base.network and (clash := self.axes.keys() & {"n_agents", *NETWORK_SETTINGS}):
            raise ValueError(
                f"{min(clash)} cannot be varied, since the scenario has its own network"
            )
        # Only these can clash with each other or with events; find out now, not in an hour.
        shapes = (
            *SET_BY_OWN_ITEMS,
            "frequencies",
            "strengths",
            "n_topics",
            "news_topics",
            "network_kind",
        )
        risky = {name: values for name, values in self.axes.items() if name in shapes}
        for values in itertools.product(*risky.values()):
            self._scenario(dict(zip(risky, values, strict=True)), self.base.seed)

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values())) * len(self.seeds)

    @property
    def _has_topics(self) -> bool:
        return bool(max(self.axes.get("n_topics", [self.base.parameters.n_topics])) > 1)

    @property
    def header(self) -> list[str]:
        recall = RECALL_COLUMNS if self.probing else []
        last = ["alignment"] * self._has_topics + ["name"] * bool(self.base.items)
        return ["run", *self.axes, "seed", "item", *ITEM_COLUMNS, *RUN_COLUMNS, *recall, *last]

    def _scenario(self, values: dict[str, Any], seed: int) -> Scenario:
        base, parameters = self.base, self.base.parameters.replace(**values)
        resized = parameters.n_agents != base.parameters.n_agents
        events = carried_over(base.events, base, parameters, seed) if resized else base.events
        return replace(base, parameters=parameters, seed=seed, events=events)

    def _point(self, run: int) -> tuple[dict[str, Any], int]:
        shape = [*map(len, self.axes.values()), len(self.seeds)]
        *places, seed = np.unravel_index(run - 1, shape)
        values = {name: axis[i] for (name, axis), i in zip(self.axes.items(), places, strict=True)}
        return values, self.seeds[seed]

    def journal_path(self, output: Path) -> Path:
        """Named after the sweep, so that only the same sweep resumes from it."""
        identity = repr((format_scenario(self.base), self.axes, self.seeds, self.header))
        identity += (self.engine or "") + ("" if self.strength is None else f" {self.strength}")
        digest = hashlib.sha256(identity.encode()).hexdigest()[:10]
        return output.with_name(f"{output.stem}.{digest}.partial.csv")

    def _finished(self, journal: Path) -> dict[int, str]:
        """The rows of each run that reached the journal whole."""
        lines: dict[int, list[str]] = {}
        text = journal.read_text("utf-8", "replace") if journal.exists() else ""
        for line in text.split("\n")[1:-1]:  # the last has no line end, so it was cut short
            cells = next(csv.reader([line.replace("\r", "")]))
            if len(cells) == len(self.header) and cells[0].isdecimal():
                lines.setdefault(int(cells[0]), []).append(line + "\n")
        p = self.base.parameters.n_patterns
        return {
            run: "".join(rows)
            for run, rows in lines.items()
            if 1 <= run <= self.size and len(rows) == self._point(run)[0].get("n_patterns", p)
        }

    def _rows(self, run: int, measured: list[list[float]]) -> Iterator[list[object]]:
        values, seed = self._point(run)
        cells = [" ".join(map(str, v)) if isinstance(v, tuple) else v for v in values.values()]
        for item, row in enumerate(measured):
            name = [self.base.items.names[item]] if self.base.items else []
            yield [run, *cells, seed, item + 1, *row, *name]

    def _lines(self, run: int, measured: list[list[float]]) -> str:
        text, rows = io.StringIO(), self._rows(run, measured)
        write_rows(text, ([as_text(c) if isinstance(c, str) else c for c in row] for row in rows))
        return text.getvalue()

    def _name(self, run: int) -> str:
        values, seed = self._point(run)
        return ", ".join(f"{name} = {value}" for name, value in (values | {"seed": seed}).items())

    def _doubts(self, runs: dict[str, list[int]]) -> list[str]:
        """Each with the runs that it concerns."""
        return [
            f"In {len(some)} of {self.size} runs (first: {self._name(min(some))}): {reason}"
            for reason, some in itertools.islice(runs.items(), _MOST_REASONS)
        ]

    def _points(
        self, finished: set[int], workers: int | None, scheduler: str | None
    ) -> Iterator[tuple[int, Point]]:
        """Ends with one warning for all that is doubtful in them."""
        for sentence in overridden_settings(self.base, self.axes):
            warnings.warn(sentence, stacklevel=4)
        doubted: dict[str, list[int]] = defaultdict(list)
        failed: dict[str, list[int]] = defaultdict(list)
        for run, point in run_jobs(self._jobs(finished), workers, scheduler):
            if point.failure:
                failed[f"The measure failed, and its columns are NaN ({point.failure})."].append(
                    run
                )
            for reason in point.doubts:
                doubted[reason].append(run)
            yield run, point
        for runs, kind in (failed, UserWarning), (doubted, TheoryWarning):
            if runs:
                warnings.warn(" ".join(self._doubts(runs)), kind, stacklevel=4)

    def to_pandas(self, workers: int | None, scheduler: str | None) -> "DataFrame":
        from pandas import DataFrame

        points = dict(sorted(self._points(set(), workers, scheduler), key=lambda pair: pair[0]))
        rows = [row for run, point in points.items() for row in self._rows(run, point.rows)]
        frame = DataFrame(rows, columns=self.header)
        for name in dict.fromkeys(name for point in points.values() for name in point.own):
            cells = (p.own.get(name, [math.nan] * len(p.rows)) for p in points.values())
            frame[f"{name}_measured" if name in self.header else name] = list(
                itertools.chain(*cells)
            )
        return frame

    def _write(self, path: Path, finished: dict[int, str], rescue: bool = True) -> None:
        with replacing(path, rescue) as file:
            write_rows(file, [self.header])
            file.writelines(finished[run] for run in sorted(finished))

    def _jobs(self, finished: set[int]) -> Iterator[tuple[int, partial[Point]]]:
        measure = Portable(self.measure) if self.measure else None
        method = Method(
            self.probing, self._has_topics, self.engine, self.strength, measure, [*self.record]
        )
        for run in range(1, self.size + 1):
            if run not in finished:
                scenario = self._scenario(*self._point(run))
                yield run, partial(run_point, scenario, method)

    def run(self, output: Path, workers: int | None = None, scheduler: str | None = None) -> None:
        if output.is_dir():
            raise ValueError(f"{output} is a folder; name a file")
        journal = self.journal_path(output)
        finished = self._finished(journal)
        self._write(journal, finished, rescue=False)
        try:
            self._complete(journal, finished, workers, scheduler)
        finally:
            if not finished:
                journal.unlink()
        self._write(output, finished)
        with suppress(PermissionError):  # a spreadsheet has it open
            journal.unlink()

    def _complete(
        self, journal: Path, finished: dict[int, str], workers: int | None, scheduler: str | None
    ) -> None:
        with (
            journal.open("a", encoding="utf-8", newline="") as file,
            tqdm(total=self.size, initial=len(finished), unit="run") as bar,
        ):
            for run, point in self._points(set(finished), workers, scheduler):
                finished[run] = self._lines(run, point.rows)
                file.write(finished[run])
                file.flush()
                os.fsync(file.fileno())
                bar.update()


def _listed(name: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"{name} needs a list of values, such as [{values!r}]")
    if not (listed := list(itertools.islice(values, MAX_RUNS + 1))):
        raise ValueError(f"{name} has no values")
    return listed


def sweep(
    scenario: Scenario | Simulation | str,
    vary: Mapping[str, Iterable[object]] | None = None,
    seeds: Iterable[int] | None = None,
    *,
    probe: bool = True,
    engine: str | None = None,
    workers: int | None = 1,
    scheduler: Any = None,
    strength: float | None = None,
    measure: Measure | None = None,
    record: Iterable[str] = (),
) -> "DataFrame":
    """Play a scenario for every combination of values and seeds. A row per run and item.

    `probe` ends each run with the recall test, whose spikes have the `strength` I0 by default.
    `measure(simulation, trace)` sees each run before that, and returns a dict of more columns.
    Its trace holds what `record` names.
    With other `workers` than 1 (None for one per core), a script needs
    `if __name__ == "__main__":` around the call. `scheduler` is a Dask client, or its address.
    """
    is_path = isinstance(scenario, str | os.PathLike)
    base = as_scenario(load_scenario(str(scenario)) if is_path else scenario, "sweep")
    if not isinstance(vary, Mapping | None):
        raise ValueError(f'vary must be a dict such as {{"j0": [2, 6]}}, not {quote(vary)}')
    if isinstance(seeds, Integral):
        raise ValueError(
            f"seeds needs a list: range({seeds}) for so many, or [{seeds}] for that one"
        )
    if measure is not None:
        try:
            inspect.signature(measure).bind(None, None)
        except TypeError:
            raise ValueError("measure must be a function of two things: sim and trace") from None
    strength = None if strength is None else PROBE_STRENGTH.check("strength", strength)
    axes = {
        name: [field(name).check(name, value) for value in _listed(name, values)]
        for name, values in (vary or {}).items()
    }
    chosen = [base.seed] if seeds is None else _listed("seeds", seeds)
    check_size(len(chosen))
    chosen = [SEED.check("seed", seed) for seed in chosen]
    grid = Sweep(base, axes, chosen, probe, engine, strength, measure, check_record(record))
    for sentence in ineffective_settings(base, axes, only=axes):
        warnings.warn(sentence, stacklevel=2)
    return grid.to_pandas(workers, scheduler and scheduler_address(scheduler))
