"""Sweeps: one scenario over a grid of parameters and seeds, to a tidy CSV that can be resumed."""

import csv
import hashlib
import io
import itertools
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from tqdm import tqdm

from ..model.items import SET_BY_OWN_ITEMS
from ..model.parameters import SEED, field
from ..model.scenario import Player, Scenario, new_simulation
from ..output import as_text, replacing, write_rows
from ..scenarios.files import format_scenario, load_scenario
from .axes import MAX_RUNS, check_size
from .recall import probe
from .workers import run_jobs

if TYPE_CHECKING:
    from pandas import DataFrame

_ITEM_COLUMNS = ["m", "m_mean_field", "stored"]
_RUN_COLUMNS = ["j_norm", "j_norm_theory", "j_norm_mean_field", "q_hopfield", "q_theory"]
_RECALL_COLUMNS = ["recall", "recall_theory", "recall_mean_field"]


def _measure(
    scenario: Scenario, probing: bool, aligning: bool, engine: str | None
) -> list[list[float]]:
    """One row per item: the state at the scenario's end, then the recall test."""
    player = Player(scenario, new_simulation(scenario, engine))
    for _ in player.pieces(max(0, scenario.duration - 0.1), sample_every=400):
        pass
    trace = player.advance(player.time + 0.1)
    p = scenario.parameters.n_patterns
    table = [getattr(trace, name)[-1] for name in _ITEM_COLUMNS]
    table += [np.full(p, getattr(trace, name)[-1]) for name in _RUN_COLUMNS]
    table += probe(player) if probing else []
    table += [np.full(p, trace.alignment[-1])] if aligning else []
    rows: list[list[float]] = np.column_stack(table).tolist()
    return rows


@dataclass(frozen=True)
class Sweep:
    base: Scenario
    axes: dict[str, list[Any]]
    seeds: list[int]
    probing: bool = True
    engine: str | None = None

    def __post_init__(self) -> None:
        check_size(self.size)
        if self.base.duration < 0.1:
            raise ValueError(f"duration must be at least 0.1, not {self.base.duration}")
        for name in self.axes.keys() & SET_BY_OWN_ITEMS:
            if self.base.items:
                raise ValueError(f"{name} cannot be varied, since the scenario has its own items")
        # Only these can clash with each other or with events; find out now, not in an hour.
        shapes = (*SET_BY_OWN_ITEMS, "frequencies", "strengths", "n_topics", "news_topics")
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
        recall = _RECALL_COLUMNS if self.probing else []
        last = ["alignment"] * self._has_topics + ["name"] * bool(self.base.items)
        return ["run", *self.axes, "seed", "item", *_ITEM_COLUMNS, *_RUN_COLUMNS, *recall, *last]

    def _scenario(self, values: dict[str, Any], seed: int) -> Scenario:
        return replace(self.base, parameters=self.base.parameters.replace(**values), seed=seed)

    def _point(self, run: int) -> tuple[dict[str, Any], int]:
        shape = [*map(len, self.axes.values()), len(self.seeds)]
        *places, seed = np.unravel_index(run - 1, shape)
        values = {name: axis[i] for (name, axis), i in zip(self.axes.items(), places, strict=True)}
        return values, self.seeds[seed]

    def journal_path(self, output: Path) -> Path:
        """Named after the sweep, so that only the same sweep resumes from it."""
        identity = repr((format_scenario(self.base), self.axes, self.seeds, self.header))
        identity += self.engine or ""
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

    def to_pandas(self, workers: int | None, scheduler: str | None) -> "DataFrame":
        from pandas import DataFrame

        runs = sorted(run_jobs(self._jobs(set()), workers, scheduler))
        return DataFrame([row for run in runs for row in self._rows(*run)], columns=self.header)

    def _write(self, path: Path, finished: dict[int, str], rescue: bool = True) -> None:
        with replacing(path, rescue) as file:
            write_rows(file, [self.header])
            file.writelines(finished[run] for run in sorted(finished))

    def _jobs(self, finished: set[int]) -> Iterator[tuple[int, partial[list[list[float]]]]]:
        for run in range(1, self.size + 1):
            if run not in finished:
                scenario = self._scenario(*self._point(run))
                yield run, partial(_measure, scenario, self.probing, self._has_topics, self.engine)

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
            for run, measured in run_jobs(self._jobs(set(finished)), workers, scheduler):
                finished[run] = self._lines(run, measured)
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
    scenario: Scenario | str,
    vary: Mapping[str, Iterable[object]] | None = None,
    seeds: Iterable[int] | None = None,
    *,
    probe: bool = True,
    engine: str | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
) -> "DataFrame":
    """Play a scenario for every combination of values and seeds. A row per run and item.

    `probe` ends each run with the recall test. With other `workers` than 1 (None for one per
    core), a script needs `if __name__ == "__main__":` around the call.
    """
    base = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
    axes = {
        name: [field(name).check(name, value) for value in _listed(name, values)]
        for name, values in (vary or {}).items()
    }
    chosen = [base.seed] if seeds is None else _listed("seeds", seeds)
    check_size(len(chosen))
    grid = Sweep(base, axes, [SEED.check("seed", seed) for seed in chosen], probe, engine)
    return grid.to_pandas(workers, scheduler)
