"""Tables as items and bins.

The library's reader of lists reads them, so headers, units, groups and doubts mean what they mean in
a file. That reader adds up equal rows, so each row gets a name with its position, and comes back as
an item or a bin type of its own.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeVar

from . import _native
from ._encode import Json, decode_bin, decode_item
from ._errors import InputError, UsageError
from ._limits import limits
from ._numbers import Amount, as_option, lossless, vector
from ._options import LENGTHS, Settings
from ._parts import Bin, Item
from ._tables import ReadOptions, Source, Table, header_of

_Part = TypeVar("_Part", Item, Bin)

_AS_WRITTEN = [("decimal_mark", "point")]
# The reader gives a plain capacity the sizes' own unit, unless it is far too small for them or large
# enough to be bytes.
_NEUTRAL_CAPACITY = "999999"
_MEASURES = ("size", "dimension", "width")


@dataclass
class Job:
    """The items and the bin types, and what their tables say about the instance besides."""

    items: list[Item]
    bins: list[Bin]
    rules: Json
    notices: list[str]


def read_tables(
    items: Table | list[Item],
    bins: Table | list[Bin],
    size: Sequence[str],
    columns: Mapping[str, str],
    rules: Json,
    reading: Settings,
) -> Job:
    """Reads those of `items` and `bins` that are tables, for an instance with these `rules`."""
    size = [header_of(label) for label in size]
    # What does not fit is for the whole instance to judge, with its own `partial`.
    # So are the doubts, some of which `size` settles.
    # A balanced job cannot be partial.
    aim = ("partial", "true") if rules["balance"] is None else ("balance", str(rules["balance"]))
    options = [*_AS_WRITTEN, aim, ("strict", "false"), *reading]
    options += [("column", f"{header_of(label)}={role}") for label, role in columns.items()]
    options += [("layout", rules["layout"])] if rules["layout"] else []
    sides = ["length", "width"] if rules["layout"] == "sheets" else []
    tables = [items if isinstance(items, Table) else _outline(items, size or sides)]
    if isinstance(bins, Table):
        tables.append(bins)
    elif not bins or vector(bins[0].capacity) or rules["balance"] is None:
        dimensions = len(size) or (len(vector(bins[0].capacity)) if bins else 1)
        options.append(("capacity", ",".join(_largest(bins, d) for d in range(dimensions))))
    # Two tables may come to count in another unit than the items', which plain lengths are in.
    are_both = isinstance(items, Table) and isinstance(bins, Table)
    lengths = [name for name in LENGTHS if rules[name] and are_both]
    options += [(name, as_option(rules[name])) for name in lengths]
    if isinstance(items, Table) and rules["max_classes"] is not None:
        options.append(("max_classes", str(rules["max_classes"])))
    if isinstance(items, Table) and len(rules["units"]) in (1, len(sides) or 1):
        options.append(("unit", rules["units"][0]))

    names, allowed = _prepare(tables, size, options)
    instance, notices = _native.Instance.load(*_sources(tables), options, limits())
    state, symbols = json.loads(instance.json()), instance.symbols()
    doubts = state["warnings"]
    if not isinstance(bins, Table):
        # The capacity that the reader was given only stands in for the bins.
        doubts = [_about_layout(it) for it in doubts]
        doubts = [it for it in doubts if all(c["option"] != "capacity" for c in it["choices"])]
    said: Json = {"warnings": _still_open(doubts, has_size=bool(size))}
    said["layout"] = state.get("layout")
    if not rules["dimensions"]:
        said["dimensions"] = state["dimensions"]
    if isinstance(bins, Table):
        bins = _in_rows(bins, map(decode_bin, state["bins"]), names[1], notices)
    if not isinstance(items, Table):
        return Job(items, [_with_units(bin, symbols) for bin in bins], said, notices)

    items = _in_rows(items, map(decode_item, state["items"]), names[0], notices)
    if allowed:
        items = [replace(item, bins=own) for item, own in zip(items, allowed, strict=True)]
    if any(symbols) and rules["units"] not in ([], symbols, symbols[: 1 if said["layout"] else 0]):
        raise UsageError(f"the tables count in {symbols}, and `units=` says otherwise")
    if any(symbols) or not rules["units"]:
        said["units"] = state["units"]
    taken = (name for name in LENGTHS if name in lengths or not rules[name] and state[name])
    return Job(items, bins, said | {name: lossless(state[name]) for name in taken}, notices)


def _about_layout(doubt: Json) -> Json:
    """The doubt, with the layout as its answer in place of the size of a sheet."""
    sheets = {
        "label": "a side of a panel to cut from sheets",
        "option": "layout",
        "value": "sheets",
    }

    def is_sheet(choice: Json) -> bool:
        return bool(choice["option"] == "capacity" and "x" in choice["value"] and doubt["column"])

    return doubt | {"choices": [sheets if is_sheet(it) else it for it in doubt["choices"]]}


def _largest(bins: Sequence[Bin], dimension: int) -> str:
    """A capacity for the reader to judge the columns by. It has no unit, so the table keeps its own."""
    amounts = [it for bin in bins for it in vector(bin.capacity)[dimension : dimension + 1]]
    try:
        largest = max(Decimal(as_option(amount)) for amount in amounts)
        return f"{largest:f}" if largest.is_finite() and largest > 0 else _NEUTRAL_CAPACITY
    except (ArithmeticError, TypeError, ValueError):
        return _NEUTRAL_CAPACITY


def count_dimensions(items: Table) -> int:
    """The number of columns that the reader takes for sizes before it knows the bins."""
    return sum(role in _MEASURES for role in _roles([items], _AS_WRITTEN).get(items.title, []))


def _roles(tables: Sequence[Table], options: ReadOptions) -> dict[str, list[str]]:
    """By the title of a table, the role of each column."""
    found = json.loads(_native.column_roles(*_sources(tables), options, limits()))
    return {each["list"]: [column["role"] for column in each["columns"]] for each in found}


def _sources(tables: Sequence[Table]) -> tuple[Source, Source | None]:
    return tables[0].source(), tables[1].source() if tables[1:] else None


def _prepare(
    tables: Sequence[Table], size: Sequence[str], options: ReadOptions
) -> tuple[list[list[str]], list[list[str] | None]]:
    """Numbers the rows, and adds the columns' roles to `options`.

    Returns the rows' own names, and the items' allowed bins, which go by those names.
    """
    sized = [table.lead_with(size or table.counted) for table in tables]
    options += [option for each in sized for option in each]
    roles = _roles(tables, options)
    names = []
    for table, has_size in zip(tables, sized, strict=True):
        of_table = roles.get(table.title, [])
        if has_size:
            measures = (at for at, role in enumerate(of_table) if role in _MEASURES)
            options += [table.role(at, "ignore") for at in measures if at >= len(has_size)]
        own, renamed = table.number_rows(of_table)
        names.append(own)
        options += renamed
    if "bins" not in roles.get("items", []):
        return names, []
    column = roles["items"].index("bins")
    options.append(tables[0].role(column, "ignore"))
    return names, tables[0].names_in(column)


def _outline(items: Sequence[Item], size: Sequence[str]) -> Table:
    """A list with the dimensions and the groups of `items`, for a bin list to be read beside."""
    groups = list(dict.fromkeys(str(item.group or "") for item in items)) or [""]
    headers = list(size or ["size"])
    table = Table("items", headers, [["1"] * len(groups) for _ in headers])
    if any(groups):
        table.headers.append("group")
        table.columns.append(list(groups))
    return table


def _still_open(warnings: list[Json], *, has_size: bool) -> list[Json]:
    """The warnings that `size` does not settle, with the choices that a table has."""
    remaining = []
    for warning in warnings:
        roles = {choice["value"].rpartition("=")[2] for choice in warning["choices"]}
        if not (has_size and roles and roles <= {"ignore", *_MEASURES}):
            # No option skips a row of a table: its owner drops the row.
            choices = [choice for choice in warning["choices"] if choice["option"] != "row"]
            remaining.append(warning | {"choices": choices})
    return remaining


def _with_units(bin: Bin, symbols: Sequence[str]) -> Bin:
    """The bin type with its table's units on its numbers, since the items have their own."""

    def marked(amount: Amount, symbol: str) -> Amount:
        return f"{as_option(amount)} {symbol}" if symbol else amount

    if not any(symbols):
        return bin
    trim = None if bin.trim is None else marked(bin.trim, symbols[0])
    used, min_load = (
        None if load is None else map(marked, vector(load), symbols)
        for load in (bin.used, bin.min_load)
    )
    capacity = map(marked, vector(bin.capacity), symbols)
    return replace(bin, capacity=capacity, trim=trim, used=used, min_load=min_load)


def _in_rows(
    table: Table, parts: Iterable[_Part], names: Sequence[str], notices: Sequence[str]
) -> list[_Part]:
    """The parts in the order of the table's rows, with their own names."""
    by_row = {int((part.name or "").rpartition("[")[2].rstrip("]")): part for part in parts}
    if skipped := [row for row in range(len(table)) if row not in by_row]:
        raise InputError(
            f"row {skipped[0]} of the {table.title} is a total, a heading or excluded "
            f"({'; '.join(notices)})\n  help: drop it, since each row must be one of the {table.title}"
        )
    return [replace(by_row[row], name=name or None) for row, name in enumerate(names)]
