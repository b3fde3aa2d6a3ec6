"""Python's values as the text of settings and options."""

import decimal
import math
import numbers
import os
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy
from numpy.typing import NDArray

from ._errors import BadInput

Path: TypeAlias = str | os.PathLike[str]
if TYPE_CHECKING:
    NumpyNumber: TypeAlias = numpy.integer[Any] | numpy.floating[Any]
else:  # NumPy 1.21 takes no such brackets
    NumpyNumber = numpy.integer | numpy.floating
Number: TypeAlias = str | int | float | Decimal | Fraction | NumpyNumber
Single: TypeAlias = Number | Path | bool | numpy.bool_
Value: TypeAlias = Single | Sequence[Single] | NDArray[Any] | None

COORDINATES = ("re", "im", "julia-re", "julia-im")
TUPLES = {"size": "{}x{}", "pixel": "{},{}", "crop": "{}x{}+{}+{}"}

# Any number but a coordinate ends as a double, or as a double and an exponent.
PLENTY_OF_DIGITS = 40


def numeral(value: object) -> str:
    return str(value).lower().replace("e+", "e")


def decimal_text(value: Fraction, digits: int) -> str:
    """Unlike str(int), Decimal takes any number of digits."""
    context = decimal.Context(prec=digits, rounding=decimal.ROUND_HALF_EVEN, Emin=decimal.MIN_EMIN,
                              Emax=decimal.MAX_EMAX, traps=[])
    quotient = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    is_short = quotient.adjusted() < PLENTY_OF_DIGITS
    return numeral(quotient if is_short else context.normalize(quotient))


def has_decimal(value: Fraction) -> bool:
    """Whether its digits end."""
    odd = value.denominator // (value.denominator & -value.denominator)
    return bool(odd == 5 ** round(math.log(odd, 5)))


def float_text(name: str, value: "float | numpy.floating[Any]") -> str:
    if not numpy.isfinite(value):
        raise BadInput(f"{name}: {value} is no finite number; give one beyond 1e308 as a str or an int")
    if name in COORDINATES and Fraction(str(value)) != Fraction(*value.as_integer_ratio()):
        raise BadInput(f"{name}: the float {value} has been rounded to binary; write '{value}' for that "
                       f"decimal, or a Fraction of the float for its own value")
    return numeral(value)


def single_text(name: str, value: object) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (bool, numpy.bool_)):
        return "true" if value else "false"
    if isinstance(value, Decimal):
        return numeral(value)
    if isinstance(value, (float, numpy.floating)):
        return float_text(name, value)
    if isinstance(value, numbers.Rational):
        ratio = Fraction(int(value.numerator), int(value.denominator))
        all_digits = ratio.numerator.bit_length() + ratio.denominator.bit_length()
        return decimal_text(ratio, all_digits if has_decimal(ratio) else PLENTY_OF_DIGITS)
    raise TypeError(f"{name} takes a str, a number, a bool or a path, and not a {type(value).__name__}")


def texts(name: str, value: Value) -> list[str]:
    """Each is set in its turn."""
    if value is None:
        return []
    if isinstance(value, numpy.ndarray) and value.ndim == 1:
        value = list(value)
    if isinstance(value, (str, bytes)) or not isinstance(value, Sequence):
        return [single_text(name, value)]
    items = [single_text(name, item) for item in value]
    if name not in TUPLES:
        return items
    if len(items) != (wanted := TUPLES[name].count("{}")):
        raise BadInput(f"{name}: it takes {wanted} numbers, and not {len(items)}")
    return [TUPLES[name].format(*items)]


def flag_name(keyword: str) -> str:
    return keyword.replace("_", "-").lower()
