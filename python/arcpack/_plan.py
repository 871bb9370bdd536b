"""The answer: which bins to use and what goes in them."""

import json
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, cast

from . import _native
from ._encode import Json, decode_bin
from ._errors import LimitError, UsageError
from ._numbers import approximate
from ._parts import Bin

if TYPE_CHECKING:
    from ._instance import Instance

Format: TypeAlias = Literal["text", "json", "csv", "svg", "html"]

# The most bins or pieces that are listed one by one.
_MOST_LISTED = 100_000_000
# What places a piece on a sheet.
_PLACE = ("x", "y", "length", "width")


@dataclass(frozen=True, slots=True)
class Placement:
    """Equal pieces in one bin.

    Attributes:
        item: The position in `Instance.items`.
        name: That item's name.
        option: The position in its options; 0 if it has one size.
        count: The number of pieces.
    """

    item: int
    name: str | None
    option: int
    count: int


@dataclass(frozen=True, slots=True)
class PlacedPiece:
    """A piece on a sheet. Positions count from the corner of the untrimmed sheet.

    Attributes:
        item: The position in `Instance.items`.
        name: That item's name.
        x: Where it starts, along the length of the sheet.
        y: Where it starts, along the width of the sheet.
        length: Its side along the length of the sheet. If it is turned, that is its item's width.
        width: Its side along the width of the sheet.
    """

    item: int
    name: str | None
    x: float
    y: float
    length: float
    width: float


@dataclass(frozen=True, slots=True)
class Pattern:
    """Bins of one type that are filled alike.

    Attributes:
        bin: The position in `Instance.bins`.
        bin_name: That type's name.
        count: The number of such bins.
        items: What one of them holds.
        group: The group of its pieces.
        load: The sum of the sizes in one bin, per dimension. For a sheet it is one area.
        waste: The rest of the capacity that was not used already, with what kerf and trim take.
            Under `cover`, how far the bin passes its capacity.
        leftover: What remains in the first dimension after the trim, the pieces and their cuts.
            For a sheet it is the area of the largest leftover.
        layout: Where the pieces lie on a sheet. Empty for any other bin.
    """

    bin: int
    bin_name: str | None
    count: int
    items: tuple[Placement, ...]
    group: str | None
    load: tuple[float, ...]
    waste: tuple[float, ...]
    leftover: float
    layout: tuple[PlacedPiece, ...] = ()


class Plan:
    """A packing that has been checked against its instance. `print` gives the full report.

    Plans come from `solve` and `Model.decode`. Numbers are ints where they are whole, and else the
    nearest floats; `report("json")` has every digit.
    """

    def __init__(self, instance: "Instance", packing: str) -> None:
        self._instance = instance
        self._packing = packing
        self._state: Json = json.loads(packing)

    @property
    def instance(self) -> "Instance":
        """The job that this plan is for."""
        return self._instance

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """Whether it is proved that no plan is better."""
        return cast(Literal["optimal", "feasible"], self._state["status"])

    @property
    def objective_kind(self) -> str:
        """What the objective measures: "least_cost", "most_bins" or "least_largest_load"."""
        return str(self._state["objective_kind"])

    @property
    def objective(self) -> float:
        """The cost of the bins, less what extras earn, unless it is of another kind."""
        return approximate(self._state["objective"])

    @property
    def bound(self) -> float | None:
        """A proved bound, where one is known: no plan has a better objective."""
        return self._optional("bound")

    @property
    def cost(self) -> float:
        """The cost of the bins."""
        return approximate(self._state["cost"])

    @property
    def earnings(self) -> float:
        """What the pieces beyond the demand earn."""
        return approximate(self._state["earnings"])

    @property
    def worth(self) -> float | None:
        """In a partial job, the worth of the pieces that are packed."""
        return self._optional("worth")

    @property
    def worth_bound(self) -> float | None:
        """A proved upper bound on that worth, where one is known."""
        return self._optional("worth_bound")

    @property
    def left_out(self) -> dict[int, int]:
        """By the position of their item, the number of pieces that `partial` or `cover` leaves out."""
        return {pieces["item"]: pieces["count"] for pieces in self._state["left_out"]}

    @property
    def extras(self) -> dict[int, int]:
        """By the position of their item, the number of pieces beyond the demand."""
        return {pieces["item"]: pieces["count"] for pieces in self._state["extras"]}

    @property
    def preference_proved(self) -> bool:
        """Whether it is proved that no plan of this cost meets the instance's `prefer` better."""
        return bool((self._state["preference"] or {}).get("proved"))

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        """The different ways in which bins are filled."""
        leftovers = self._instance._inner.leftovers(self._packing)
        return tuple(map(self._pattern, self._state["patterns"], leftovers))

    @cached_property
    def bins(self) -> tuple[Pattern, ...]:
        """For each bin used, its pattern. `assignment` holds positions in this."""
        _ensure_listable(sum(pattern.count for pattern in self.patterns), "bins")
        return tuple(pattern for pattern in self.patterns for _ in range(pattern.count))

    @cached_property
    def assignment(self) -> list[int | None]:
        """For each piece, its position in `bins`, or None if it is left out.

        The pieces in demand come first, item by item, so where every demand is 1 there is one
        entry per item. The `extras` follow, in the same order.
        """
        return [bin for _, _, bin, _ in self._places()]

    def pieces(self) -> list[dict[str, Any]]:
        """A row per piece, in the order of `assignment`: `pandas.DataFrame(plan.pieces())`.

        A row has `item`, `name`, `group`, `option`, `size`, whether it is `extra`, its position in
        `bins` as `bin`, and `bin_type` and `bin_name`. With several dimensions, the sizes are
        `size_cpu` and so on, or `size_0` if these have no names. A piece that is left out has its
        first option, and None for the last three. On sheets, `x`, `y`, `length` and `width` follow,
        as in a `PlacedPiece`.
        """
        items = self._instance._state["items"]
        count = len(items[0]["options"][0]) if items else 1
        names = self._instance.dimensions
        labels = names if len(set(names)) == count else range(count)
        sizes = ["size"] if count == 1 else [f"size_{label}" for label in labels]
        rows = [
            {
                "item": item,
                "name": items[item]["name"],
                "group": items[item]["group"],
                "option": option,
            }
            | dict(zip(sizes, map(approximate, items[item]["options"][option]), strict=True))
            | {
                "extra": is_extra,
                "bin": bin,
                "bin_type": None if bin is None else self.bins[bin].bin,
                "bin_name": None if bin is None else self.bins[bin].bin_name,
            }
            for item, option, bin, is_extra in self._places()
        ]
        if self._instance.layout == "sheets":
            self._add_positions(rows)
        return rows

    def _add_positions(self, rows: list[dict[str, Any]]) -> None:
        """Gives each row the next place on its sheet that has its item in its size."""
        items = self._instance._state["items"]
        free: dict[tuple[int, int, frozenset[float]], list[PlacedPiece]] = {}
        for bin, pattern in enumerate(self.bins):
            for piece in reversed(pattern.layout):
                sides = frozenset((piece.length, piece.width))
                free.setdefault((bin, piece.item, sides), []).append(piece)
        for row in rows:
            sides = frozenset(map(approximate, items[row["item"]]["options"][row["option"]]))
            found = None if row["bin"] is None else free[row["bin"], row["item"], sides].pop()
            row |= {name: getattr(found, name, None) for name in _PLACE}

    def _places(self) -> list[tuple[int, int, int | None, bool]]:
        """Per piece its item, its option, its position in `bins`, and whether it is extra."""
        demands: list[int] = [item["demand"] for item in self._instance._state["items"]]
        _ensure_listable(sum(demands) + sum(self.extras.values()), "pieces")
        places: list[list[tuple[int, int]]] = [[] for _ in demands]
        first = 0
        for pattern in self._state["patterns"]:
            for bin in range(first, first + pattern["count"]) if pattern["items"] else ():
                for placement in pattern["items"]:
                    places[placement["item"]] += [(placement["option"], bin)] * placement["count"]
            first += pattern["count"]
        wanted: list[tuple[int, int, int | None, bool]] = []
        extra: list[tuple[int, int, int | None, bool]] = []
        for item, (demand, packed) in enumerate(zip(demands, places, strict=True)):
            wanted += ((item, option, bin, False) for option, bin in packed[:demand])
            wanted += [(item, 0, None, False)] * (demand - len(packed))
            extra += ((item, option, bin, True) for option, bin in packed[demand:])
        return wanted + extra

    def report(self, format: Format = "text") -> str:
        """The plan for people ("text", "svg", "html"), programs ("json") or spreadsheets ("csv")."""
        return self._instance._inner.report(self._packing, format)

    def save(
        self, path: str | os.PathLike[str], format: Format | None = None, *, force: bool = False
    ) -> None:
        """Writes a report, whole or not at all. By default the ending of `path` gives the format."""
        ending = _native.ending(Path(path))
        kind = format or {"": "text", "txt": "text", "htm": "html"}.get(ending, ending)
        text = self._instance._inner.report(self._packing, kind)
        _native.write(Path(path), kind, text, list(self._instance._inputs), force)

    def stock_after(self) -> list[Bin]:
        """The bin types less the bins used, and then the offcuts, in the instance's units."""
        self._ensure_stock_is_cut()
        stock = json.loads(self._instance._inner.stock_after(self._packing))
        return [decode_bin(bin) for bin in stock]

    def save_stock(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Writes `stock_after` as CSV, which `read` takes as the `bins` of the next job.

        A file that is no such list is replaced only with `force`.
        """
        self._ensure_stock_is_cut()
        text = self._instance._inner.stock_list(self._packing)
        _native.write(Path(path), "stock", text, list(self._instance._inputs), force)

    def _ensure_stock_is_cut(self) -> None:
        if self._instance.balance is not None:
            raise UsageError("a job with `balance=` leaves no stock for the next")

    def _optional(self, name: str) -> float | None:
        return None if self._state[name] is None else approximate(self._state[name])

    def _pattern(self, pattern: Json, leftover: str) -> Pattern:
        items, bin = self._instance._state["items"], self._instance._state["bins"][pattern["bin"]]
        placements = tuple(
            Placement(each["item"], items[each["item"]]["name"], each["option"], each["count"])
            for each in pattern["items"]
        )
        return Pattern(
            bin=pattern["bin"],
            bin_name=bin["name"],
            count=pattern["count"],
            items=placements,
            group=(items[placements[0].item] if placements else bin)["group"],
            load=tuple(map(approximate, pattern["load"])),
            waste=tuple(map(approximate, pattern["waste"])),
            leftover=approximate(leftover),
            layout=tuple(
                PlacedPiece(
                    it["item"], items[it["item"]]["name"], *(approximate(it[key]) for key in _PLACE)
                )
                for it in pattern.get("layout", ())
            ),
        )

    def __str__(self) -> str:
        return self.report().rstrip("\n")

    def __repr__(self) -> str:
        bins = sum(pattern["count"] for pattern in self._state["patterns"])
        return f"<Plan {self.status}: objective={self.objective}, bound={self.bound}, bins={bins}>"

    def _repr_svg_(self) -> str:
        return self.report("svg")


def _ensure_listable(count: int, things: str) -> None:
    if count > _MOST_LISTED:
        raise LimitError(
            f"{count:,} {things} are too many to list one by one\n  help: `patterns` gives counts"
        )
