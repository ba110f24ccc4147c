"""A visitor's table: read and shown first, and made a society only when they say so."""

from typing import Any

import msgspec
import numpy as np

from ...core.live.limits import Limits
from ...core.model.items import Items, as_label, select
from ...core.model.scenario import Scenario
from ...core.scenarios.table_society import scenario_for_table
from ...core.tables import columns
from ...core.tables.divides import starting_questions
from ...core.tables.reading import Choices, read
from ...core.tables.sheets import from_file
from ..protocol.dashboard import Column, Question
from ..protocol.messages import MalformedError


def _column(column: columns.Column) -> Column:
    has_answers = column.unsure or column.role in ("question", "answer")
    return Column(
        name=column.name,
        role=column.role,
        why=column.why,
        unsure=column.unsure,
        kind=column.kind,
        examples=[as_label(cell)[:30] for cell in column.cells[:4] if cell],
        answers=list(column.meanings) if has_answers else [],
        meanings=list(column.meanings.values()) if has_answers else [],
    )


def _questions(items: Items, most: int) -> list[Question]:
    chosen = set(starting_questions(items, most))
    counts = (np.bincount(row + 1, minlength=3)[[2, 0, 1]].tolist() for row in items.signs)
    return [
        Question(name=name, counts=each, chosen=place in chosen)
        for place, (name, each) in enumerate(zip(items.names, counts, strict=True))
    ]


class TableUpload:
    """It is kept, so that it can be read in another way without being sent again."""

    def __init__(self, name: str, data: bytes, limits: Limits) -> None:
        self._name, self._data, self._limits = as_label(name), data, limits
        self._sheet = from_file(data, limits.max_own_signs)
        self._items: Items | None = None

    def preview(self, corrections: dict[str, Any]) -> dict[str, Any]:
        try:
            choices = msgspec.convert(corrections, Choices)
        except msgspec.ValidationError as error:
            raise MalformedError(error) from None
        if choices.sheet not in (None, self._sheet.name):
            self._sheet = from_file(self._data, self._limits.max_own_signs, choices.sheet)
        reading = read(self._sheet, choices, self._limits.max_own_signs)
        self._items = items = reading.items
        return {
            "sheet": self._sheet.name,
            "sheets": list(self._sheet.names),
            "header": reading.header,
            "shape": reading.shape,
            "unsure": reading.unsure,
            "people": items.signs.shape[1] if items else 0,
            "columns": list(map(_column, reading.columns)),
            "questions": _questions(items, self._limits.max_items) if items else [],
            "notes": reading.notes,
        }

    def scenario(self, chosen: list[bool]) -> Scenario:
        """`chosen` has a truth value for each question."""
        if not self._items or len(chosen) != len(self._items.names):
            raise ValueError("open the table again")
        if not 1 <= sum(chosen) <= self._limits.max_items:
            raise ValueError(
                f"tick from 1 to {self._limits.max_items} questions, not {sum(chosen)}"
            )
        return scenario_for_table(select(self._items, np.flatnonzero(chosen)), self._name)
