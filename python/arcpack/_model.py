"""An integer program, with all that is needed to read its solutions back into bins."""

import dataclasses
import json
import os
import re
from array import array
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, SupportsFloat

from . import _native
from ._arrays import Floats, floats, ints
from ._errors import InputError, UsageError, warn
from ._given import GivenPacking, checked_packing
from ._limits import limits
from ._matrix import Arcs, Matrix, matrix_of
from ._plan import Plan

if TYPE_CHECKING:
    from ._instance import Instance

_COLUMN_NAME = re.compile(r"X(0|[1-9a-f][0-9a-f]*)")


class Model:
    """The integer program of an instance. Models come from `Instance.model` and `read_model`."""

    def __init__(self, instance: "Instance", native: _native.Model) -> None:
        self._instance = instance
        self._inner = native

    @property
    def instance(self) -> "Instance":
        """The job that this model stands for."""
        return self._instance

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._inner.shape()

    @cached_property
    def arcs(self) -> Arcs:
        """The arcs of the graph, in the order of their columns. Any other columns follow them.

        Raises:
            UsageError: If the formulation is neither "full" nor "simple".
        """
        arrays = self._inner.arcs()
        if arrays is None:
            raise UsageError("only the formulations 'full' and 'simple' have arcs")
        return Arcs(*map(ints, arrays))

    @property
    def start(self) -> "Floats | None":
        """Per column, its value in the solution that `start=True` asks for."""
        known = self._inner.start_values()
        return None if known is None else floats(self._dense(known))

    def matrix(self) -> Matrix:
        """The rows, the columns and the objective, as in the model's files."""
        names = self._inner.readable_names()
        return dataclasses.replace(matrix_of(self._inner), _readable_names=names)

    def write(
        self,
        path: str | os.PathLike[str],
        *more: str | os.PathLike[str],
        mps: Literal["free", "fixed", "marked"] = "free",
        threads: int | None = None,
        force: bool = False,
    ) -> None:
        """Writes one file or several. None is replaced until all are complete.

        Args:
            path: Its ending gives the format: .lp, .mps, .afg for the mapping file that
                `read_model` takes, or .mod and .dat for AMPL. A further .gz compresses it.
            more: Other such files.
            mps: The kind of MPS. PuLP reads only "marked".
            threads: By default, every core.
            force: Replace a file whatever it holds.
        """
        files = [(Path(each), _native.ending(Path(each))) for each in (path, *more)]
        self._inner.save((files, mps, list(self._instance._inputs), force), limits(threads=threads))

    def write_start(
        self,
        path: str | os.PathLike[str],
        solver: Literal["gurobi", "cplex", "cbc", "highs", "scip", "xpress"] | None = None,
        *,
        force: bool = False,
    ) -> None:
        """Writes `start` as a solver's MIP start. By default the ending of `path` gives its form."""
        text = self._inner.start_file(Path(path), solver)
        _native.write(Path(path), "start", text, list(self._instance._inputs), force)

    def legend(self) -> dict[str, list[Any]]:
        """What each column and then each row stands for, as the columns of a data frame.

        `kind` says what it counts, and `item`, `option` and `bin` are positions in the instance, or
        None. Merged items and bin types stand under the first of them.
        """
        return self._inner.legend()

    def write_legend(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Writes `legend` as CSV, in which items, options and bin types count from 1."""
        self._inner.save_legend(Path(path), list(self._instance._inputs), force, limits())

    def write_priorities(
        self,
        path: str | os.PathLike[str],
        solver: Literal["gurobi", "cplex", "cbc", "xpress"] | None = None,
        *,
        force: bool = False,
    ) -> None:
        """Writes branching priorities. By default .ord is Gurobi's, .csv CBC's, .dir Xpress's."""
        inputs = list(self._instance._inputs)
        self._inner.save_priorities(Path(path), solver, inputs, force, limits())

    def encode(self, packing: GivenPacking) -> "Floats":
        """One value per column that stands for a packing: the inverse of `decode`.

        Args:
            packing: A `Plan` or its patterns; or a JSON report, as a path or a dict; or a list of
                bins. A bin is a list of pieces, or a dict with its `bin` type, its `count` and its
                `items`. A piece is the position of its item, or a pair of item and option.

        Raises:
            NoPackingError: If the packing is not valid, or the model lacks it. A pruned model may
                lack a pattern, and an assignment model may have too few bins.
        """
        return floats(self._inner.encode(checked_packing(self._instance, packing)))

    def draw(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Draws the graph, as .svg up to 500 arcs or as Graphviz's .dot."""
        format = _native.ending(Path(path))
        text = self._inner.draw(format)
        _native.write(Path(path), format, text, list(self._instance._inputs), force)

    def decode(
        self,
        solution: Iterable[SupportsFloat] | Mapping[str, float] | str | os.PathLike[str] | bytes,
    ) -> Plan:
        """The packing that a solver's values stand for.

        The values must meet every row and bound, and the packing is then checked against the
        instance. Pieces beyond what was asked for are dropped.

        Args:
            solution: A value per column; or a dict by the columns' names, in which those that are
                missing are 0 and other names do not count; or the path of any solver's solution
                file, or its content as bytes.

        Raises:
            NoPackingError: If the values are no valid packing.
            InputError: If they are not those of this model, or the file is malformed.
        """
        if isinstance(solution, str | os.PathLike | bytes):
            file = ("solution", solution) if isinstance(solution, bytes) else Path(solution)
            packing, doubts = self._inner.decode_file(file, limits())
            for doubt in doubts:
                warn(doubt)
            return Plan(self._instance, packing)
        if isinstance(solution, Mapping) and (readable := self._inner.readable_names()):
            values = array("d", (solution.get(name, 0) for name in readable))
        elif isinstance(solution, Mapping):
            names = ((_COLUMN_NAME.fullmatch(name), value) for name, value in solution.items())
            values = self._dense((int(name[1], 16), value) for name, value in names if name)
        else:
            values = array("d", map(float, solution))
        return Plan(self._instance, self._inner.decode_values(values.tobytes()))

    def inspect(self) -> dict[str, Any]:
        """As `Instance.inspect`, with the size of the graph after each step and of the matrix."""
        facts: dict[str, Any] = json.loads(self._facts)
        return facts

    @cached_property
    def _facts(self) -> str:
        return self._inner.inspect()

    def _dense(self, pairs: Iterable[tuple[int, float]]) -> "array[float]":
        values = array("d", [0]) * self.shape[1]
        for column, value in pairs:
            if column >= len(values):
                raise InputError(f"the model has no column X{column:x}, only {len(values)} columns")
            values[column] = value
        return values

    def __getstate__(self) -> tuple[Any, ...]:
        """The mapping file, and what that leaves out: the start, and the size after each step."""
        mapping = self._inner.mapping(limits())
        return self._instance, mapping, self._inner.start_values(), self._facts

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._instance, mapping, start, self._facts = state
        self._inner = _native.Model.open(("the pickled model", mapping), start, limits())

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<Model: rows={rows}, columns={columns}>"
