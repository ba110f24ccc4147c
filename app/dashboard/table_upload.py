"""A visitor's table: read and shown first, and made a society only when they say so."""

from typing import Any

from ...core.live.limits import Limits
from ...core.model.items import Items, as_label
from ...core.scenarios.own_runs import scenario_for
from ...core.scenarios.scenario import Scenario
from ...core.tables.answers import read_table


class TableUpload:
    """It is kept, so that another column of groups can be chosen without sending it again."""

    def __init__(self, name: str, data: bytes, limits: Limits) -> None:
        self._name, self._data, self._limits = as_label(name), data, limits
        self._items: Items | None = None

    def preview(self, groups: str | None = None, lenient: bool = False) -> dict[str, Any]:
        try:
            reading = read_table(self._data, groups, self._limits.max_own_signs, lenient)
        except ValueError as error:
            raise ValueError(f"The table was not opened: {error}") from None
        self._items = reading.items
        return {
            "people": reading.items.signs.shape[1] if reading.items else 0,
            "columns": [column._asdict() for column in reading.columns],
            "notes": reading.notes,
        }

    def scenario(self, chosen: list[bool]) -> Scenario:
        """`chosen` has a truth value for each column that could be read as an item."""
        items = self._items
        if not items or len(chosen) != len(items.names):
            raise ValueError("open the table again")
        kept = [place for place, wanted in enumerate(chosen) if wanted]
        if not 1 <= len(kept) <= self._limits.max_items:
            raise ValueError(f"tick from 1 to {self._limits.max_items} questions, not {len(kept)}")
        items = Items(items.signs[kept], [items.names[k] for k in kept], items.groups)
        return scenario_for(items, self._name)
