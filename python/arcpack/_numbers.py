"""Python's numbers as the exact decimals that the library takes, and back."""

import contextlib
import decimal
import numbers
import re
import struct
from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any, SupportsFloat, TypeAlias

from ._errors import InputError, LimitError

Amount: TypeAlias = SupportsFloat | str | timedelta
"""An int, float, Decimal, Fraction, numpy scalar or timedelta, or text such as "1/8" or "6 ft"."""

Size: TypeAlias = Amount | Iterable[Amount]
"""One amount, or one per dimension."""

# Independent of the caller's own decimal context, and wide enough for any float on any grid.
_CONTEXT = decimal.Context(prec=400, traps=[decimal.InvalidOperation])
# The library's decimals have at most this many digits, and as many places.
_MOST_DIGITS = 28


class FromFloat(Decimal):
    """The shortest decimal that identifies a float. Unlike any other number, it may be rounded."""

    __slots__ = ()


def exact(number: object) -> Decimal:
    """The decimal that a number stands for: the float 0.1 is one tenth."""
    if isinstance(number, bool):
        raise TypeError(f"expected a number, not {number}")
    if isinstance(number, float):
        result: Decimal = FromFloat(float.__repr__(number))
    elif isinstance(number, int | Decimal):
        result = Decimal(number)
    elif isinstance(number, numbers.Rational):
        return _quotient(int(number.numerator), int(number.denominator))
    elif isinstance(number, numbers.Real):
        # Numpy prints each width of float with the fewest digits that identify it.
        result = FromFloat(str(number))
    elif isinstance(number, str):
        try:
            result = Decimal(number, _CONTEXT)
        except decimal.InvalidOperation:
            raise InputError(f"{number!r} is not a number") from None
    else:
        raise TypeError(f"expected a number, not {type(number).__name__}")
    if not result.is_finite():
        raise InputError(f"{number} is not a finite number")
    return result


def _quotient(numerator: int, denominator: int) -> Decimal:
    if 10**_MOST_DIGITS % denominator:
        raise InputError(
            f"{numerator}/{denominator} has no exact decimal\n"
            "  help: multiply the numbers by their common denominator"
        )
    return _CONTEXT.divide(numerator, denominator)


def whole(number: object) -> int:
    """A count. It may be written 3.0, as in a column with empty cells."""
    value = number if type(number) is int else exact(number)
    if not 0 <= value < 2**63 or value != int(value):
        raise InputError(f"expected a whole number from 0 to 2**63 - 1, not {number}")
    return int(value)


def is_amount(size: object) -> bool:
    """Whether a size is one amount, and not one per dimension."""
    return isinstance(size, int | float | str | bytes | Mapping) or not isinstance(size, Iterable)


def vector(size: Size) -> tuple[Amount, ...]:
    """A size as one amount per dimension."""
    return (size,) if is_amount(size) else tuple(values_of(size))  # type: ignore[return-value]


def values_of(column: Any) -> list[Any]:
    """The values of a list, an array or a series, with each float the decimal that it prints as.

    A series widens 32-bit and 16-bit floats as it gives them out, so 0.1 comes as 0.10000000149.
    """
    if not hasattr(column, "dtype") or not hasattr(column, "to_list"):
        return list(column)
    dtype = str(getattr(column.dtype, "categories", column).dtype).lower()
    # Arrow calls them `halffloat` and `float`.
    for code, names in (("e", r"float16|halffloat"), ("f", r"float32|\bfloat\b")):
        if re.search(names, dtype):
            return [_narrowed(value, code) for value in column.to_list()]
    return list(column.to_list())


def _narrowed(value: Any, code: str) -> Any:
    """The shortest decimal that identifies a float in the `struct` format `code`."""
    if isinstance(value, list):
        return [_narrowed(each, code) for each in value]
    if not isinstance(value, float):
        return value
    for digits in range(1, 10):
        short = float(f"{value:.{digits}g}")
        with contextlib.suppress(OverflowError):
            if struct.pack(code, short) == struct.pack(code, value):
                return short
    return value


class Grid:
    """The decimal places that leave the largest of some numbers so many digits."""

    def __init__(self, values: Iterable[Decimal], digits: int) -> None:
        largest = max((value.adjusted() for value in values if value), default=0)
        self.step = Decimal(f"1e-{min(max(digits - 1 - largest, 0), _MOST_DIGITS)}")

    def round(self, value: Decimal, rounding: str) -> Decimal:
        """Rounds a float to this grid, and leaves any other number as it is."""
        if not isinstance(value, FromFloat):
            return value
        rounded = value.quantize(self.step, rounding, _CONTEXT)
        return value if rounded == value else FromFloat(rounded)


def text(value: Decimal) -> str:
    """The number as the library reads it, which would round one with too many digits."""
    if not value:
        return "0"
    if -_MOST_DIGITS <= value.adjusted() < _MOST_DIGITS:
        integer, _, fraction = f"{value:f}".partition(".")
        fraction = fraction.rstrip("0")
        if len(integer.lstrip("-0")) + len(fraction) <= _MOST_DIGITS:
            return f"{integer}.{fraction}" if fraction else integer
    raise LimitError(f"{value} is past the limit of {_MOST_DIGITS} digits")


def as_option(size: Size) -> str:
    """A size as the options of the library's readers take it."""
    return ",".join(it if isinstance(it, str) else text(exact(it)) for it in vector(size))


def approximate(text: str) -> float:
    """One of the library's numbers as an int if it is whole, and else as the nearest float."""
    integer, _, fraction = text.partition(".")
    return float(text) if fraction.strip("0") else int(integer)


def lossless(text: str) -> float | Decimal:
    """As `approximate`, but a Decimal where no float stands for the number."""
    number = approximate(text)
    return number if Decimal(repr(number)) == Decimal(text) else Decimal(text)
