"""A model's matrix and its graph's arcs, as arrays that scipy, highspy and gurobipy take."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, overload

from . import _native
from ._arrays import Floats, Ints, floats, have_equal_fields, ints


@dataclass(frozen=True, repr=False, eq=False)
class Matrix:
    """Minimise `cost @ x`, with `row_lower <= A @ x <= row_upper` and `lower <= x <= upper`.

    A is in compressed sparse columns: `scipy.sparse.csc_array((data, indices, indptr), shape)`.
    A bound that is absent is infinite.

    Attributes:
        cost: Per column.
        upper: Per column.
        integer: Whether every variable must be whole. If not, none must.
        row_lower: Per row.
        row_upper: Per row.
        row_names: As in the model's files.
        data: The entries of A, column by column.
        indices: The row of each entry.
        indptr: Where each column's entries start, and then their number.
    """

    cost: Floats
    upper: Floats
    integer: bool
    row_lower: Floats
    row_upper: Floats
    row_names: list[str]
    data: Floats
    indices: Ints
    indptr: Ints
    _readable_names: list[str] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.row_lower), len(self.cost)

    @property
    def lower(self) -> Floats:
        """Per column, 0."""
        return floats([0] * len(self.cost))

    @property
    def column_names(self) -> list[str]:
        """As in the model's files: X, the position in hexadecimal, and any label."""
        return self._readable_names or [f"X{column:x}" for column in range(len(self.cost))]

    @property
    def sense(self) -> list[Literal["<", "=", ">"]]:
        """Per row, how it compares with `rhs`. The two say the same as the rows' bounds."""
        bounds = zip(self.row_lower, self.row_upper, strict=True)
        return ["=" if low == high else ">" if math.isinf(high) else "<" for low, high in bounds]

    @property
    def rhs(self) -> Floats:
        """Per row, its finite bound."""
        bounds = zip(self.row_lower, self.row_upper, strict=True)
        return floats(high if math.isinf(low) else low for low, high in bounds)

    def rows(self) -> list[list[tuple[int, float]]]:
        """Per row, its pairs of column and entry, for PuLP, Pyomo and the like."""
        rows: list[list[tuple[int, float]]] = [[] for _ in self.row_lower]
        starts, indices, data = self.indptr.tolist(), self.indices.tolist(), self.data.tolist()
        for column in range(len(self.cost)):
            for at in range(starts[column], starts[column + 1]):
                rows[indices[at]].append((column, data[at]))
        return rows

    __eq__ = have_equal_fields

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<Matrix: rows={rows}, columns={columns}, entries={len(self.data)}>"


class Arc(NamedTuple):
    """An arc of a model's graph. One with neither an item nor a bin is a loss arc.

    Attributes:
        tail: The node that it leaves. Every bin starts at node 0.
        head: The node that it enters.
        item: If its flow counts pieces, their position in `Instance.items`.
        option: And the position in that item's options.
        bin: If its flow counts bins, the position of their type in `Instance.bins`.
    """

    tail: int
    head: int
    item: int | None
    option: int | None
    bin: int | None


@dataclass(frozen=True, repr=False, eq=False)
class Arcs(Sequence[Arc]):
    """A graph's arcs, of which number j is column j of the model.

    It is a sequence of `Arc`. Its attributes hold the same fields as arrays, with -1 for None.
    Items or bin types that were merged stand under the first of them.
    """

    tail: Ints
    head: Ints
    item: Ints
    option: Ints
    bin: Ints

    def __len__(self) -> int:
        return len(self.tail)

    @overload
    def __getitem__(self, at: int) -> Arc: ...
    @overload
    def __getitem__(self, at: slice) -> list[Arc]: ...
    def __getitem__(self, at: int | slice) -> Arc | list[Arc]:
        if isinstance(at, slice):
            return [self[each] for each in range(len(self))[at]]
        return _arc(*(int(field[at]) for field in self._fields()))

    def __iter__(self) -> Iterator[Arc]:
        return map(_arc, *(field.tolist() for field in self._fields()))

    def _fields(self) -> tuple[Ints, ...]:
        return self.tail, self.head, self.item, self.option, self.bin

    __eq__ = have_equal_fields

    def __repr__(self) -> str:
        return f"<Arcs: {len(self)}>"


def matrix_of(native: _native.Model | _native.Block) -> Matrix:
    """The matrix of a model or a block."""
    names, row_lower, row_upper = native.rows()
    cost, upper, indptr, indices, data = native.columns()
    return Matrix(
        cost=floats(cost),
        upper=floats(upper),
        integer=native.is_integer(),
        row_lower=floats(row_lower),
        row_upper=floats(row_upper),
        row_names=names,
        data=floats(data),
        indices=ints(indices),
        indptr=ints(indptr),
    )


def _arc(tail: int, head: int, item: int, option: int, bin: int) -> Arc:
    if item >= 0:
        return Arc(tail, head, item, option, None)
    return Arc(tail, head, None, None, bin if bin >= 0 else None)
