"""Kinds of parameter. Each knows its plain name and range, checks a value, and reads typed text."""

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import param

from .spelling import comma_advice, plain_name, read_number

_TRUTH = dict.fromkeys(["true", "t", "on", "yes", "y", "1"], True)
_TRUTH |= dict.fromkeys(["false", "f", "off", "no", "n", "0"], False)
_ONE_OR_TWO = re.compile(r"\d{1,9},\d{1,9}")


def quote(value: object) -> str:
    """A value for a message, cut short: it may be anything a stranger sent."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number that large"
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def spellings(known: Iterable[str]) -> dict[str, str]:
    """Each name by its plain forms. A table of fields adds the labels and symbols of the page."""
    found: dict[str, str] = {}
    for name, kind in known.items() if isinstance(known, Mapping) else ():
        if isinstance(kind, Field):
            shown = kind.label, kind.symbol, f"{kind.label}{kind.symbol}"
            found |= {plain_name(text): name for text in shown if text}
    return found | {plain_name(name): name for name in known}


def unknown(
    kind: str, name: object, known: Iterable[str], listed: Iterable[str] = ()
) -> ValueError:
    """The error for a misspelt name, with its meaning if that is clear, or else some choices."""
    names, typed = list(known), plain_name(str(name)).replace("0", "o")
    # Only slips of the finger: eta is near theta, and γ⁻¹ near gamma, but they are other things.
    forms = {
        form: meaning
        for written, meaning in spellings(known).items()
        if (form := written.replace("0", "o"))[:1] == typed[:1]
        and (not typed.startswith(form) or typed[len(form) :] in ("", "s", form[-1:]))
    }
    close = [forms[form] for form in difflib.get_close_matches(typed, forms, n=1, cutoff=0.8)]
    advice = f"did you mean {close[0]!r}?" if close else f"try {', '.join(listed or names)}"
    return ValueError(f"unknown {kind} {quote(name)}; {advice}")


class Field(param.Parameter[Any]):
    """A constant parameter. `live` ones may change during a run; the others need a new society."""

    __slots__ = ["live", "symbol"]

    def __init__(
        self, default: object, label: str, symbol: str = "", doc: str = "", live: bool = True
    ) -> None:
        super().__init__(default=default, label=label, doc=doc, constant=True)
        self.symbol = symbol
        self.live = live

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        """Its owner keeps the values in a plain dict, since param is slow to set and to ask."""
        try:
            return owner._values[object.__getattribute__(self, "name")]
        except AttributeError:
            return self.default

    @property
    def expected(self) -> str:
        raise NotImplementedError

    def _accept(self, value: object) -> Any:
        """The value in its proper type, or None."""
        raise NotImplementedError

    def _read(self, text: str) -> object:
        raise NotImplementedError

    def _advice(self, text: str) -> str | None:
        return None

    def check(self, name: str, value: object) -> Any:
        accepted = self._accept(value)
        if accepted is None:
            advice = self._advice(value) if isinstance(value, str) else None
            raise ValueError(
                f"{name} ({self.label}) must be {self.expected}, not {quote(value)}"
                + (f"; {advice}" if advice else "")
            )
        return accepted

    def parse(self, name: str, value: object) -> Any:
        """Like `check`, but text is read as a person would type it."""
        return self.check(name, self._read(value.strip()) if isinstance(value, str) else value)


class Number(Field):
    """`slider` is the part of the range worth dragging over; the rest can be typed."""

    __slots__ = ["bounds", "logarithmic", "slider", "whole"]

    def __init__(
        self,
        default: float,
        label: str,
        symbol: str = "",
        doc: str = "",
        *,
        bounds: tuple[float, float],
        slider: tuple[float, float] | None = None,
        logarithmic: bool = False,
        whole: bool = False,
        live: bool = True,
    ) -> None:
        super().__init__(default if whole else float(default), label, symbol, doc, live)
        self.bounds = bounds
        self.slider = slider
        self.logarithmic = logarithmic
        self.whole = whole

    @property
    def expected(self) -> str:
        low, high = self.bounds
        if self.whole:
            return f"a whole number from {low} to {high}"
        return f"a number from {low:g} to {high:g}"

    def _accept(self, value: Any) -> float | None:
        if isinstance(value, bool) or not isinstance(value, float | int | Real):  # Real is slow
            return None
        number: Any = value
        if not self.bounds[0] <= number <= self.bounds[1]:  # also false for NaN
            return None
        if self.whole:
            return int(number) if number == math.floor(number) else None
        return float(number)

    def _read(self, text: str) -> object:
        if text.endswith("%") and self.bounds == (0, 1):
            percent = read_number(text[:-1])
            return text if percent is None else float(f"{percent / 100:.12g}")
        number = read_number(text)
        return text if number is None else number

    def _advice(self, text: str) -> str | None:
        return comma_advice(text)


class PerItem(Number):
    """One number per item; items past the end of the list get 1."""

    __slots__ = ()

    def __init__(self, label: str, doc: str, bounds: tuple[float, float]) -> None:
        super().__init__(0, label, doc=doc, bounds=bounds)
        self.default = ()

    @property
    def expected(self) -> str:
        return f"a list with, for each item, {super().expected}"

    def _accept(self, value: object) -> Any:
        if not isinstance(value, list | tuple | np.ndarray) or np.ndim(value[:0]) != 1:
            return None
        numbers = tuple(Number._accept(self, entry) for entry in value)
        return None if None in numbers else numbers

    def _read(self, text: str) -> object:
        entries = text.strip("[]() ")
        if _ONE_OR_TWO.fullmatch(entries):
            return entries
        # Beside other separators, a comma between digits is a decimal one.
        separator = r",\s+|[;\s]+" if re.search(r"[;\s]", entries) else ","
        return [Number._read(self, part) for part in re.split(separator, entries) if part]

    def _advice(self, text: str) -> str | None:
        if not _ONE_OR_TWO.fullmatch(text):
            return None
        one, two = text.replace(",", "."), text.replace(",", " ")
        return f"the comma may mark decimals or part two items, so write {one} or {two}"

    def parse(self, name: str, value: object) -> Any:
        if isinstance(value, list):
            value = [Number._read(self, v) if isinstance(v, str) else v for v in value]
        return super().parse(name, value)


class Switch(Field):
    __slots__ = ()

    @property
    def expected(self) -> str:
        return "true or false"

    def _accept(self, value: object) -> bool | None:
        return bool(value) if isinstance(value, bool | np.bool_) else None

    def _read(self, text: str) -> object:
        return _TRUTH.get(text.lower(), text)

    def parse(self, name: str, value: object) -> Any:
        return super().parse(name, bool(value) if type(value) is int and value in (0, 1) else value)


class Choice(Field):
    """`options` maps each value to its plain name; the first is the default."""

    __slots__ = ["options"]

    def __init__(self, label: str, doc: str, options: Mapping[str, str], live: bool = True) -> None:
        super().__init__(next(iter(options)), label, doc=doc, live=live)
        self.options = options

    @property
    def expected(self) -> str:
        return " or ".join(map(repr, self.options))

    def _accept(self, value: object) -> str | None:
        return value if isinstance(value, str) and value in self.options else None

    def _read(self, text: str) -> object:
        forms = {plain_name(form): v for v, label in self.options.items() for form in (v, label)}
        return forms.get(plain_name(text), text)
