"""The `collective-memory` command: its options, and how it ends."""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from .. import __version__
from ..console import configure_console, say
from ..model.engines import ENGINES, LARGEST_AUTOMATIC_EXACT
from ..model.fields import spellings
from ..model.spelling import plain_name
from ..output import RescueWarning
from ..scenarios.presets import DEFAULT_PRESET
from . import commands
from .check import check
from .table import add_table

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _engine(text: str) -> str:
    return spellings(ENGINES).get(plain_name(text), text)


def _parser(add_commands: Callable[[Any], None]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="collective-memory", description="A society that learns and recalls the news."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subcommands = parser.add_subparsers(required=True, metavar="COMMAND")
    scenario_help = "a scenario file, or the name of a built-in one, such as periodic"
    engine_help = (
        f"default: exact up to {LARGEST_AUTOMATIC_EXACT:,} people, low-rank above, or network"
    )
    workers_help = "how many processes to use (default: one per core)"

    add_commands(subcommands)

    run = subcommands.add_parser("run", help="play a scenario and write its curves")
    run.set_defaults(command=commands.run)
    run.add_argument("scenario", help=scenario_help)
    run.add_argument("--csv", default="-", metavar="OUT", help="a file, or - for standard output")
    run.add_argument("--sample-every", default=1, metavar="TIME", help="between rows (default: 1)")
    run.add_argument("--seed", help="in place of the scenario's")
    run.add_argument("--engine", type=_engine, choices=ENGINES, help=engine_help)

    scenarios = subcommands.add_parser(
        "scenarios", aliases=["list"], help="list the built-in scenarios"
    )
    scenarios.set_defaults(command=commands.list_scenarios)

    checking = subcommands.add_parser("check", help="find a lesson's mistakes, and try its claims")
    checking.set_defaults(command=check)
    checking.add_argument("files", nargs="+", type=Path, metavar="FILE", help="or a folder of them")

    add_table(subcommands)

    sweep = subcommands.add_parser("sweep", help="play a scenario over parameters and seeds")
    sweep.set_defaults(command=commands.sweep)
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
    sweep.add_argument("--engine", type=_engine, choices=ENGINES, help=engine_help)
    sweep.add_argument("--no-probe", action="store_true", help="skip the final recall test")
    sweep.add_argument("--strength", help="of the recall test's probes (default: I₀)")
    sweep.add_argument("--csv", required=True, metavar="OUT")
    sweep.add_argument("--workers", help=workers_help)
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    reproduce = subcommands.add_parser("reproduce", help="compute the paper's figures and table")
    reproduce.set_defaults(command=commands.reproduce)
    reproduce.add_argument("--out", type=Path, default=Path("reproduction"), metavar="FOLDER")
    reproduce.add_argument("--quick", action="store_true", help="fewer societies")
    reproduce.add_argument(
        "--only",
        nargs="+",
        default=[],
        metavar="FIGURE",
        help="1 to 9, table1; ours: topics, capacity, growth, networks, bridges",
    )
    reproduce.add_argument("--workers", help=workers_help)
    return parser


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """`kill` and a closed terminal act as Ctrl-C does, unless they are ignored, as under nohup."""
    with ExitStack() as restore:
        for name in "SIGTERM", "SIGHUP", "SIGBREAK":
            stop = getattr(signal, name, None)
            if stop and signal.getsignal(stop) is signal.SIG_DFL:
                signal.signal(stop, signal.default_int_handler)
                restore.callback(signal.signal, stop, signal.SIG_DFL)
        yield


def main(
    arguments: list[str] | None = None, add_commands: Callable[[Any], None] = lambda _: None
) -> int:
    """`add_commands` is given argparse's subparsers; the app adds `serve` to them."""
    with warnings.catch_warnings(), _stopping_cleanly():
        warned = configure_console()
        warnings.simplefilter("always", RescueWarning)
        status = _execute(_parser(add_commands).parse_args(arguments))
    # A script must not go on to read the old file.
    return status or (FAILED if RescueWarning in warned else 0)


def _execute(options: argparse.Namespace) -> int:
    try:
        options.command(options)
    except BrokenPipeError:  # as in `| head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except ValueError as error:
        say(f"error: {error}")
        return BAD_INPUT
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return BAD_INPUT
    except (BrokenExecutor, CancelledError):
        say("error: the workers were lost, perhaps for lack of memory")
        return FAILED
    except KeyboardInterrupt:
        say("Interrupted.")
        return INTERRUPTED
    return 0
