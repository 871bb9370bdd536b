"""A packing of the caller's own, in any of the forms that `Model.encode` takes."""

import json
import operator
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import InputError
from ._plan import Pattern, Plan

if TYPE_CHECKING:
    from ._instance import Instance

GivenPacking: TypeAlias = Plan | str | os.PathLike[str] | Mapping[str, Any] | Iterable[Any]

_Pattern: TypeAlias = tuple[int, int, list[tuple[int, int, int]]]
"""A bin type, a number of bins, and what each holds as item, option and copies."""


def checked_packing(instance: "Instance", given: GivenPacking) -> str:
    """The packing as the extension module takes it, if it is valid for `instance`."""
    if isinstance(given, str | os.PathLike):
        return instance._inner.read_packing(Path(given))
    if isinstance(given, Mapping):
        return instance._inner.packing_of_report(json.dumps(given))
    if isinstance(given, Plan) and given.instance.layout == "sheets":
        return instance._inner.packing_of_report(given.report("json"))
    bins = given.patterns if isinstance(given, Plan) else given
    return instance._inner.packing([_pattern(instance, each) for each in bins])


def _pattern(instance: "Instance", given: Any) -> _Pattern:
    if isinstance(given, Pattern):
        return given.bin, given.count, [(it.item, it.option, it.count) for it in given.items]
    fields = given if isinstance(given, Mapping) else {"items": given}
    if "items" not in fields or not fields.keys() <= {"bin", "count", "items"}:
        raise TypeError(f"a bin has `items`, and may have `bin` and `count`, not {list(fields)}")
    if "bin" not in fields and len(instance.bins) > 1:
        raise InputError(
            "a bin does not say which type it is\n  help: give it as {'bin': 0, 'items': [...]}"
        )
    pieces = [_piece(instance, piece) for piece in fields["items"]]
    return _natural(fields.get("bin", 0)), _natural(fields.get("count", 1)), pieces


def _piece(instance: "Instance", given: Any) -> tuple[int, int, int]:
    if isinstance(given, tuple | list):
        item, option = given
        return _natural(item), _natural(option), 1
    item = _natural(given)
    if item < len(instance.items) and len(instance._state["items"][item]["options"]) > 1:
        raise InputError(
            f"a piece of the item at position {item} does not say which option it takes\n"
            f"  help: give it as ({item}, option)"
        )
    return item, 0, 1


def _natural(given: Any) -> int:
    number = operator.index(given)
    if not 0 <= number < 2**63:
        raise InputError(f"a position or a count cannot be {number}")
    return number
