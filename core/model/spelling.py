"""Numbers and names as people write them."""

import re
import unicodedata

INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"

_SIGNS = str.maketrans("−–‐‑－＋．，٫’", "-----+.,.'", INVISIBLE)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_GREEK = str.maketrans({"γ": "gamma", "δ": "delta", "∆": "delta", "θ": "theta", "σ": "sigma"})
_POWER = re.compile(r"(?:^|\s*[×x*·]\s*)10(?:\^|\*\*|(?=[⁰¹²³⁴-⁹⁻⁺]))(.+)")
_NUMERAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([\s,._'])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def plain_name(name: str) -> str:
    """What all ways to write a name share: Δ₀, Delta_0 and delta0 are one."""
    folded = unicodedata.normalize("NFKC", name[:100]).casefold().translate(_GREEK)
    return re.sub(r"[\W_]", "", folded)


def comma_advice(text: str) -> str | None:
    """What to do about a number such as 1,000, whose comma can be read in two ways."""
    if not _EITHER.fullmatch(text):
        return None
    whole, decimal = text.replace(",", ""), float(text.replace(",", "."))
    return f"the comma may mark thousands or decimals, so write {whole} or {decimal:g}"


def read_number(text: str) -> float | None:
    """Such as .5, 0,5, 10 000 or 2×10⁻³. None for anything else, and for the ambiguous."""
    numeral = text.translate(_SIGNS).strip().lower()
    if len(numeral) > 40 or _EITHER.fullmatch(numeral):
        return None
    if power := _POWER.search(numeral):
        numeral = f"{numeral[: power.start()] or 1}e{power[1].translate(_RAISED)}"
    # 1.000 is one, as in TOML and Python.
    if not _NUMERAL.fullmatch(numeral) and (grouped := _GROUPED.fullmatch(numeral)):
        numeral = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    numeral = numeral.replace(",", ".")
    if not _NUMERAL.fullmatch(numeral):
        return None
    return int(numeral) if numeral.lstrip("+-").isdigit() else float(numeral)
