"""What a cell or a heading says, going by the lists in assets/tables/words.toml."""

import re
import tomllib
from functools import lru_cache
from unicodedata import combining, normalize

from ...assets import FOLDER

FOR, AGAINST, BLANK = 1, -1, 0

_LISTS = tomllib.loads((FOLDER / "tables" / "words.toml").read_text("utf-8"))
_WORDS = {
    kind: frozenset(words.split() if isinstance(words, str) else words)
    for kind, words in _LISTS["answers"].items()
}
_HEADINGS = {kind: re.compile(text.replace("\n", "")) for kind, text in _LISTS["headings"].items()}
_LONGEST = 200
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d\d?)?")
_LABELLED = re.compile(
    r"\(?([+-]?\d\d?)\)?\s*[-=:.)( ]\s*([^\W\d][^=]*?)\)?|(.*[^\W\d])\s*\((\d\d?)\)"
)


def fold(text: str) -> str:
    """Without case and accents."""
    letters = normalize("NFKD", text[:_LONGEST].casefold().replace("æ", "ae"))
    return letters if letters.isascii() else "".join(c for c in letters if not combining(c))


def _tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def answer_of(cell: object) -> str:
    """One spelling for all ways to write an answer: " Yes." and "yes", or "1,0" and "+1"."""
    text = normalize("NFKC", str(cell)[:_LONGEST]).strip().casefold()
    text = " ".join(text.replace("−", "-").replace("–", "-").removeprefix("'").split())
    if len(text) < 30 and _NUMBER.fullmatch(text):
        return f"{float(text.replace(',', '.')) + 0.0:.15g}"
    return re.sub(r"(?<=\w)[.!]$", "", text)


def number_of(answer: str) -> float | None:
    return float(answer.replace(",", ".")) if _NUMBER.fullmatch(answer) else None


def labelled_number(answer: str) -> float | None:
    """That of a point of a scale, as in "5 - strongly agree" or "agree (4)"."""
    found = _LABELLED.fullmatch(answer)
    return float(found[1] or found[4]) if found else number_of(answer)


def _of_phrase(tokens: list[str]) -> int | None:
    sides = [(t in _WORDS["for"]) - (t in _WORDS["against"]) for t in tokens]
    rest = {token for token, side in zip(tokens, sides, strict=True) if not side}
    if len(tokens) > 1 and tokens[0] in _WORDS["neither"] | {"ne"} and {FOR, AGAINST} <= set(sides):
        return BLANK
    if tokens[0] in _WORDS["neither"] and len(tokens) > 1:
        return BLANK if tokens[1] == "noch" or any(sides) else None
    if not any(sides):  # as in "probably yes", "eher nein" and "definitely not"
        said = rest - _WORDS["degrees"]
        if len(said) == 1 and said <= _WORDS["yes"] | _WORDS["no"] | {"not"} and len(*said) > 1:
            return FOR if said <= _WORDS["yes"] else AGAINST
        return None
    if len(set(sides) - {0}) > 1 or rest - _WORDS["degrees"] - _WORDS["negations"]:
        return None
    side = max(sides, key=abs)
    if rest & _WORDS["negations"]:
        return AGAINST if side == FOR else None  # "not bad" is no clear praise
    return side


@lru_cache(maxsize=4096)
def meaning_of(answer: str) -> int | None:
    """Of an answer in words. None if it is a number, or not known."""
    if not answer or answer in _WORDS["blank"]:
        return BLANK
    if (mark := answer.rstrip("\ufe0f")) in _WORDS["for_marks"] | _WORDS["against_marks"]:
        return FOR if mark in _WORDS["for_marks"] else AGAINST
    if labelled := _LABELLED.fullmatch(answer):
        return meaning_of(labelled[2] or labelled[3])
    if number_of(answer) is not None or not (tokens := _tokens(text := fold(answer))):
        return None
    if " ".join(tokens) in _WORDS["blank"]:
        return BLANK
    first, *others = tokens
    apart = not others or (len(first) > 1 and re.match(r"\w+\s*[,;:.!(-]", text))
    if first in _WORDS["yes"] and (apart or first == "yes") and not set(others[:1]) & _WORDS["no"]:
        return None if len(others) == 2 and others[1] in _WORDS["no"] else FOR  # "yes and no"
    if first in _WORDS["no"] and (apart or (first == "no" and others[0] in _WORDS["after_no"])):
        return AGAINST
    if (side := _of_phrase(tokens)) is None and len(parts := text.split("/")) > 1:
        sides = {meaning_of(part.strip()) for part in parts}  # as in "don't know / refused"
        return sides.pop() if len(sides) == 1 else None
    return side


def legend_in(text: str) -> dict[str, int]:
    """What a heading or a title says of its codes, as in "1 = yes, 2 = no"."""
    pairs = re.findall(r"(-?\b\d\d?)\s*=\s*([^,;()\[\]\d=]+)", text[:2000])
    meanings = {code: meaning_of(answer_of(words.strip(" ./|"))) for code, words in pairs}
    return {code: meaning for code, meaning in meanings.items() if meaning is not None}


def is_tick(answer: str) -> bool | None:
    """None if it is neither a tick nor the lack of one."""
    if answer in _WORDS["ticks"]:
        return True
    return False if not answer or answer in _WORDS["unticked"] else None


def is_heading(heading: str, *kinds: str) -> bool:
    plain = "".join(_tokens(fold(heading)))
    return any(_HEADINGS[kind].fullmatch(plain) for kind in kinds)


def is_about_numbers(heading: str) -> bool:
    """Whether numbers under it would be ids, counts or facts about people, rather than answers."""
    tokens = _tokens(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:_LONGEST])))
    if _HEADINGS["how_many"].search(" ".join(tokens)):
        return True
    if not 0 < len(tokens) <= 3:
        return False
    of_people = _HEADINGS["about_people"].fullmatch(tokens[0]) and not tokens[-1].isdigit()
    short = (
        len(tokens) == 1 or tokens[0] in ("n", "no") or tokens[-1] in ("group", "years", "level")
    )
    return bool(of_people and short) or any(map(_HEADINGS["counts"].fullmatch, tokens))


def is_footer(cell: str) -> bool:
    return bool(
        re.match(rf"({_HEADINGS['footer'].pattern})($|\s*[:(?]| (yes|votes|of)\b)", fold(cell))
    )
