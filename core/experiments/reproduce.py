"""Compute the paper's figures, and write the report and its CSV files."""

import re
import sys
from functools import partial
from pathlib import Path
from typing import TypeAlias

from tqdm import tqdm

from ..model.fields import unknown
from ..output import replacing, write_rows
from .findings import Check, gather
from .paper import EXHIBITS
from .recall import carry_on
from .report import Sections, render_report
from .workers import run_jobs

Checks: TypeAlias = list[tuple[str, Check]]


def _spell_out(span: re.Match[str]) -> str:
    first, last = sorted(map(int, span.groups()))
    return " ".join(map(str, range(first, last + 1)))


def choose_exhibits(words: list[str]) -> list[str]:
    """From words such as "3,4", "Fig. 8", "Figs 1-3" and "Table 1"; all if there are none."""
    text = " ".join(words).lower()
    text = re.sub(r"\btab(?:le)?[-_.\s]*(\d+|i\b)?", lambda m: f" table{m[1] or 1} ", text)
    text = re.sub(r"\bfig(?:ure)?s?[-_.\s]*(?=\d)|\band\b", " ", text.replace("tablei", "table1"))
    text = re.sub(r"\b(\d)\s*(?:[-–]|to)\s*(\d)\b", _spell_out, text)
    keys = [name.rstrip(".") for name in re.split(r"[,;&\s]+", text) if name]
    for key in keys:
        if key not in EXHIBITS:
            raise unknown("figure", key, EXHIBITS)
    return [key for key in EXHIBITS if key in keys or not keys]


def _checks(sections: Sections) -> Checks:
    return [(name, check) for name, (_, found) in sections.items() for check in found.checks]


def _write_checks(path: Path, checks: Checks, theory: str) -> None:
    header = ["figure", "quantity", "printed", "ours", "standard_error", theory]
    rows = [
        [
            name,
            c.claim,
            c.printed,
            *c.ours,
            c.paper.value,
            c.mean_field.value,
            c.rule,
            c.verdict,
            c.gap,
        ]
        for name, c in checks
    ]
    with replacing(path) as file:
        file.write("\ufeff")  # so that spreadsheets read the Greek letters
        write_rows(file, [[*header, "mean_field", "rule", "verdict", "gap"], *rows])


def reproduce(
    folder: Path, keys: list[str], quick: bool, workers: int | None = None
) -> tuple[Checks, Checks]:
    """Writes the report, its checks and their data. Returns the paper's checks and ours."""
    folder.mkdir(parents=True, exist_ok=True)
    experiments = {EXHIBITS[key].name: EXHIBITS[key].experiment(quick) for key in keys}
    jobs = [
        ((name, index), partial(job, carry_on))
        for name, experiment in experiments.items()
        for index, job in enumerate(experiment.jobs)
    ]
    results = {}
    shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    total = sum(experiment.work for experiment in experiments.values())
    with tqdm(
        total=total + 1e-3, bar_format=shape, mininterval=0.5 if sys.stderr.isatty() else 10
    ) as bar:
        for (name, index), result in run_jobs(jobs, workers):
            results[name, index] = result
            bar.set_description_str(name, refresh=False)
            bar.update(experiments[name].work / len(experiments[name].jobs))

    sections = {}
    for name, experiment in experiments.items():
        tables = gather(results[name, index] for index in range(len(experiment.jobs)))
        for table, rows in tables.items():
            with replacing(folder / f"{name.lower().replace(' ', '')}_{table}.csv") as file:
                write_rows(file, [list(rows[0]), *(list(row.values()) for row in rows)])
        sections[name] = experiment, experiment.summarise(tables)
    ours = {
        name: sections.pop(name) for name in (EXHIBITS[k].name for k in keys if EXHIBITS[k].ours)
    }
    checks = _checks(sections)
    _write_checks(folder / "checks.csv", checks, "paper_theory")
    if ours:
        _write_checks(folder / "our_checks.csv", _checks(ours), "our_theory")
    with replacing(folder / "report.html") as file:
        file.write(render_report(sections, ours, quick))
    return checks, _checks(ours)
