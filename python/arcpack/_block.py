"""The flow model of an instance, as one part of a model of the user's own."""

import itertools
import json
import os
import re
from array import array
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, SupportsFloat

from . import _native
from ._arrays import Ints, ints
from ._errors import NoPackingError, UsageError, warn
from ._libraries import Library, library_of
from ._limits import limits
from ._matrix import Arcs, Matrix, matrix_of
from ._numbers import approximate
from ._plan import Plan

if TYPE_CHECKING:
    from ._instance import Instance

# What all three libraries, and the files that they write, take unchanged.
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class Block:
    """Columns that fill bins, with no demand rows and no objective. See `Instance.block`.

    Its whole solutions are all the ways to fill any number of bins from the stock. Positions are
    those of the instance, whatever its `merge` says.
    """

    def __init__(self, instance: "Instance", native: _native.Block) -> None:
        self._instance = instance
        self._inner = native

    @property
    def instance(self) -> "Instance":
        """The items, the bins and the rules."""
        return self._instance

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns: of nodes and of arcs."""
        return self._inner.shape()

    def matrix(self) -> Matrix:
        """A row per node that conserves its flow, and a column per arc, of cost 0."""
        return matrix_of(self._inner)

    @cached_property
    def arcs(self) -> Arcs:
        """The arcs, with their tails and heads. Arc j is column j."""
        return Arcs(*map(ints, self._inner.arcs()))

    @cached_property
    def labels(self) -> tuple[tuple[float, ...], ...]:
        """Per node and dimension, the most that the pieces on a path to it take, with kerfs."""
        return tuple(tuple(map(approximate, label)) for label in json.loads(self._inner.labels()))

    @cached_property
    def pieces(self) -> tuple[Ints, ...]:
        """Per item, the columns whose sum is the number of its pieces."""
        return tuple(map(ints, self._inner.pieces()))

    @cached_property
    def options(self) -> tuple[tuple[Ints, ...], ...]:
        """Per item and option, the columns whose sum is the number of pieces in that option."""
        return tuple(tuple(map(ints, of_item)) for of_item in self._inner.options())

    @cached_property
    def bins(self) -> tuple[Ints, ...]:
        """Per bin type, the columns whose sum is the number of its bins."""
        return tuple(map(ints, self._inner.bins()))

    def decode(self, solution: Iterable[SupportsFloat] | str | os.PathLike[str] | bytes) -> Plan:
        """The checked plan for whatever a solution packs.

        The plan's instance is this block's, with the pieces that are packed as its demands.

        Args:
            solution: A value per column. Or the path or the content of a solution file, of a model
                that holds what `write` wrote.

        Raises:
            NoPackingError: If the values are fractional, or break a row or a bound.
            InputError: If they are too many or too few, or the file is malformed.
        """
        if isinstance(solution, str | os.PathLike | bytes):
            file = ("solution", solution) if isinstance(solution, bytes) else Path(solution)
            packing, doubts = self._inner.decode_file(file, limits())
            for doubt in doubts:
                warn(doubt)
        else:
            packing = self._inner.decode_values(array("d", map(float, solution)).tobytes())
        return Plan(self._job_of(packing), packing)

    def write(
        self,
        path: str | os.PathLike[str],
        *more: str | os.PathLike[str],
        mps: Literal["free", "fixed", "marked"] = "free",
        force: bool = False,
    ) -> None:
        """As `Model.write`, with a column more for each total: `pieces_1`, `bins_1` and so on."""
        files = [(Path(each), _native.ending(Path(each))) for each in (path, *more)]
        self._inner.save((files, mps, list(self._instance._inputs), force), limits())

    def add_to(self, model: Any, name: str | None = None) -> "AddedBlock":
        """Adds new columns and rows to a `highspy.Highs`, `gurobipy.Model` or `pulp.LpProblem`.

        Call it once for each period or machine. The model's objective stays as it is.

        Args:
            model: Your model.
            name: Starts the names of the columns and rows. By default "block1", "block2" and so on.

        Raises:
            UsageError: If the model has a block of this name.
        """
        library, matrix = library_of(model), self.matrix()

        def is_taken(name: str) -> bool:
            return library.has_row(f"{name}_{matrix.row_names[0]}")

        if name is None:
            names = (f"block{number}" for number in itertools.count(1))
            name = next(itertools.filterfalse(is_taken, names))
        elif not _NAME.fullmatch(name):
            raise UsageError(f"a name is a letter and then letters, digits or _, not {name!r}")
        elif is_taken(name):
            raise UsageError(f"the model has a block called {name!r} already")
        return AddedBlock(self, name, library, library.add(matrix, f"{name}_"))

    def _job_of(self, packing: str) -> "Instance":
        """The instance whose demands are the pieces in `packing`."""
        state = self._instance._state
        items = [item | {"demand": 0, "max_demand": None} for item in state["items"]]
        for pattern in json.loads(packing)["patterns"]:
            for placement in pattern["items"]:
                items[placement["item"]]["demand"] += pattern["count"] * placement["count"]
        job = _native.Instance(json.dumps(state | {"items": items, "partial": False}))
        return self._instance._of(job, self._instance._inputs)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._instance, self._inner.mapping(limits()))

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<Block: rows={rows}, columns={columns}>"


def _restored(instance: "Instance", mapping: bytes) -> Block:
    return Block(instance, _native.Block.open(("the pickled block", mapping), limits()))


class AddedBlock:
    """A block inside your model, from `Block.add_to`. Its sums are your library's expressions.

    Attributes:
        block: What was added.
        name: What its names start with.
        variables: Per column of the block.
        pieces: Per item, the number of its pieces.
        options: Per item and option, the number of pieces in that option.
        bins: Per bin type, the number of its bins.
    """

    def __init__(self, block: Block, name: str, library: Library, variables: list[Any]) -> None:
        def sums(lists: Iterable[Ints]) -> list[Any]:
            return [library.sum([variables[at] for at in columns.tolist()]) for columns in lists]

        self.block, self.name, self.variables = block, name, variables
        self.pieces, self.bins = sums(block.pieces), sums(block.bins)
        self.options = [sums(of_item) for of_item in block.options]
        self._library = library

    def decode(self) -> Plan:
        """`Block.decode` for the solution that the model has now.

        Raises:
            NoPackingError: If it has none.
        """
        values = self._library.values(self.variables)
        if values is None:
            raise NoPackingError(
                "the model has no solution\n  help: solve it first, and see the solver's status"
            )
        return self.block.decode(values)

    def __repr__(self) -> str:
        return f"<AddedBlock {self.name!r}: columns={len(self.variables)}>"
