"""Sweeps: one scenario over a grid of parameters and seeds, to a tidy CSV that can be resumed."""

import hashlib
import io
import itertools
import math
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from ..model.simulation import Simulation
from ..output import replacing, write_rows
from ..scenarios.files import format_scenario
from ..scenarios.scenario import Player, Scenario
from .axes import check_size
from .recall import probe
from .workers import run_jobs

_ITEM_COLUMNS = ["m", "m_mean_field", "stored"]
_RUN_COLUMNS = ["j_norm", "j_norm_theory", "j_norm_mean_field", "q_hopfield", "q_theory"]
_RECALL_COLUMNS = ["recall", "recall_theory", "recall_mean_field"]


def _measure(scenario: Scenario, probing: bool, engine: str | None) -> list[list[float]]:
    """One row per item: the state at the scenario's end, then the recall test."""
    player = Player(scenario, Simulation(scenario.parameters, scenario.seed, engine))
    for _ in player.pieces(max(0, scenario.duration - 0.1), sample_every=400):
        pass
    trace = player.advance(player.time + 0.1)
    p = scenario.parameters.n_patterns
    table = [getattr(trace, name)[-1] for name in _ITEM_COLUMNS]
    table += [np.full(p, getattr(trace, name)[-1]) for name in _RUN_COLUMNS]
    rows: list[list[float]] = np.column_stack(
        [*table, *(probe(player) if probing else ())]
    ).tolist()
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
        # Only these can clash with each other or with events; find out now, not in an hour.
        shapes = ("n_agents", "n_patterns", "pattern_kind", "frequencies", "strengths")
        risky = {name: values for name, values in self.axes.items() if name in shapes}
        for values in itertools.product(*risky.values()):
            self._scenario(dict(zip(risky, values, strict=True)), self.base.seed)

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values())) * len(self.seeds)

    @property
    def header(self) -> list[str]:
        recall = _RECALL_COLUMNS if self.probing else []
        return ["run", *self.axes, "seed", "item", *_ITEM_COLUMNS, *_RUN_COLUMNS, *recall]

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
            cells = line.split(",")
            if len(cells) == len(self.header) and cells[0].isdecimal():
                lines.setdefault(int(cells[0]), []).append(line + "\n")
        p = self.base.parameters.n_patterns
        return {
            run: "".join(rows)
            for run, rows in lines.items()
            if 1 <= run <= self.size and len(rows) == self._point(run)[0].get("n_patterns", p)
        }

    def _rows(self, run: int, measured: list[list[float]]) -> str:
        values, seed = self._point(run)
        cells = [" ".join(map(str, v)) if isinstance(v, tuple) else v for v in values.values()]
        text = io.StringIO()
        write_rows(text, ([run, *cells, seed, k, *row] for k, row in enumerate(measured, 1)))
        return text.getvalue()

    def _write(self, path: Path, finished: dict[int, str], rescue: bool = True) -> None:
        with replacing(path, rescue) as file:
            write_rows(file, [self.header])
            file.writelines(finished[run] for run in sorted(finished))

    def _jobs(self, finished: set[int]) -> Iterator[tuple[int, partial[list[list[float]]]]]:
        for run in range(1, self.size + 1):
            if run not in finished:
                scenario = self._scenario(*self._point(run))
                yield run, partial(_measure, scenario, self.probing, self.engine)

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
                finished[run] = self._rows(run, measured)
                file.write(finished[run])
                file.flush()
                os.fsync(file.fileno())
                bar.update()
