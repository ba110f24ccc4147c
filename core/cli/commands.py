"""What each subcommand does. Each imports its own heavy parts, so that the others start fast."""

import argparse
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from ..console import say
from ..model.doubts import doubts, warn_of
from ..model.fields import Number
from ..model.parameters import DT, SEED, TIME
from ..model.scenario import Player, Scenario, new_simulation
from ..model.trace import columns
from ..output import replacing, write_rows
from ..scenarios.files import load_scenario
from ..scenarios.ineffective import ineffective_settings
from ..scenarios.presets import presets

_WORKERS = Number(1, "Processes", bounds=(1, 1024), whole=True)
_SAMPLE_EVERY = Number(1, "Time between rows", bounds=(DT, TIME.bounds[1]))
_QUIET_SECONDS = 2  # a shorter run shows no progress


def _scenario(name: str, output: str) -> Scenario:
    scenario = load_scenario(name)
    if Path(output).exists() and Path(name).is_file() and Path(name).samefile(output):
        raise ValueError(f"--csv {output} would overwrite the scenario; choose another name")
    return scenario


def _point_out_ineffective(scenario: Scenario, axes: dict[str, list[Any]]) -> None:
    if late := sum(event.at > scenario.duration for event in scenario.events):
        say(
            f"Note: {late} event(s) come after the duration, {scenario.duration:g}, and do not run."
        )
    events = tuple(event for event in scenario.events if event.at <= scenario.duration)
    for sentence in ineffective_settings(replace(scenario, events=events), axes):
        say(f"Note: {sentence}")


def _workers(options: argparse.Namespace) -> Any:
    return options.workers and _WORKERS.parse("--workers", options.workers)


def list_scenarios(_: argparse.Namespace) -> None:
    for name, scenario in presets().items():
        print(f"{name:14}{scenario.title}")


def run(options: argparse.Namespace) -> None:
    scenario = _scenario(options.scenario, options.csv)
    every = _SAMPLE_EVERY.parse("--sample-every", options.sample_every)
    seed = scenario.seed if options.seed is None else SEED.parse("--seed", options.seed)
    _point_out_ineffective(scenario, {})
    player = Player(scenario, new_simulation(replace(scenario, seed=seed), options.engine))
    reasons: dict[str, None] = {}
    with (
        nullcontext(sys.stdout) if options.csv == "-" else replacing(Path(options.csv)) as file,
        tqdm(
            total=scenario.duration + DT,  # times are rounded, and must not pass the total
            bar_format="{percentage:3.0f}%|{bar}| {elapsed}<{remaining}",
            delay=_QUIET_SECONDS,
            mininterval=0.5,
            disable=file.isatty(),  # the rows are on the screen
        ) as bar,
    ):
        write_rows(file, [["t", *columns(player.advance(0))]])
        for trace in player.pieces(scenario.duration, every):
            write_rows(file, np.column_stack([trace.t, *columns(trace).values()]).tolist())
            reasons |= dict.fromkeys(doubts(player.simulation, trace))
            bar.update(player.time - bar.n)
        file.flush()
    warn_of(reasons)


def sweep(options: argparse.Namespace) -> None:
    from ..experiments.axes import parse_axis, parse_seeds
    from ..experiments.recall import PROBE_STRENGTH
    from ..experiments.sweep import Sweep

    if options.csv == "-":
        raise ValueError("a sweep needs a file for --csv, so that it can be resumed")
    base = _scenario(options.scenario, options.csv)
    if options.duration:
        base = replace(base, duration=TIME.parse("--duration", options.duration))
    axes = dict(map(parse_axis, options.vary))
    if len(axes) < len(options.vary):
        raise ValueError("a parameter is given to --vary twice; list all its values in one")
    seeds = parse_seeds(options.seeds) if options.seeds else [base.seed]
    strength = PROBE_STRENGTH.parse("--strength", options.strength) if options.strength else None
    grid, output = (
        Sweep(base, axes, seeds, not options.no_probe, options.engine, strength),
        Path(options.csv),
    )
    _point_out_ineffective(base, axes)
    try:
        grid.run(output, _workers(options), options.scheduler)
    finally:
        if (journal := grid.journal_path(output)).exists():
            say(f"Finished rows are in {journal}. Run the same command to resume.")


def reproduce(options: argparse.Namespace) -> None:
    from ..experiments.reproduce import choose_exhibits, reproduce

    checks, ours = reproduce(
        options.out, choose_exhibits(options.only), options.quick, _workers(options)
    )
    for name, check in checks:
        print(f"{check.verdict:13}{name:10}{check.claim}: {check.ours} (paper: {check.printed})")
    if ours:
        print("Ours, past the paper:")
    for name, check in ours:
        print(f"{check.verdict:13}{name:10}{check.claim}: {check.ours} (theory: {check.paper})")
    print(f"The report is {options.out / 'report.html'}")
