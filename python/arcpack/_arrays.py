"""Arrays of numbers: numpy's, or where numpy is not installed the standard library's."""

from __future__ import annotations

from array import array
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"
Ints: TypeAlias = "NDArray[np.int32]"


class PlainArray(array):  # type: ignore[type-arg]
    """An `array.array` that refuses the operators which mean something else in numpy."""

    def _refuse(self, other: object) -> NoReturn:
        raise TypeError("comparing or computing with an array needs numpy; or use its tolist()")

    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse
    __add__ = __radd__ = __iadd__ = __mul__ = __rmul__ = __imul__ = _refuse

    def __getitem__(self, at: Any) -> Any:
        found = super().__getitem__(at)
        return PlainArray(self.typecode, found) if isinstance(at, slice) else found


def floats(content: Any) -> Floats:
    """An array of doubles, from numbers or from their bytes."""
    return _of("d", content)  # type: ignore[no-any-return]


def ints(content: Any) -> Ints:
    """An array of 32-bit integers, from numbers or from their bytes."""
    return _of("i", content)  # type: ignore[no-any-return]


def _of(code: str, content: Any) -> Any:
    try:
        import numpy
    except ImportError:
        return PlainArray(code, content)
    return numpy.asarray(array(code, content))


def have_equal_fields(one: Any, other: Any) -> bool:
    """The equality of two dataclasses of one type that hold arrays."""

    def values(record: Any) -> list[Any]:
        found = (getattr(record, field.name) for field in fields(record))
        return [it.tobytes() if hasattr(it, "tobytes") else it for it in found]

    return type(one) is type(other) and values(one) == values(other)
