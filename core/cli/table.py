"""`collective-memory table`: how a table of answers is read, and the scenario that learns it."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from ..live.limits import Limits
from ..model.fields import Number
from ..model.items import select
from ..scenarios.files import save_scenario
from ..scenarios.table_society import scenario_for_table
from ..tables.answers import Advice, read_with_arguments
from ..tables.divides import starting_questions

_ADVICE = Advice(
    '--long "{}" "{}" "{}"', "--wide", '--answer "{}=for", or =against or =blank', "--question"
)
_COUNT = Number(1, "A count", bounds=(0, 10**7), whole=True)


def add_table(subcommands: Any) -> None:
    parser = subcommands.add_parser("table", help="show how a table of answers is read")
    parser.set_defaults(command=table)
    parser.add_argument("file", type=Path, help="CSV, TSV or xlsx")
    parser.add_argument("--save", type=Path, metavar="OUT", help="write a scenario that learns it")
    parser.add_argument("--most-divided", metavar="N", help="keep only so many questions")
    parser.add_argument("--sheet", metavar="NAME")
    parser.add_argument("--header", metavar="ROW", help="counted from 1; 0 for none")
    three = "PERSON", "QUESTION", "ANSWER"
    parser.add_argument("--long", nargs=3, metavar=three, help="the columns of a row per vote")
    parser.add_argument(
        "--wide", dest="long", action="store_const", const=False, help="a row per person"
    )
    parser.add_argument("--transposed", action="store_true", help="a row per question")
    parser.add_argument("--groups", metavar="COLUMN", help='or "" for none')
    for flag, name, text in (
        ("--answer", "CELL=MEANING", "for, against or blank, as in 6=against"),
        ("--skip", "COLUMN", "leave it out"),
        ("--question", "COLUMN", "take it in"),
    ):
        parser.add_argument(
            flag, action="append", default=[], metavar=name, help=f"{text}; may be repeated"
        )


def table(options: argparse.Namespace) -> None:
    if options.save and options.save.exists() and options.save.samefile(options.file):
        raise ValueError(f"--save {options.save} would overwrite the table; choose another name")
    answers = {
        cell: meaning.strip() for cell, _, meaning in (a.rpartition("=") for a in options.answer)
    }
    header = options.header and _COUNT.parse("--header", options.header)
    columns = options.groups, options.skip, options.question, options.long
    items, reading = read_with_arguments(
        options.file, *columns, answers, options.sheet, header, options.transposed, _ADVICE
    )
    if options.most_divided:
        items = items.most_divided(_COUNT.parse("--most-divided", options.most_divided))
    p, n = items.signs.shape
    print(f"{n:,} people, {p:,} questions, from a table with a {reading.shape}.", *reading.notes)
    print(f"{'for':>7} {'against':>7} {'blank':>7}")
    for name, signs in zip(items.names, items.signs, strict=True):
        against, blank, in_favour = np.bincount(signs + 1, minlength=3)
        print(f"{in_favour:7} {against:7} {blank:7}  {name}")
    for column in reading.columns:
        if column.role != "question" or reading.votes:
            print(
                f"Column {column.name!r}: {column.role}",
                *([f"({column.why})"] if column.why else []),
            )
    if options.save:
        if not options.most_divided:
            items = select(items, starting_questions(items, Limits.max_items))
        save_scenario(scenario_for_table(items, options.file.name[:80]), options.save)
        print(f"{options.save} has {len(items.names)} of these questions.")
