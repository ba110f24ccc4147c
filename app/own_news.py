"""A visitor's table: read and shown first, and made a society only when they say so."""

import base64
from typing import Any

from ..core.live.limits import Limits
from ..core.model.items import Items, as_label
from ..core.scenarios.answers import read_table
from ..core.scenarios.own_runs import scenario_for
from ..core.scenarios.scenario import Scenario


class Upload:
    """It is kept, so that another column of groups can be chosen without sending it again."""

    def __init__(self, name: object, data: object, limits: Limits) -> None:
        self._name, self._data, self._limits = as_label(name), base64.b64decode(str(data)), limits
        self._items: Items | None = None
        if len(self._data) > 1024 * limits.max_upload_kb:
            raise ValueError(f"it is larger than the limit of {limits.max_upload_kb:,} KB")

    def preview(self, groups: object, lenient: object) -> dict[str, Any]:
        wanted = None if groups is None else str(groups)
        reading = read_table(self._data, wanted, self._limits.max_own_signs, bool(lenient))
        self._items = reading.items
        return {
            "people": reading.items.signs.shape[1] if reading.items else 0,
            "columns": [column._asdict() for column in reading.columns],
            "notes": [*reading.notes, reading.guess] if reading.guess else reading.notes,
        }

    def scenario(self, chosen: object) -> Scenario:
        """`chosen` has a truth value for each column that could be read as an item."""
        items = self._items
        if not items or not isinstance(chosen, list) or len(chosen) != len(items.names):
            raise ValueError("open the table again")
        kept = [place for place, wanted in enumerate(chosen) if wanted]
        if not 1 <= len(kept) <= self._limits.max_items:
            raise ValueError(f"tick from 1 to {self._limits.max_items} questions, not {len(kept)}")
        items = Items(items.signs[kept], [items.names[k] for k in kept], items.groups)
        return scenario_for(items, self._name, pictures=False)
