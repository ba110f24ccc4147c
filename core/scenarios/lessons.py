"""The guided lessons: ours in assets/lessons, and a teacher's in the folder CM_LESSONS."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from ...assets import FOLDER
from ..model.fields import Number, quote, unknown
from ..model.items import MAX_NAME
from ..model.parameters import FIELDS, SPEED, SPIKE_FIELDS
from ..model.scenario import Scenario
from .files import MAX_FILE_BYTES, parse_toml
from .schema import from_table

PANELS = ("agreement", "network", "society", "trust", "memory", "ties", "shape", "topics")
OVERLAYS = ("paper", "mean_field")
CONTROLS = {
    **dict.fromkeys(["spikes", "cue", "least_share", "scenario", "own_news", "actions", "engine"]),
    **dict.fromkeys(["seed", *OVERLAYS]),
    **FIELDS,
    **{f"spike_{name}": kind for name, kind in SPIKE_FIELDS.items()},
}
MAX_CHOICES = 8
MAX_TEXT = 1000

_SECONDS_PER_SCENE = 10
_MINUTES_PER_STEP = 2


class _Kind(NamedTuple):
    type: Any
    description: str


_TEXT, _TEXTS = _Kind(str, "text in quotes"), _Kind(list[str], 'a list such as ["a", "b"]')
_NUMBER, _TABLES = _Kind(float, "a number"), _Kind(list[dict[str, Any]], "a list of tables")
LESSON_KEYS = {
    "title": _TEXT,
    "aims": _TEXTS,
    "minutes": _NUMBER,
    "misunderstanding": _TEXT,
    "also_uses": _TEXTS,
    "steps": _Kind(_TABLES.type, "a list: start each one with [[steps]]"),
}
_STEP_KEYS = {
    **dict.fromkeys(["question", "explanation", "control", "try_next", "stage"], _TEXT),
    **dict.fromkeys(["choices", "beside", "overlays", "controls"], _TEXTS),
    "answer": _Kind(int, "the number of the right choice"),
    "speed": _NUMBER,
    "scene": _Kind(dict[str, Any], "a scenario, as in scene.duration = 100"),
    "claims": _TABLES,
}


@dataclass(frozen=True)
class Step:
    """A question, a scene that answers it, and the control to try afterwards."""

    question: str
    choices: list[str]
    answer: int  # counted from 1
    explanation: str
    control: str
    try_next: str
    speed: float
    scene: Scenario
    claims: list[dict[str, Any]]
    stage: str
    beside: list[str]
    overlays: list[str]
    controls: list[str]

    def __post_init__(self) -> None:
        for field, kind, names, known in (
            ("stage", "panel", [self.stage], PANELS),
            ("beside", "panel", self.beside, PANELS),
            ("overlays", "overlay", self.overlays, OVERLAYS),
            ("control", "control", filter(None, [self.control]), CONTROLS),
            ("controls", "control", self.controls, CONTROLS),
        ):
            for name in set(names) - set(known):
                raise ValueError(f"{field}: {unknown(kind, name, known)}")
        if not 2 <= len(self.choices) <= MAX_CHOICES:
            raise ValueError(f"choices: give 2 to {MAX_CHOICES}, not {len(self.choices)}")
        if max(map(len, self.choices)) > MAX_NAME:
            raise ValueError(f"choices: each may have {MAX_NAME} characters")
        for field in "question", "explanation":
            if len(getattr(self, field)) > MAX_TEXT:
                raise ValueError(f"{field}: it may have {MAX_TEXT:,} characters")
        Number(1, "the right choice", bounds=(1, len(self.choices))).check("answer", self.answer)
        SPEED.check("speed", self.speed)


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: list[Step]
    aims: list[str]
    minutes: float
    misunderstanding: str


def _check_fields(table: dict[str, Any], kinds: Mapping[str, _Kind], needed: Iterable[str]) -> None:
    for key in filter(kinds.__contains__, table):
        try:
            msgspec.convert(table[key], kinds[key].type)
        except msgspec.ValidationError:
            wanted = kinds[key].description
            raise ValueError(f"{key} must be {wanted}, not {quote(table[key])}") from None
    for key in needed:
        if table.get(key) in (None, "", []):
            raise ValueError(f"{key} is missing; it must be {kinds[key].description}")


def _step(given: dict[str, Any], title: str, controls: list[str]) -> Step:
    for key in given.keys() - _STEP_KEYS.keys():
        raise unknown("field", key, _STEP_KEYS)
    _check_fields(given, _STEP_KEYS, ["question", "choices", "answer", "explanation", "scene"])
    try:
        scene = from_table(given["scene"] | {"title": title})
    except ValueError as error:
        raise ValueError(f"scene: {error}") from None
    usual: dict[str, Any] = {
        "control": "",
        "try_next": "",
        "claims": [],
        "speed": min(max(1, scene.duration / _SECONDS_PER_SCENE), SPEED.bounds[1]),
        "stage": "agreement",
        "beside": ["trust", "memory", "ties"],
        "overlays": list(OVERLAYS[: 2 if given.get("control") == "mean_field" else 1]),
        "controls": controls,
    }
    step: dict[str, Any] = usual | given | {"scene": scene}
    step["beside"] = [name for name in dict.fromkeys(step["beside"]) if name != step["stage"]]
    return Step(**step)


def lesson_from_table(table: dict[str, Any]) -> Lesson:
    _check_fields(table, LESSON_KEYS, ["title", "steps"])
    for name in set(table.get("also_uses", [])) - set(CONTROLS):
        raise ValueError(f"also_uses: {unknown('control', name, CONTROLS)}")
    # A step that chooses no controls gets all of its lesson's.
    controls = [step["control"] for step in table["steps"] if str(step.get("control")) in CONTROLS]
    steps, mistakes = [], []
    for number, given in enumerate(table["steps"], 1):
        try:
            steps.append(_step(given, table["title"], controls + table.get("also_uses", [])))
        except ValueError as error:
            mistakes.append(f"step {number}: {error}")
    if mistakes:
        raise ValueError("\n".join(mistakes))
    minutes = table.get("minutes", _MINUTES_PER_STEP * len(steps))
    notes = table.get("aims", []), minutes, table.get("misunderstanding", "")
    return Lesson(table["title"], steps, *notes)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            return parse_toml(file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise ValueError(error.strerror) from None


def lesson_files(folder: Path) -> list[Path]:
    """Editors and macOS leave hidden copies beside a file, and Notepad adds its own ending."""
    if not folder.is_dir():
        raise ValueError(f"there is no folder of lessons at {folder}")
    return sorted(p for p in folder.iterdir() if re.fullmatch(r"(?i)[^.~].*\.toml(\.txt)?", p.name))


def _named_files() -> Iterator[tuple[str, Path]]:
    for path in lesson_files(FOLDER / "lessons"):
        yield path.stem.partition("-")[2] or path.stem, path
    for path in lesson_files(Path(own)) if (own := os.environ.get("CM_LESSONS")) else ():
        yield "own-" + re.sub(r"\W+", "-", path.name.lower().rpartition(".toml")[0]), path


@cache
def _shelf() -> tuple[dict[str, Lesson], list[str]]:
    found: dict[str, Lesson] = {}
    mistakes = []
    for name, path in _named_files():
        try:
            if name in found:
                raise ValueError("another lesson's file has nearly the same name; rename one")
            found[name] = lesson_from_table(read_toml(path))
        except ValueError as error:
            mistakes.append(f"{path.name}: {error}")
    return found, mistakes


def lessons() -> dict[str, Lesson]:
    """By name, in the order of their files."""
    return _shelf()[0]


def skipped_lessons() -> list[str]:
    """Each file that is not a lesson, with its mistakes."""
    return _shelf()[1]
