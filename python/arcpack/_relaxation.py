"""The linear relaxation of a job: its value, its prices and its fractional patterns."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from ._encode import Json
from ._numbers import approximate
from ._plan import Placement

if TYPE_CHECKING:
    from ._instance import Instance


@dataclass(frozen=True, slots=True)
class FractionalPattern:
    """A valid way to fill a bin, and how often the relaxation uses it.

    Attributes:
        bin: The position in `Instance.bins`.
        bin_name: That type's name.
        count: The number of such bins, which need not be whole.
        items: What one of them holds.
    """

    bin: int
    bin_name: str | None
    count: float
    items: tuple[Placement, ...]


class Relaxation:
    """Gilmore and Gomory's LP of a job, from `Instance.relax`. `print` gives the full report."""

    def __init__(self, instance: "Instance", relaxation: str) -> None:
        self._instance = instance
        self._relaxation = relaxation
        self._state: Json = json.loads(relaxation)

    @property
    def status(self) -> Literal["optimal", "stopped"]:
        """Whether the LP was solved, or a limit came first."""
        return "optimal" if self.stopped is None else "stopped"

    @property
    def stopped(self) -> str | None:
        """What stopped the work, if anything did."""
        reason: str | None = self._state["stopped"]
        return reason

    @property
    def value(self) -> float | None:
        """The LP's optimum; None after a stop."""
        value: float | None = self._state["value"]
        return value

    @property
    def bound(self) -> float:
        """A lower bound on the LP's optimum, which the prices prove even after a stop."""
        return float(self._state["bound"])

    @property
    def packing_bound(self) -> float:
        """No packing costs less. It is at least `bound`, and often more, since bins come whole."""
        return approximate(self._state["packing_bound"])

    @property
    def prices(self) -> list[float]:
        """Per item, the dual value of its demand."""
        return list(self._state["prices"])

    @property
    def stock_prices(self) -> list[float]:
        """Per bin type, the dual value of its stock: never positive, and 0 if it is unlimited."""
        return list(self._state["stock_prices"])

    @cached_property
    def patterns(self) -> tuple[FractionalPattern, ...]:
        """An optimal solution; empty after a stop."""
        items, bins = self._instance._state["items"], self._instance._state["bins"]

        def placement(each: Json) -> Placement:
            name = items[each["item"]]["name"]
            return Placement(each["item"], name, each["option"], each["count"])

        return tuple(
            FractionalPattern(
                it["bin"], bins[it["bin"]]["name"], it["count"], tuple(map(placement, it["items"]))
            )
            for it in self._state["patterns"]
        )

    def report(self, format: Literal["text", "json"] = "text") -> str:
        """What `arcpack relax` prints. Its JSON counts bins, items and options from 1."""
        return self._instance._inner.report_relaxation(self._relaxation, format)

    def __str__(self) -> str:
        return self.report().rstrip("\n")

    def __repr__(self) -> str:
        return f"<Relaxation {self.status}: value={self.value}, bound={self.bound}>"
