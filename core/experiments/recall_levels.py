"""Train, freeze and probe: Table 1, and recall against distortion and the number of items."""

import copy
from functools import partial
from itertools import takewhile

from .. import theory
from ..model.scenario import Scenario
from ..scenarios.presets import presets
from .checks import Measured
from .findings import (
    Chart,
    Experiment,
    Findings,
    Job,
    Row,
    Series,
    Tables,
    mean,
    three_series,
    where,
)
from .recall import AVERAGE, PROBE, RECALLED, SETTLE, Pause, Recall, probe, train, whole_cycles
from .time_courses import FREEZE

_PRINTED = {
    1: ["0.72 ± 0.04", "0.74 ± 0.04", "0.75 ± 0.04"],
    5: ["0.966 ± 0.009", "0.9894 ± 0.0004", "0.9943 ± 0.0003"],
    50: ["0.97 ± 0.01", "0.9887 ± 0.0006", "0.9947 ± 0.0002"],
}
_PRINTED_ANALYTIC = "0.9905, 0.9948, 0.9973"
_FEWEST_FOR_OUTLIER = 10  # among fewer, one society often makes half of the variance by chance
_WELL = 0.8  # the mean m at which items count as coming back well
_DISTORTIONS = [step / 20 for step in range(11)]
_ITEM_COUNTS, _PRESSURES = range(1, 15), (6, 12)
_PROBING = (
    f"Each item then gets a reminder of {PROBE} time units, and m is averaged over the "
    f"last {AVERAGE} of the {SETTLE + AVERAGE} silent ones that follow."
)


def _periodic(seed: int, **changes: float) -> Scenario:
    parameters = presets()["periodic"].parameters.replace(**changes)
    return Scenario(parameters, seed, whole_cycles(parameters, FREEZE))


def _rows(recall: Recall, **labels: float) -> list[Row]:
    return [
        labels | {"item": item} | dict(zip(recall._fields, map(float, values), strict=True))
        for item, values in enumerate(zip(*recall, strict=True), 1)
    ]


def _mean_row(recall: Recall, **labels: float) -> Row:
    """Items of one society are not independent, so errors are taken over their means."""
    return labels | {name: float(values.mean()) for name, values in recall._asdict().items()}


def _table_society(seed: int, i0: float, pause: Pause) -> Tables:
    return {
        "societies": _rows(probe(train(_periodic(seed, i0=i0), pause), pause), i0=i0, seed=seed)
    }


def _analytic_note() -> str:
    parameters = presets()["periodic"].parameters
    couplings = parameters.j0 * theory.limit_weights(parameters)
    levels = theory.recall_level(couplings, parameters.noise_variance).tolist()
    return (
        f"The paper's analytic column reads {_PRINTED_ANALYTIC}. Its formula, as t → ∞, gives "
        f"{', '.join(f'{level:.4f}' for level in levels)}."
    )


def _spread_notes(label: str, rows: list[Row]) -> list[str]:
    """What a mean hides: societies that fail outright, and one that makes most of an error."""
    societies = {row["seed"] for row in rows}
    if not societies:
        return []
    missed = [row for row in rows if row["simulation"] <= RECALLED]
    mirrored = sum(row["simulation"] < -RECALLED for row in missed)
    notes = [
        f"{label}: {len(societies - {row['seed'] for row in missed})} of {len(societies)} "
        f"societies end all three reminders with m > {RECALLED}."
    ]
    if missed:
        notes[0] += f" Of the {len(missed)} reminders that fail, {mirrored} leave m < −{RECALLED}."
    for item in (1, 2, 3):
        own = where(rows, item=item)
        centre = mean(own, "simulation").value
        *others, farthest = sorted(own, key=lambda row: abs(row["simulation"] - centre))
        squares = [(row["simulation"] - centre) ** 2 for row in (farthest, *others)]
        if len(others) >= _FEWEST_FOR_OUTLIER and squares[0] > sum(squares) / 2:
            notes.append(
                f"{label}, item {item}: one society of {len(own)} (seed {farthest['seed']:g}, "
                f"m = {farthest['simulation']:.2f}) makes {squares[0] / sum(squares):.0%} of the "
                f"variance. The others give {mean(others, 'simulation')}."
            )
    return notes


def _summarise_table(tables: Tables) -> Findings:
    series, checks, notes = [], [], [_analytic_note()]
    for place, (i0, printed) in enumerate(_PRINTED.items()):
        rows, label = where(tables["societies"], i0=i0), f"I₀ = {i0}"
        values, errors = zip(*(map(float, text.split("±")) for text in printed), strict=True)
        # The strengths are set a little apart, or they would hide each other.
        shift = 0.1 * (place - 1)
        series += three_series(label, [row | {"x": row["item"] + shift} for row in rows], "x")
        series.append(
            Series(label, "printed", [k + shift + 0.03 for k in (1, 2, 3)], values, errors)
        )
        checks += [
            Measured.of(where(rows, item=item)).equals(f"Recall of item {item} at {label}", value)
            for item, value in enumerate(printed, 1)
        ]
        notes += _spread_notes(label, rows)
    weak, strong = (mean(where(tables["societies"], i0=i0), "simulation").value for i0 in (1, 50))
    answer = f"A reminder brings back {strong:.0%} of a strong item, and {weak:.0%} of a faint one."
    return Findings([Chart("item", "recall m", series, whole_x=True)], checks, notes, answer)


def recall_table(societies: int) -> Experiment:
    jobs: list[Job] = [
        partial(_table_society, seed, i0) for seed in range(1, societies + 1) for i0 in _PRINTED
    ]
    method = (
        f"Three items take turns (J₀ = 6, γ = 0.001, Δ₀ = 70) until the ties are frozen at "
        f"t = {FREEZE:,}. {_PROBING} {societies} societies."
    )
    return Experiment("Recall of three items", method, jobs, _summarise_table, len(jobs) * 7020)


def _last_recalled(series: Series) -> float:
    """The last x before recall first falls below `_WELL`."""
    return [
        0,
        *(x for x, _ in takewhile(lambda xy: xy[1] > _WELL, zip(series.x, series.y, strict=True))),
    ][-1]


def _distorted_society(seed: int, pause: Pause) -> Tables:
    trained = train(_periodic(seed), pause)
    rows = [
        _mean_row(probe(copy.deepcopy(trained), pause, share), seed=seed, distortion=share)
        for share in _DISTORTIONS
    ]
    return {"societies": rows}


def recall_against_distortion(societies: int) -> Experiment:
    def summarise(tables: Tables) -> Findings:
        series = three_series("mean over items", tables["societies"], "distortion")
        series.append(Series("the reminder itself", "reference", [0, 0.5], [1, 0]))
        most = _last_recalled(series[0])
        answer = f"The item still comes back when {most:.0%} of the people hear it backwards."
        return Findings([Chart("share who hear it backwards", "recall m", series)], answer=answer)

    jobs: list[Job] = [partial(_distorted_society, seed) for seed in range(1, societies + 1)]
    method = (
        f"The society of Table 1 (I₀ = 50) is trained and frozen. {_PROBING} Part of each "
        f"reminder is flipped, which the paper's theory does not foresee. {societies} societies."
    )
    work = societies * (FREEZE + 930 * len(_DISTORTIONS))
    return Experiment("Recall against distortion", method, jobs, summarise, work)


def _loaded_society(seed: int, j0: float, items: int, pause: Pause) -> Tables:
    recall = probe(train(_periodic(seed, j0=j0, n_patterns=items, delta0=20), pause), pause)
    return {"societies": [_mean_row(recall, seed=seed, j0=j0, items=items)]}


def recall_against_items(societies: int) -> Experiment:
    def summarise(tables: Tables) -> Findings:
        low, high = (
            three_series(f"J₀ = {j0}", where(tables["societies"], j0=j0), "items")
            for j0 in _PRESSURES
        )
        answer = (
            f"Up to {_last_recalled(low[0]):.0f} items come back well at the usual social "
            f"pressure, and up to {_last_recalled(high[0]):.0f} at twice that."
        )
        chart = Chart("number of items p", "recall m, mean over items", low + high, whole_x=True)
        return Findings([chart], answer=answer)

    jobs: list[Job] = [
        partial(_loaded_society, seed, j0, items)
        for seed in range(1, societies + 1)
        for items in _ITEM_COUNTS
        for j0 in _PRESSURES
    ]
    method = (
        f"100 people hear p items in turn (I₀ = 50, γ = 0.001, Δ₀ = 20) for six memory times, and "
        f"the ties are frozen. {_PROBING} Mean-field ends where there are too many groups. "
        f"{societies} societies."
    )
    return Experiment(
        "Recall against the number of items", method, jobs, summarise, len(jobs) * 8500
    )
