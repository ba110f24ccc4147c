"""Kinds of parameter. Each knows its plain name and range, checks a value, and reads typed text."""

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import param

_TRUTH = {"true": True, "on": True, "yes": True, "1": True}
_TRUTH |= {"false": False, "off": False, "no": False, "0": False}
_NUMERAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)


def quote(value: object) -> str:
    """A value for a message, cut short: it may be anything a stranger sent."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number that large"
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def unknown(
    kind: str, name: object, known: Iterable[str], listed: Iterable[str] = ()
) -> ValueError:
    """The error for a misspelt name, with the likeliest meaning, or else some choices."""
    names = list(known)
    close = difflib.get_close_matches(str(name)[:40].lower(), names, n=1, cutoff=0.5)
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

    @property
    def expected(self) -> str:
        raise NotImplementedError

    def _accept(self, value: object) -> Any:
        """The value in its proper type, or None."""
        raise NotImplementedError

    def _read(self, text: str) -> object:
        raise NotImplementedError

    def check(self, name: str, value: object) -> Any:
        accepted = self._accept(value)
        if accepted is None:
            comma = isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value)
            advice = "; use a decimal point and no separators" if comma else ""
            raise ValueError(
                f"{name} ({self.label}) must be {self.expected}, not {quote(value)}{advice}"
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
        numeral = text.replace("−", "-")
        if not _NUMERAL.fullmatch(numeral) or len(numeral) > 40:
            return text
        return int(numeral) if numeral.lstrip("+-").isdigit() else float(numeral)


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
        # "1,5" may be two items or a decimal comma, so only spaces and semicolons separate.
        return [Number._read(self, part) for part in re.split(r",\s+|[;\s]+", text) if part]


class Switch(Field):
    __slots__ = ()

    @property
    def expected(self) -> str:
        return "true or false"

    def _accept(self, value: object) -> bool | None:
        return bool(value) if isinstance(value, bool | np.bool_) else None

    def _read(self, text: str) -> object:
        return _TRUTH.get(text.lower(), text)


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
        return text.lower()
