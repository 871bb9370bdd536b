"""The many forms in which items and bins may be given, as lists of `Item` and `Bin`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from . import _native
from ._encode import Json
from ._errors import InputError, UsageError
from ._numbers import Size, is_amount, values_of, vector
from ._options import Settings
from ._parts import Bin, Item, sizes_of
from ._table_job import Job, count_dimensions, read_tables
from ._tables import Table


def gather(
    items: object,
    bins: object,
    size: Sequence[str],
    columns: Mapping[str, str],
    rules: Json,
    reading: Settings,
) -> Job:
    """The arguments of `Instance` as lists, with what any tables add to its `rules`."""
    of_items = Table.of("items", items, size)
    of_bins = Table.of("bins", bins, size)
    if of_items is None and of_bins is None and (size or columns):
        raise UsageError("`size=` and `columns=` name columns, but no table with them was given")
    if of_items is None and of_bins is None and reading:
        raise UsageError(f"`{reading[0][0]}=` says how to read a table, but none was given")
    # The reader of lists refuses one without rows.
    wanted = _item_list(items) if of_items is None else of_items or []
    if isinstance(wanted, list) and any(_sides(item.size) for item in wanted):
        wanted = [replace(item, size=_sides(item.size) or item.size) for item in wanted]
        rules = _of_sheets(rules)
    count = 2 if rules["layout"] == "sheets" else len(size) or _dimensions(wanted)
    stock = _bin_list(bins, count) if of_bins is None else of_bins or []
    if isinstance(stock, list) and any(_sides(bin.capacity) for bin in stock):
        stock = [replace(bin, capacity=_sides(bin.capacity) or bin.capacity) for bin in stock]
        rules = _of_sheets(rules)
    if isinstance(wanted, Table) or isinstance(stock, Table):
        return read_tables(wanted, stock, size, columns, rules, reading)
    return Job(wanted, stock, {"layout": rules["layout"]}, [])


def _sides(size: Size | None) -> list[str] | None:
    """The length and the width in text such as "2440x1220" or "8x4 ft"."""
    return _native.sides_of_a_sheet(size) if isinstance(size, str) else None


def _of_sheets(rules: Json) -> Json:
    if rules["layout"] == "vectors":
        raise UsageError(
            "a size such as \"600x400\" is a rectangle, which `layout='vectors'` has not"
        )
    return rules | {"layout": rules["layout"] or "sheets"}


def with_demands(items: Sequence[Item], demands: object) -> list[Item]:
    """The items, each with its own of `demands`."""
    if is_amount(demands):
        raise TypeError(f"`demands=` takes a number per item, not {type(demands).__name__}")
    counts = values_of(demands)
    if len(counts) != len(items):
        raise InputError(f"`demands=` has length {len(counts)}, and the items {len(items)}")
    return [replace(item, demand=count) for item, count in zip(items, counts, strict=True)]


def _dimensions(items: Table | Sequence[Item]) -> int:
    if isinstance(items, Table):
        return count_dimensions(items)
    sizes = (size for item in items for size in sizes_of(item))
    return len(vector(next(sizes, 0)))


def _item_list(items: Any) -> list[Item]:
    if isinstance(items, Mapping):
        return [Item(size, name=name) for name, size in items.items()]
    if is_amount(items):
        hint = "; arcpack.read takes a file" if isinstance(items, str | os.PathLike) else ""
        raise TypeError(f"expected a list of items, not {type(items).__name__}{hint}")
    return [item if isinstance(item, Item) else Item(item) for item in values_of(items)]


def _bin_list(bins: Any, dimensions: int) -> list[Bin]:
    if isinstance(bins, Mapping):
        return [Bin(capacity, name=name) for name, capacity in bins.items()]
    given = [bins] if is_amount(bins) else values_of(bins)
    # Beside items with several dimensions, a list of amounts can only be one capacity.
    are_amounts = all(is_amount(it) and not isinstance(it, Bin) and not _sides(it) for it in given)
    if dimensions > 1 and given and are_amounts:
        return [Bin(given)]
    return [bin if isinstance(bin, Bin) else Bin(bin) for bin in given]
