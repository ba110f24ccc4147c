"""What format 3 adds: contacts, and numbers for each person or moment, written as rows of text."""

from typing import Any

import numpy as np

from ..kernels.compiler import F64
from ..model.fields import quote
from ..model.network import Network, from_pairs
from ..model.scenario import Scenario

KEYS = ("preferences", "bias", "engine", "contacts")


def numbers_to_text(values: F64) -> str:
    """A line for each row, with all digits that are needed to get the same numbers back."""
    rows = values.reshape(len(values), -1).tolist()
    return "".join(" ".join(repr(x).removesuffix(".0") for x in row) + "\n" for row in rows)


def numbers_from(name: str, given: object) -> F64:
    """(rows, columns), from such text or from a list."""
    rows: Any = given
    if isinstance(given, str):
        rows = [row for line in given.replace("−", "-").splitlines() if (row := line.split())]
    try:
        values = np.array(rows, float)
        return values.reshape(len(values), -1)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"{name} must be rows of equally many numbers, not {quote(given)}"
        ) from None


def people_table(scenario: Scenario) -> dict[str, Any]:
    table: dict[str, Any] = {"engine": scenario.engine} if scenario.engine else {}
    for name in "preferences", "bias":
        if (values := getattr(scenario, name)) is not None:
            table[name] = numbers_to_text(values.T)  # a line for each person
    if network := scenario.network:
        pairs = zip(network.owners.tolist(), network.partners.tolist(), strict=True)
        table["contacts"] = "".join(f"{i + 1} {j + 1}\n" for i, j in pairs)
    return table


def _network(given: object, n: int) -> Network:
    """From pairs of people, who count from 1."""
    pairs = numbers_from("contacts", given) if given else np.empty((0, 2))
    if pairs.shape[1] != 2 or not ((pairs >= 1) & (pairs <= n) & (pairs % 1 == 0)).all():
        raise ValueError(f"contacts must be pairs of people, numbered from 1 to n_agents, {n:,}")
    return from_pairs(n, *(pairs.T.astype(np.int64) - 1))


def people_from_table(table: Any, n_agents: int) -> dict[str, Any]:
    """As arguments for `Scenario`."""
    if not isinstance(table, dict):
        raise ValueError(f"expected a table of {', '.join(KEYS)}, not {quote(table)}")
    arrays = {name: numbers_from(name, table[name]) for name in KEYS[:2] if name in table}
    shaped = {name: a.ravel() if 1 in a.shape else a.T for name, a in arrays.items()}
    network = _network(table["contacts"], n_agents) if "contacts" in table else None
    return shaped | {"engine": table.get("engine"), "network": network}
