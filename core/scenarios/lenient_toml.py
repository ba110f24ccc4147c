"""TOML as people type it, rewritten line for line into TOML that parses.

A value that TOML cannot read becomes a string, for its field to read as it reads a box.
"""

import json
import re
import tomllib

from ..model.spelling import INVISIBLE

_QUOTES = "\"'“”„‘’‚«»‹›″"
_BLANK = rf"(?:[^\S\n]|[{INVISIBLE}])"
_KEY = r"[^\n=:#,;\[\]{}]{1,80}+"
_END = rf"(?={_BLANK}*+(?(line)(?:[#\n]|\Z)|[,;}}]))"
_PIECE = re.compile(
    rf"""
    (?: (?P<line>^){_BLANK}*+ | (?P<before>[{{,;]) ) (?P<key>{_KEY}) [=:] {_BLANK}*+
    (?P<value>
        (?= \{{ | \[ (?:\s|\#.*)*+ \{{ )                  # a table: its pairs match in their turn
      | \"\"\" (?s:\\.|[^\\])*? \"{{3,5}} | ''' (?s:.*?) '{{3,5}}
      | \[ (?:[^][#=]|\#.*)*+ \]
      | (?: " (?:\\.|[^"\\\n])*+ " | ' [^'\n]*+ ' ) {_END}
      | [{_QUOTES}] (?(line).*?|.{{0,40}}?) [{_QUOTES}] {_END}
      | (?(line) (?:[^\n#]|\#\d)*+ | (?:(?![,;]{_KEY}[=:])[^\n#}}])*+ )
    )
    | (?P<comment>\#.*)
    | {_BLANK}
    """,
    re.MULTILINE | re.VERBOSE,
)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _is_toml(value: str) -> bool:
    try:
        tomllib.loads(f"value = {value}")
    except ValueError:
        return False
    return True


def _value(text: str) -> str:
    text = text.rstrip().rstrip(f",; {INVISIBLE}")
    if not text or _is_toml(text):
        return text
    if text[0] not in _QUOTES:
        return _string(re.sub(r"#.*\n|\n", " ", text)) + "\n" * text.count("\n")
    closed = len(text) > 1 and text[-1] in _QUOTES and "\n" not in text
    return _string(text[1:-1]) if closed else text


def _piece(match: re.Match[str]) -> str:
    if match["key"] is None:
        return match["comment"] or " "
    key = ".".join(_string(part.strip().strip(_QUOTES)) for part in match["key"].split("."))
    return f"{(match['before'] or '').replace(';', ',')}{key} = {_value(match['value'])}"


def to_strict_toml(text: str) -> str:
    return _PIECE.sub(_piece, text)
