"""Figure 9: ties that take off where the paper's theory has none, and what they then recall."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from ..scenarios.presets import presets
from .checks import CLOSE, Measured, curve, follows
from .findings import SOURCES, Chart, Experiment, Findings, Row, Tables, grouped, where
from .recall import RECALLED, RULE
from .time_courses import read_ties, single_runs, ties_lines

_STRENGTHS = (1, 5, 50)


def _over_items(rows: list[Row], pick: Callable[[Iterable[float]], float]) -> Measured:
    return Measured.of(
        [
            {source: pick(abs(row[source]) for row in own) for source in SOURCES}
            for own in grouped(rows, "seed").values()
        ]
    )


def outcome(overlaps: list[float]) -> str:
    """What kind of memory a society has, from the m that each item keeps after its probe."""
    if clean := sum(abs(m) >= 1 - CLOSE for m in overlaps):
        return f"{clean} of the {len(overlaps)} items nearly perfectly"
    if any(abs(m) > RECALLED for m in overlaps):
        return "only in part, as in a mixture of items"
    return "nothing"


def _shares(i0: float, rows: list[Row]) -> str:
    societies = grouped(where(rows, i0=i0), "seed").values()
    kinds = Counter(outcome([row["simulation"] for row in own]) for own in societies)
    shares = "; ".join(f"{count} recall {kind}" for kind, count in kinds.most_common())
    taken_off = len(societies) - kinds["nothing"]
    return f"I₀ = {i0}: {taken_off} of {len(societies)} societies take off. Of all, {shares}."


def _summarise(tables: Tables) -> Findings:
    ties = {i0: curve(where(tables["societies"], i0=i0), "t") for i0 in _STRENGTHS}
    final, recall = ties[50][max(ties[50])], where(tables["recall"], i0=50)
    checks = [follows(f"|J| / J₀ at I₀ = {i0}", "t", ties[i0]) for i0 in (1, 5)]
    checks.append(final.beyond("Final |J| / J₀ at I₀ = 50", "above", "its theory", final.paper))
    checks += [
        _over_items(recall, pick).near(
            f"|m| of a society's {which} item at I₀ = 50", "nearly perfect", 1, CLOSE
        )
        for which, pick in (("best", max), ("worst", min))
    ]
    lines = [
        line
        for i0 in _STRENGTHS
        for line in ties_lines(where(tables["curves"], i0=i0), f"I₀ = {i0}")
    ]
    notes = [_shares(i0, tables["recall"]) for i0 in _STRENGTHS]
    return Findings([Chart("time", "|J| / J₀", lines)], checks, notes)


def figure_9(societies: int) -> Experiment:
    base, title = presets()["take-off"], "Take-off that the paper's theory misses"
    scenarios = [replace(base, parameters=base.parameters.replace(i0=i0)) for i0 in _STRENGTHS]
    experiment = single_runs(title, scenarios, societies, read_ties, _summarise, probing=True)
    method = (
        f"{experiment.method} Each is then frozen and probed as in Table 1. {RULE} A society has "
        f"taken off if it recalls any, and “nearly perfectly” is |m| ≥ {1 - CLOSE}. The paper "
        "does not say how many items it means, so the best and the worst are both checked. It "
        "expects its theory to hold for small I₀, which we take to be 1 and 5."
    )
    return replace(experiment, method=method)
