"""A matrix inside a model of highspy, gurobipy or PuLP, which only their users ever import."""

import importlib
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

from ._matrix import Matrix


class Library(ABC):
    """The user's model, with what arcpack needs to do to it."""

    def __init__(self, package: Any, model: Any) -> None:
        self.package, self.model = package, model

    @abstractmethod
    def has_row(self, name: str) -> bool:
        """Whether a constraint has this name."""

    @abstractmethod
    def add(self, matrix: Matrix, prefix: str) -> list[Any]:
        """Adds the columns and the rows, which are all `= 0`, and gives the variables."""

    @abstractmethod
    def sum(self, variables: Iterable[Any]) -> Any:
        """A linear expression."""

    @abstractmethod
    def values(self, variables: list[Any]) -> list[float] | None:
        """Their values, if the model has a solution."""


class _Highs(Library):
    def has_row(self, name: str) -> bool:
        return name in self.model.getLp().row_names_

    def add(self, matrix: Matrix, prefix: str) -> list[Any]:
        highs, (rows, columns) = self.model, matrix.shape
        first_row, first = highs.getNumRow(), highs.getNumCol()
        added = range(first, first + columns)
        entries = len(matrix.data), matrix.indptr[:-1], matrix.indices + first_row, matrix.data
        types = self.package.HighsVarType
        kinds = [int(types.kInteger if matrix.integer else types.kContinuous)] * columns
        self._ensure(highs.addRows(rows, matrix.row_lower, matrix.row_upper, 0, [0] * rows, [], []))
        self._ensure(highs.addCols(columns, matrix.cost, matrix.lower, matrix.upper, *entries))
        self._ensure(highs.changeColsIntegrality(columns, added, kinds))
        for row, name in enumerate(matrix.row_names, first_row):
            highs.passRowName(row, prefix + name)
        for column, name in zip(added, matrix.column_names, strict=True):
            highs.passColName(column, prefix + name)
        return [self.package.highs.highs_var(column, highs) for column in added]

    def sum(self, variables: Iterable[Any]) -> Any:
        return self.model.qsum(variables)

    def values(self, variables: list[Any]) -> list[float] | None:
        feasible = self.package.SolutionStatus.kSolutionStatusFeasible
        if self.model.getInfo().primal_solution_status != int(feasible):
            return None
        values = self.model.getSolution().col_value
        return [values[variable.index] for variable in variables]

    def _ensure(self, status: Any) -> None:
        if status == self.package.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the block; its log says why")


class _Gurobi(Library):
    def has_row(self, name: str) -> bool:
        self.model.update()
        return name in self.model.getAttr("ConstrName", self.model.getConstrs())

    def add(self, matrix: Matrix, prefix: str) -> list[Any]:
        columns = zip(matrix.column_names, matrix.upper.tolist(), strict=True)
        kind = "I" if matrix.integer else "C"
        variables = [
            self.model.addVar(ub=it, vtype=kind, name=prefix + name) for name, it in columns
        ]
        for name, terms in zip(matrix.row_names, matrix.rows(), strict=True):
            row = self.package.LinExpr([(entry, variables[column]) for column, entry in terms])
            self.model.addLConstr(row, "=", 0, prefix + name)
        self.model.update()
        return variables

    def sum(self, variables: Iterable[Any]) -> Any:
        return self.package.quicksum(variables)

    def values(self, variables: list[Any]) -> list[float] | None:
        return list(self.model.getAttr("X", variables)) if self.model.SolCount else None


class _Pulp(Library):
    def has_row(self, name: str) -> bool:
        # Here and below, the second way is that of the releases before 3.3.
        find = getattr(self.model, "get_constraint_by_name", None) or self.model.constraints.get
        return find(name) is not None

    def add(self, matrix: Matrix, prefix: str) -> list[Any]:
        pulp = self.package
        variable = getattr(self.model, "add_variable", pulp.LpVariable)
        kind = pulp.LpInteger if matrix.integer else pulp.LpContinuous
        variables = [
            variable(prefix + name, 0, None if math.isinf(upper) else upper, kind)
            for name, upper in zip(matrix.column_names, matrix.upper.tolist(), strict=True)
        ]
        for name, terms in zip(matrix.row_names, matrix.rows(), strict=True):
            row = pulp.LpAffineExpression([(variables[column], entry) for column, entry in terms])
            self.model.addConstraint(row == 0, prefix + name)
        return variables

    def sum(self, variables: Iterable[Any]) -> Any:
        return self.package.lpSum(variables)

    def values(self, variables: list[Any]) -> list[float] | None:
        solved = self.package.LpSolutionOptimal, self.package.LpSolutionIntegerFeasible
        values = [variable.value() for variable in variables]
        return values if self.model.sol_status in solved and None not in values else None


# By the package and the name of a model's class.
_LIBRARIES: dict[tuple[str, str], type[Library]] = {
    ("highspy", "Highs"): _Highs,
    ("gurobipy", "Model"): _Gurobi,
    ("pulp", "LpProblem"): _Pulp,
}


def library_of(model: object) -> Library:
    """The way to work with `model`."""
    for kind in type(model).__mro__:
        package = kind.__module__.partition(".")[0]
        if library := _LIBRARIES.get((package, kind.__name__)):
            return library(importlib.import_module(package), model)
    raise TypeError(
        "expected a highspy.Highs, a gurobipy.Model or a pulp.LpProblem, not "
        f"{type(model).__name__}; `matrix()` serves any other library"
    )
