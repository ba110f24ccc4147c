"""Own items and cues as text, for format 2: a character per person, laid out as on the page."""

import re
from string import ascii_lowercase
from typing import Any

import numpy as np

from ..kernels.compiler import I8
from ..model.fields import quote, unknown
from ..model.items import ClassAnswers, Items, as_signs
from ..model.parameters import FIELDS
from ..model.pictures import grid_side
from ..tables.answers import built_in_tables

KEYS = ("items", "groups", "credit")

# Format 2 has no key for a class's answers, and marks them with this credit. It is part of the
# format: the page never shows it, and it must not be reworded.
_CLASS_MARK = "The answers of a class, in shuffled order."
_NEITHER = "."
_TO_SIGNS = bytes.maketrans(b"-.0+", b"\xff\0\0\1")
_TO_TEXT = bytes.maketrans(b"\xff\0\1", b"-.+")


def _in_rows(text: str) -> str:
    side = grid_side(len(text))
    return "".join(f"{text[start : start + side]}\n" for start in range(0, len(text), side))


def signs_to_text(signs: I8) -> str:
    return _in_rows(signs.tobytes().translate(_TO_TEXT).decode())


def signs_from(given: object) -> I8:
    if isinstance(given, list):
        return as_signs("signs", given, 1)
    if not isinstance(given, str):
        raise ValueError(f'signs must be text such as "++-.", not {quote(given)}')
    text = "".join(given.split()).replace("−", "-").replace("–", "-")
    if odd := re.search(r"[^-+.0]", text):
        raise ValueError(f"signs must be +, - or a dot, but number {odd.end()} is {odd[0]!r}")
    return as_signs("signs", np.frombuffer(text.encode().translate(_TO_SIGNS), np.int8), 1)


def items_table(items: Items) -> dict[str, Any]:
    credit = _CLASS_MARK if isinstance(items, ClassAnswers) else items.credit
    table: dict[str, Any] = {"credit": credit} if credit else {}
    if items.groups is not None:
        names = sorted(set(items.groups) - {""})
        letters = dict(zip(names, ascii_lowercase, strict=False))
        members = "".join(letters.get(group, _NEITHER) for group in items.groups)
        table["groups"] = {"names": names, "members": _in_rows(members)}
    pairs = zip(items.names, items.signs, strict=True)
    return table | {"items": [{"name": name, "signs": signs_to_text(row)} for name, row in pairs]}


def _groups(table: Any) -> list[str]:
    names, members = (table.get(key) for key in ("names", "members"))
    if not isinstance(names, list) or not isinstance(members, str):
        raise ValueError("[groups] needs a list of names, and members with a letter per person")
    meanings = dict(zip(ascii_lowercase, map(str, names), strict=False)) | {_NEITHER: ""}
    letters = "".join(members.split())
    for letter in set(letters) - meanings.keys():
        raise ValueError(f"members has {letter!r}, but there are only {len(names)} group names")
    return [meanings[letter] for letter in letters]


def items_from_table(table: Any) -> Items:
    """`items` is a list of them, or the name of a built-in table."""
    entries = table.get("items") if isinstance(table, dict) else None
    if isinstance(entries, str):
        if entries not in built_in_tables():
            raise unknown("built-in table", entries, built_in_tables())
        return built_in_tables()[entries]
    if not entries or not isinstance(entries, list):
        raise ValueError("items must be a list: start each one with [[items]]")
    FIELDS["n_patterns"].check("the number of items", len(entries))
    patterns: list[I8] = []
    for number, entry in enumerate(entries, 1):
        try:
            if not isinstance(entry, dict) or "signs" not in entry:
                raise ValueError("it needs signs")
            for key in entry.keys() - {"name", "signs"}:
                raise unknown("key", key, ["name", "signs"])
            patterns.append(signs := signs_from(entry["signs"]))
            if len(signs) != len(patterns[0]):
                raise ValueError(f"it has {len(signs):,} signs, and item 1 {len(patterns[0]):,}")
        except ValueError as error:
            raise ValueError(f"item {number}: {error}") from None
    groups, credit = table.get("groups"), table.get("credit", "")
    kind, credit = (ClassAnswers, "") if credit == _CLASS_MARK else (Items, credit)
    return kind(
        np.array(patterns),
        [entry.get("name", "") for entry in entries],
        None if groups is None else _groups(groups if isinstance(groups, dict) else {}),
        credit,
    )
