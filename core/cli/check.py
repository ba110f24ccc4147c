"""`collective-memory check`: a lesson's or a scenario's mistakes, before a class meets them."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from ..live.limits import Limits
from ..model.fields import unknown
from ..scenarios.claims import broken_claims
from ..scenarios.lessons import LESSON_KEYS, lesson_files, lesson_from_table, read_toml
from ..scenarios.schema import from_table


def _mistakes(path: Path) -> Iterator[str]:
    table, limits = read_toml(path), Limits.from_environment()
    if "duration" in table and "steps" not in table:
        from_table(table)
        return
    for key in sorted(table.keys() - LESSON_KEYS.keys()):  # the server passes over these
        yield str(unknown("field", key, LESSON_KEYS))
    for number, step in enumerate(lesson_from_table(table).steps, 1):
        try:
            limits.check_scenario(step.scene)
            limits.check_replay(step.scene)
        except ValueError as error:
            yield f"step {number}: scene: {error}"
            continue
        for broken in broken_claims(step.scene, step.claims) if step.claims else ():
            yield f"step {number}: {broken}"


def check(options: argparse.Namespace) -> None:
    paths = [
        p for given in options.files for p in (lesson_files(given) if given.is_dir() else [given])
    ]
    if not paths:
        raise ValueError("that folder has no file that ends in .toml")
    failed = 0
    for path in paths:
        found: list[str] = []
        try:
            found.extend(_mistakes(path))
        except ValueError as error:
            found += str(error).splitlines()
        failed += bool(found)
        for line in found or ["no mistakes, and every claim holds"]:
            print(f"{path}: {line}")
    if failed:
        raise ValueError(f"{failed} of {len(paths)} file(s) with mistakes")
