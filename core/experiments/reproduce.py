"""Compute the paper's figures, and write the report and its CSV files."""

import re
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ..model.fields import unknown
from ..output import replacing, write_rows
from .findings import Check, gather
from .paper import EXHIBITS
from .recall import carry_on
from .report import render_report
from .workers import run_jobs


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


def _write_checks(path: Path, checks: list[tuple[str, Check]]) -> None:
    header = ["figure", "quantity", "printed", "ours", "standard_error", "paper_theory"]
    rows = [
        [name, c.claim, c.printed, *c.ours, c.paper.value, c.mean_field.value, c.rule, c.verdict]
        for name, c in checks
    ]
    with replacing(path) as file:
        file.write("\ufeff")  # so that spreadsheets read the Greek letters
        write_rows(file, [[*header, "mean_field", "rule", "verdict"], *rows])


def reproduce(
    folder: Path, keys: list[str], quick: bool, workers: int | None = None
) -> list[tuple[str, Check]]:
    """Writes report.html, checks.csv and each figure's data. Returns the checks by figure."""
    folder.mkdir(parents=True, exist_ok=True)
    experiments = {
        exhibit.name: exhibit.build(exhibit.quick_societies if quick else exhibit.societies)
        for exhibit in (EXHIBITS[key] for key in keys)
    }
    jobs = [
        ((name, index), partial(job, carry_on))
        for name, experiment in experiments.items()
        for index, job in enumerate(experiment.jobs)
    ]
    results = {}
    shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    total = sum(experiment.work for experiment in experiments.values())
    with tqdm(total=total + 1e-3, bar_format=shape, mininterval=0.5) as bar:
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
    checks = [(name, check) for name, (_, found) in sections.items() for check in found.checks]
    _write_checks(folder / "checks.csv", checks)
    with replacing(folder / "report.html") as file:
        file.write(render_report(sections, quick))
    return checks
