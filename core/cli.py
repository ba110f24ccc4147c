"""The `collective-memory` command.

Subcommands import their own heavy parts, so that the others start quickly.
"""

import argparse
import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .model.fields import Number
from .model.parameters import DT, TIME
from .model.trace import columns
from .output import replacing, write_rows
from .scenarios.files import load_scenario
from .scenarios.presets import DEFAULT_PRESET, presets
from .scenarios.scenario import Player, Scenario

BAD_INPUT, INTERRUPTED = 2, 130

_WORKERS = Number(1, "Processes", bounds=(1, 1024), whole=True)
_PORT = Number(5006, "Port", bounds=(0, 65535), whole=True)
_SAMPLE_EVERY = Number(1, "Time between rows", bounds=(DT, TIME.bounds[1]))


def _say(message: str) -> None:
    print(message, file=sys.stderr)


def _scenario(name: str, output: str) -> Scenario:
    path = Path(name)
    if not path.exists() and name in presets():
        return presets()[name]
    scenario = load_scenario(path)
    if Path(output).exists() and path.samefile(output):
        raise ValueError(f"--csv {output} would overwrite the scenario; choose another name")
    return scenario


def _workers(options: argparse.Namespace) -> Any:
    return options.workers and _WORKERS.parse("--workers", options.workers)


def _run(options: argparse.Namespace) -> None:
    scenario = _scenario(options.scenario, options.csv)
    every = _SAMPLE_EVERY.parse("--sample-every", options.sample_every)
    if late := sum(event.at > scenario.duration for event in scenario.events):
        _say(
            f"Note: {late} event(s) come after the duration, {scenario.duration:g}, and do not run."
        )
    player = Player(scenario)
    with nullcontext(sys.stdout) if options.csv == "-" else replacing(Path(options.csv)) as file:
        write_rows(file, [["t", *columns(player.advance(0))]])
        for trace in player.pieces(scenario.duration, every):
            write_rows(file, np.column_stack([trace.t, *columns(trace).values()]).tolist())
        file.flush()
    if player.simulation.mean_field_off:
        _say(player.simulation.mean_field_off)


def _sweep(options: argparse.Namespace) -> None:
    from .experiments.sweep import Sweep, parse_axis, parse_seeds

    if options.csv == "-":
        raise ValueError("a sweep needs a file for --csv, so that it can be resumed")
    base = _scenario(options.scenario, options.csv)
    if options.duration:
        base = replace(base, duration=TIME.parse("--duration", options.duration))
    axes = dict(map(parse_axis, options.vary))
    if len(axes) < len(options.vary):
        raise ValueError("a parameter is given to --vary twice; list all its values in one")
    seeds = parse_seeds(options.seeds) if options.seeds else [base.seed]
    sweep, output = Sweep(base, axes, seeds, not options.no_probe), Path(options.csv)
    try:
        sweep.run(output, _workers(options), options.scheduler)
    finally:
        if (journal := sweep.journal_path(output)).exists():
            _say(f"Finished rows are in {journal}. Run the same command to resume.")


def _reproduce(options: argparse.Namespace) -> None:
    from .experiments.reproduce import choose_exhibits, reproduce

    checks = reproduce(options.out, choose_exhibits(options.only), options.quick, _workers(options))
    for name, check in checks:
        print(f"{check.verdict:10}{name:10}{check.claim}: {check.ours} (paper: {check.printed})")
    print(f"The report is {options.out / 'report.html'}")


def _serve(options: argparse.Namespace) -> None:
    """The dashboard is another program, so that core never imports Panel."""
    port = _PORT.parse("--port", options.port)
    server = __name__.replace("core.cli", "app.hosting.server")
    command = [sys.executable, "-m", server, options.address, str(port), options.prefix]
    command += options.allow_websocket_origin
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="collective-memory", description="A society that learns and recalls the news."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    scenario_help = "a scenario file, or the name of a built-in one, such as periodic"
    workers_help = "how many processes to use (default: one per core)"

    serve = commands.add_parser("serve", help="run the dashboard")
    serve.set_defaults(command=_serve)
    serve.add_argument("--port", default=os.environ.get("PORT") or _PORT.default)
    serve.add_argument(
        "--address",
        default=os.environ.get("CM_ADDRESS", "127.0.0.1"),
        help="0.0.0.0 lets other machines in (default: this one only)",
    )
    serve.add_argument(
        "--prefix", default=os.environ.get("CM_PREFIX", ""), help="a path to serve under"
    )
    serve.add_argument(
        "--allow-websocket-origin",
        action="append",
        default=os.environ.get("CM_ORIGINS", "").split(),
        metavar="HOST[:PORT]",
        help="the public name, if a proxy does not pass on the Host header",
    )

    run = commands.add_parser("run", help="play a scenario and write its curves")
    run.set_defaults(command=_run)
    run.add_argument("scenario", help=scenario_help)
    run.add_argument("--csv", default="-", metavar="OUT", help="a file, or - for standard output")
    run.add_argument("--sample-every", default=1, metavar="TIME", help="between rows (default: 1)")

    sweep = commands.add_parser("sweep", help="play a scenario over parameters and seeds")
    sweep.set_defaults(command=_sweep)
    sweep.add_argument("scenario", nargs="?", default=DEFAULT_PRESET, help=scenario_help)
    sweep.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="j0=2,4,6 or theta=0.1:1:10 or gamma=1e-4:1e-2:5:log; may be repeated",
    )
    sweep.add_argument("--seeds", help="such as 1-20 or 1,5,9 (default: the scenario's)")
    sweep.add_argument("--duration", help="in place of the scenario's")
    sweep.add_argument("--no-probe", action="store_true", help="skip the final recall test")
    sweep.add_argument("--csv", required=True, metavar="OUT")
    sweep.add_argument("--workers", help=workers_help)
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    reproduce = commands.add_parser("reproduce", help="compute the paper's figures and table")
    reproduce.set_defaults(command=_reproduce)
    reproduce.add_argument("--out", type=Path, default=Path("reproduction"), metavar="FOLDER")
    reproduce.add_argument("--quick", action="store_true", help="fewer societies")
    reproduce.add_argument("--only", nargs="+", default=[], metavar="FIGURE", help="1 to 9, table1")
    reproduce.add_argument("--workers", help=workers_help)
    return parser


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.command(options)
    except BrokenPipeError:  # as in `| head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except ValueError as error:
        _say(f"error: {error}")
        return BAD_INPUT
    except OSError as error:
        _say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return BAD_INPUT
    except (BrokenExecutor, CancelledError):
        _say("error: the workers were lost, perhaps for lack of memory")
        return 1
    except KeyboardInterrupt:
        _say("Interrupted.")
        return INTERRUPTED
    return 0
