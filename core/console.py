"""What the command line says, in any console."""

import codecs
import io
import re
import sys
import unicodedata
import warnings

from tqdm import tqdm

_SIGNS = {"−": "-", "–": "-", "±": "+-", "≈": "~", "≤": "<=", "≥": ">=", "×": "x", "→": "->"}
_ADVISED_ARGUMENT = re.compile(r'\b(use|try) (engine|strength)="?([\w-]+)"?(?=\.?(?:\s|$))')


def say(message: str) -> None:
    """The library's advice names Python's arguments, which are flags here."""
    tqdm.write(_ADVISED_ARGUMENT.sub(r"\1 --\2 \3", message), file=sys.stderr)


def _spell(character: str) -> str:
    plain = unicodedata.normalize("NFKD", character)[0]
    name = unicodedata.name(plain, "")
    if name.startswith("GREEK"):
        return name.split()[-1].title() if plain.isupper() else name.split()[-1].lower()
    return plain if plain.isascii() else _SIGNS.get(plain, "?")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spell, error.object[error.start : error.end])), error.end


def configure_console() -> set[type[Warning]]:
    """Warnings become sentences, and a console without Δ₀ gets Delta0.

    Returns a set that collects the kinds of warning shown.
    """
    shown = set()

    def show(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        shown.add(category)
        say(f"Warning: {str(message).rstrip('.')}.")

    warnings.showwarning = show
    codecs.register_error("spell_out", _spell_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and not stream.encoding.startswith("utf"):
            stream.reconfigure(errors="spell_out")
    return shown
