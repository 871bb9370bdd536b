"""Data frames and lists of dicts as typed cells, for the library's reader of lists."""

import datetime
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, TypeAlias

from ._errors import InputError, UsageError
from ._numbers import exact, is_amount, values_of
from ._parts import Bin, Item

Cell: TypeAlias = bool | str | tuple[Literal["number", "date"], str] | None
Source: TypeAlias = tuple[str, list[list[Cell]]]
ReadOptions: TypeAlias = list[tuple[str, str]]

# The reader takes sizes to 28 places. Floats this small have more, and round up to it.
_TINY = 1e-11


@dataclass
class Table:
    """Columns of cells under their headers."""

    title: str
    """`items` or `bins`, as the reader calls the two lists."""
    headers: list[str]
    columns: list[list[Cell]]
    index: list[str] | None = None
    """The labels of a pandas frame's rows, if they are text."""
    counted: Sequence[str] = ()
    """The header of the sizes that `value_counts()` has counted."""

    @classmethod
    def of(cls, title: str, given: object, size: Sequence[str]) -> "Table | None":
        """None unless given a frame, a labelled series, dicts, or with `size` a dict of columns."""
        frame: Any = given
        if hasattr(given, "columns") and hasattr(given, "dtypes"):
            return cls._of_frame(title, frame)
        if hasattr(given, "to_frame") and hasattr(getattr(given, "index", None), "names"):
            return cls._of_series(title, frame)
        if isinstance(given, Mapping) and size and (size[0] in given or "capacity" in given):
            columns = [_cells(column) for column in frame.values()]
            if len({len(column) for column in columns}) > 1:
                raise InputError(f"the columns of the {title} differ in length")
            return cls(title, list(map(header_of, frame)), columns)
        if isinstance(given, Sequence) and given and all(isinstance(it, Mapping) for it in given):
            headers = list(dict.fromkeys(header for row in given for header in row))
            columns = [[_cell(row.get(header)) for row in given] for header in headers]
            return cls(title, list(map(header_of, headers)), columns)
        return None

    @classmethod
    def _of_frame(cls, title: str, frame: Any) -> "Table":
        labels = list(frame.columns)
        if len(set(labels)) < len(labels):
            raise InputError(f"the {title} have two columns with the same name")
        headers, columns = list(map(header_of, labels)), [_cells(frame[it]) for it in labels]
        if headers == ["", "count"]:  # polars has counted a series without a name.
            headers[0] = "size"
        table = cls(title, headers, columns)
        if hasattr(frame, "index"):
            table._add_index(frame.index)
        return table

    @classmethod
    def _of_series(cls, title: str, series: Any) -> "Table | None":
        """A pandas series, unless its index says nothing: then it is a plain list."""
        index = series.index
        is_counts = series.name == "count" and list(index) != list(range(len(index)))
        if not is_counts and all(name is None for name in index.names):
            return None
        if not all(is_amount(it) and not isinstance(it, Item | Bin) for it in series):
            return None
        if is_counts and index.names == [None]:
            series = series.rename_axis("size")
        table = cls._of_frame(title, series.to_frame("" if series.name is None else series.name))
        if is_counts and index.nlevels == 1:
            table.counted = table.headers[:1]
        return table

    def _add_index(self, index: Any) -> None:
        """Puts the levels of a pandas index in front, as columns, unless it only numbers the rows."""
        for level, label in reversed(list(enumerate(index.names))):
            values = index.get_level_values(level)
            is_numbering = label is None and all(isinstance(it, numbers.Integral) for it in values)
            header, cells = "" if label is None else header_of(label), _cells(values)
            is_copy = (header, cells) in zip(self.headers, self.columns, strict=True)
            if not is_numbering and not is_copy:
                self.headers.insert(0, header)
                self.columns.insert(0, cells)
        if all(isinstance(label, str) for label in index):
            self.index = list(index)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def source(self) -> Source:
        """Its name and its rows, of which the first is the header."""
        return self.title, [
            list(map(_cell, self.headers)),
            *map(list, zip(*self.columns, strict=True)),
        ]

    def role(self, column: int, role: str) -> tuple[str, str]:
        """The option that gives a column a role."""
        return "column", f"{self.title}:#{column + 1}={role}"

    def lead_with(self, size: Sequence[str]) -> ReadOptions:
        """Moves the dimensions to the front, in their order, and gives them their role."""
        missing = [header for header in size if header not in self.headers]
        if missing and self.title == "bins" and len(size) == 1:
            return []  # The capacity goes by another header than the size.
        if missing:
            known = ", ".join(map(repr, self.headers))
            raise UsageError(f"the {self.title} have no column {missing[0]!r}, only {known}")
        first = [self.headers.index(header) for header in size]
        order = first + [at for at in range(len(self.headers)) if at not in first]
        self.headers = [self.headers[at] for at in order]
        self.columns = [self.columns[at] for at in order]
        return [self.role(at, "size" if len(size) == 1 else "dimension") for at in range(len(size))]

    def names_in(self, column: int) -> list[list[str] | None]:
        """Per row, the names between semicolons or bars, or else between commas."""

        def names(text: str) -> list[str]:
            parts = text.replace("|", ";").split(";" if {";", "|"} & set(text) else ",")
            return [part.strip() for part in parts if part.strip()]

        return [names(text) if text.strip() else None for text in map(_text, self.columns[column])]

    def number_rows(self, roles: Sequence[str]) -> tuple[list[str], ReadOptions]:
        """Adds its position to each row's name. Returns the names as they were, and the roles."""
        named = [at for at, role in enumerate(roles) if role == "name"]
        if not named:
            named.append(len(self.headers))
            self.columns.append(list(self.index or [""] * len(self)))
            self.headers.append("position")
        names = [_text(cell) for cell in self.columns[named[0]]]
        self.columns[named[0]] = [f"{name} [{row}]".lstrip() for row, name in enumerate(names)]
        return names, [self.role(at, "name" if at == named[0] else "ignore") for at in named]


def header_of(label: object) -> str:
    """A column's label as a header. The reader would take a row of numbers for data."""
    return f"column {label}" if str(label).isdecimal() else str(label)


def _cells(column: Iterable[object]) -> list[Cell]:
    return [_cell(value) for value in values_of(column)]


def _cell(value: object) -> Cell:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if type(value).__name__ in ("bool", "bool_"):  # numpy's too
        return bool(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return "date", str(value)
    if isinstance(value, numbers.Integral):
        return "number", str(value)
    is_float = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    if is_float or isinstance(value, Decimal):
        return _number(value)
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        value = "; ".join(value) + ";"
    return str(value).encode(errors="replace").decode()


def _number(value: Any) -> Cell:
    if not math.isfinite(value):
        return None if math.isnan(value) else str(float(value))
    if 0 < value < _TINY:
        value = Decimal(f"{math.ceil(float(value) * 1e27)}e-27")
    return "number", f"{exact(value):f}".removesuffix(".0")


def _text(cell: Cell) -> str:
    return cell[1] if isinstance(cell, tuple) else "" if cell is None else str(cell)
