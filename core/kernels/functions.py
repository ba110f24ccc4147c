"""erf, log, sine and cosine on lanes, good to a few float32 roundings."""

import math

from .compiler import inlined
from .lanes import Lanes, bits_of, fma, from_bits, maximum, minimum, splat, to_floats

# erf(x) = x P(x²) / Q(x²) on |x| ≤ 3.92, by a minimax fit with relative error 2e-8.
# Beyond that, erf rounds to ±1 in float32.
_ERF_RANGE = 3.92
_ERF_P = (2.05008402e-6, 2.84883785e-4, 3.76565341e-3, 5.27488357e-2, 0.190407284, 1.12837915)
_ERF_Q = (3.80917369e-5, 1.16254481e-3, 1.49692891e-2, 0.114109454, 0.502076802, 1.0)

# Taylor series in x², highest power first.
_TWICE_ARTANH = tuple(2 / n for n in (9, 7, 5, 3, 1))
_SINE = tuple((-1) ** (n // 2) / math.factorial(n) for n in (11, 9, 7, 5, 3, 1))
_COSINE = tuple((-1) ** (n // 2) / math.factorial(n) for n in (12, 10, 8, 6, 4, 2, 0))

_BITS_OF_ROOT_HALF = 0x3F3504F3
_MANTISSA = 0x007FFFFF


@inlined
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    value = splat(coefficients[0])
    for coefficient in coefficients[1:]:
        value = fma(value, x, coefficient)
    return value


@inlined
def erf(x: Lanes) -> Lanes:
    x = minimum(maximum(x, -_ERF_RANGE), _ERF_RANGE)
    value = x * _polynomial(_ERF_P, x * x) / _polynomial(_ERF_Q, x * x)
    return minimum(maximum(value, -1.0), 1.0)


@inlined
def log(x: Lanes) -> Lanes:
    """For positive x = 2^e f, with f within a factor √2 of one."""
    shifted = bits_of(x) - _BITS_OF_ROOT_HALF
    exponent = to_floats(shifted - (shifted & _MANTISSA))
    fraction = from_bits((shifted & _MANTISSA) + _BITS_OF_ROOT_HALF)
    ratio = (fraction - 1.0) / (fraction + 1.0)
    return fma(exponent, math.log(2.0) / 2**23, ratio * _polynomial(_TWICE_ARTANH, ratio * ratio))


@inlined
def cosine_and_sine(angle: Lanes) -> tuple[Lanes, Lanes]:
    """For |angle| ≤ π, through the half angle, where the series are short."""
    half = angle * 0.5
    sine = half * _polynomial(_SINE, half * half)
    cosine = _polynomial(_COSINE, half * half)
    return fma(sine * -2.0, sine, 1.0), sine * 2.0 * cosine
