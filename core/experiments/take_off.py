"""Figure 9: ties that take off where the paper's theory has none, and what they then recall."""

from collections import Counter
from dataclasses import replace

from ..scenarios.presets import presets
from .checks import CLOSE, Measured, curve, follows
from .findings import SOURCES, Chart, Check, Experiment, Findings, Row, Tables, grouped, where
from .recall import RECALLED, RULE
from .time_courses import read_ties, single_runs, ties_lines

_STRENGTHS = (1, 5, 50)


def _best_items(rows: list[Row]) -> list[Row]:
    """For each society, the largest |m| that any item keeps."""
    return [
        {"seed": seed} | {source: max(abs(row[source]) for row in own) for source in SOURCES}
        for seed, own in grouped(rows, "seed").items()
    ]


def _both_outcomes(quantity: str, rows: list[Row], kinds: dict[str, set[float]]) -> list[Check]:
    """No society has the mean of two outcomes. `kinds` holds the seeds of each."""
    return [
        Measured.of([row for row in rows if row["seed"] in seeds]).finding(
            f"{quantity}, in the {len(seeds)} of {len(rows)} societies that {kind}"
        )
        for kind, seeds in kinds.items()
        if seeds
    ]


def _split(rows: list[Row], level: float, above: str, below: str) -> dict[str, set[float]]:
    high = {row["seed"] for row in rows if row["simulation"] >= level}
    return {above: high, below: {row["seed"] for row in rows} - high}


def _occurs(best: list[Row]) -> Check:
    """The paper shows one example, so one such society bears it out."""
    shares: list[Row] = [
        {source: float(row[source] >= 1 - CLOSE) for source in SOURCES} for row in best
    ]
    measured = Measured.of(shares)
    claim = "Share of societies at I₀ = 50 that recall an item nearly perfectly"
    says = "in its example, retrieval ends up nearly perfect"
    return measured.check(claim, says, "such societies occur", measured.ours.value or -1)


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
    end, best = max(ties[50]), {i0: _best_items(where(tables["recall"], i0=i0)) for i0 in (5, 50)}
    final = ties[50][end]
    checks = [
        follows("|J| / J₀ at I₀ = 1", "reasonably well predicted", "t", ties[1], roughly=True),
        *_both_outcomes(
            "Final |J| / J₀ at I₀ = 5",
            where(tables["societies"], i0=5, t=end),
            _split(best[5], RECALLED, "take off", "do not take off"),
        ),
        final.beyond("Final |J| / J₀ at I₀ = 50", "above", "its theory", final.paper),
        _occurs(best[50]),
        *_both_outcomes(
            "|m| of the best item at I₀ = 50",
            best[50],
            _split(best[50], 1 - CLOSE, "recall it nearly perfectly", "recall less"),
        ),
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
        "shows one example, and its text speaks of I₀ = 1 and 50 only."
    )
    return replace(experiment, method=method)
