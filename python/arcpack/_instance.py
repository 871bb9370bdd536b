"""A packing job: its items, its bins and its rules."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict, cast

from . import _native
from ._encode import Conflict, Json, decode_bin, decode_item, encode
from ._errors import UsageError, warn, with_keywords
from ._gather import gather
from ._limits import limits
from ._model import Model
from ._numbers import Amount, Size, lossless
from ._parts import Bin, Item
from ._plan import Plan

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Frame(Protocol):
    @property
    def columns(self) -> Any: ...


_Table: TypeAlias = _Frame | Sequence[Mapping[str, Any]]
Items: TypeAlias = Iterable[Item | Size] | Mapping[Any, Size] | _Table
Bins: TypeAlias = Bin | Amount | Iterable[Bin | Size] | Mapping[Any, Size] | _Table
Minimize: TypeAlias = Literal["cost", "material"]
Prefer: TypeAlias = Literal["offcuts", "patterns"]


class Options(TypedDict, total=False):
    """The keyword arguments of `Instance`."""

    size: str | Iterable[str] | None
    columns: Mapping[str, str] | None
    name: str | None
    dimensions: Iterable[str]
    units: str | Iterable[str]
    kerf: Amount
    trim: Amount
    max_items: int | None
    binary: bool
    conflicts: Iterable[Conflict]
    merge: bool
    partial: bool
    minimize: Minimize
    prefer: Prefer | None
    min_offcut: Amount | None


_RULES = tuple(name for name in Options.__annotations__ if name not in ("size", "columns"))


class Instance:
    """A packing job: put every piece of every item into bins at the least total cost.

    An instance is checked when it is made, and never changes; `replace` makes another. Its
    attributes hold plain numbers, which count in its `units`.

    Args:
        items: `Item` objects or sizes, a dict of names and sizes, an array with a row per item,
            or a table: a pandas or polars frame, or a list of dicts. A table's columns are
            recognised as those of a cut list are, and each row is one item.
        bins: The same with `Bin` objects or capacities; or one `Bin`, or one capacity.
        size: In tables, the column of each dimension.
        columns: In tables, the roles of other columns, such as `{"replicas": "demand"}`.
        name: A title for reports.
        dimensions: A name per dimension.
        units: The unit of plain numbers, per dimension, such as "mm".
        kerf: Lost between two pieces, in the first dimension.
        trim: Lost at each end of a bin, in the first dimension.
        max_items: The most pieces in a bin.
        binary: Whether a bin holds at most one piece of each item.
        conflicts: Pairs of items that never share a bin: positions, names or `Item` objects.
        merge: Whether identical items, and identical bin types, become one in the model.
        partial: Whether pieces may be left out. The best plan packs the most worth, and then
            costs least. A piece is worth its item's value, or else its size.
        minimize: With "material", a bin costs its capacity in the first dimension.
        prefer: What `solve` looks for among plans of the same cost: few long "offcuts", or the
            fewest different "patterns".
        min_offcut: The shortest leftover to keep. Shorter ones are scrap.

    Raises:
        InputError: If the job makes no sense, as when an item fits no bin.
        LimitError: If its numbers have too many digits.
    """

    _inner: _native.Instance
    _notices: tuple[str, ...] = ()
    # The files that it was read from, which no report or model may replace.
    _inputs: tuple[Path, ...] = ()

    def __init__(
        self,
        items: Items,
        bins: Bins,
        *,
        size: str | Iterable[str] | None = None,
        columns: Mapping[str, str] | None = None,
        name: str | None = None,
        dimensions: Iterable[str] = (),
        units: str | Iterable[str] = (),
        kerf: Amount = 0,
        trim: Amount = 0,
        max_items: int | None = None,
        binary: bool = False,
        conflicts: Iterable[Conflict] = (),
        merge: bool = False,
        partial: bool = False,
        minimize: Minimize = "cost",
        prefer: Prefer | None = None,
        min_offcut: Amount | None = None,
    ) -> None:
        rules: Json = {
            "name": name,
            "dimensions": _words(dimensions),
            "units": _words(units),
            "kerf": 0 if kerf is None else kerf,
            "trim": 0 if trim is None else trim,
            "max_items": max_items,
            "binary": bool(binary),
            "conflicts": conflicts,
            "merge": bool(merge),
            "partial": bool(partial),
            "minimize": minimize,
            "prefer": prefer,
            "min_offcut": min_offcut,
        }
        job = gather(items, bins, [] if size is None else _words(size), columns or {}, rules)
        self._inner = encode(job.items, job.bins, rules | job.rules)
        self._notices = tuple(map(with_keywords, job.notices))
        for warning in self.warnings:
            warn(warning)

    @classmethod
    def _of(
        cls, native: _native.Instance, inputs: Iterable[Path] = (), notices: Iterable[str] = ()
    ) -> "Instance":
        instance = cls.__new__(cls)
        instance._inner = native
        instance._inputs = tuple(path.absolute() for path in inputs)
        instance._notices = tuple(map(with_keywords, notices))
        return instance

    def solve(
        self,
        *,
        time_limit: float | None = 60,
        work_limit: float | None = None,
        threads: int | None = None,
        max_memory: float | str | None = None,
    ) -> Plan:
        """Finds the cheapest packing with the built-in solver.

        At a limit it returns the best packing so far, with a proved bound.

        Args:
            time_limit: In seconds.
            work_limit: In steps, of which a core does about a billion a second. Unlike a time
                limit, it gives the same plan on every machine.
            threads: By default, every core.
            max_memory: Bytes, or text such as "4GB". By default, 80% of what the machine allows.

        Raises:
            NoPackingError: If the instance is infeasible.
            LimitError: If a limit came before either a packing or that proof.
        """
        return Plan(self, self._inner.solve(limits(time_limit, work_limit, threads, max_memory)))

    def model(
        self,
        *,
        formulation: Literal["full", "simple", "patterns", "reflect", "assignment"] = "full",
        compression: Literal["none", "main", "full"] = "full",
        per_bin_graphs: bool = False,
        reduce: bool = False,
        prune: bool = False,
        start: bool = False,
        continuous: bool = False,
        time_limit: float | None = None,
        threads: int | None = None,
        max_memory: float | str | None = None,
    ) -> Model:
        """Builds the integer program. The default is VPSolver's arc-flow model.

        Args:
            formulation: The kind of program. "full" and "simple" are flows in a graph.
            compression: How far the graph is compressed.
            per_bin_graphs: Whether each bin type gets a graph of its own.
            reduce: Whether to make the graph smaller, keeping every pattern.
            prune: Whether to drop the arcs that no packing better than a known one can use. Leave
                it off if you add rows or change costs.
            start: Whether to find a solution for a solver to start from.
            continuous: Whether to make the linear relaxation.
            time_limit: In seconds.
            threads: By default, every core.
            max_memory: Bytes, or text such as "4GB". By default, 80% of what the machine allows.

        Raises:
            UsageError: If the options do not go together.
            LimitError: If the model is too large.
        """
        options = {
            "formulation": formulation,
            "compression": compression,
            "per_bin_graphs": bool(per_bin_graphs),
            "reduce": bool(reduce),
            "prune": bool(prune),
            "start": bool(start),
            "continuous": bool(continuous),
        }
        within = limits(time_limit, None, threads, max_memory)
        return Model(self, self._inner.compile(json.dumps(options), within))

    def replace(
        self, items: Items | None = None, bins: Bins | None = None, **changes: "Unpack[Options]"
    ) -> "Instance":
        """An instance like this one, but for the arguments given. Plain numbers are in `units`."""
        if items is not None and self.conflicts and "conflicts" not in changes:
            raise UsageError("the conflicts are between the old items; give `conflicts=` too")
        options = cast(Options, {name: getattr(self, name) for name in _RULES} | changes)
        other = Instance(
            self.items if items is None else items, self.bins if bins is None else bins, **options
        )
        # What the file said besides stays, as long as its items do.
        kept = {name: self._state.get(name) for name in ("warnings", "directives")}
        if items is not None or not any(kept.values()):
            return Instance._of(other._inner, self._inputs, other._notices)
        kept["warnings"] = self._state["warnings"] + other._state["warnings"]
        state = other._state | {name: value for name, value in kept.items() if value}
        return Instance._of(_native.Instance(json.dumps(state)), self._inputs, self._notices)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Writes a .toml, .vbp or .mvp file, with .gz if asked, unless that changes its meaning."""
        format = _native.ending(Path(path))
        text, _ = self._inner.text(format)
        _native.write(Path(path), format, text, [], force)

    def inspect(self) -> dict[str, Any]:
        """Sizes and simple lower bounds, as `arcpack inspect --format json` gives them."""
        facts: dict[str, Any] = json.loads(self._inner.inspect(limits()))
        return facts

    @cached_property
    def _state(self) -> Json:
        state: Json = json.loads(self._inner.json())
        return state

    @cached_property
    def _items(self) -> tuple[Item, ...]:
        return tuple(map(decode_item, self._state["items"]))

    @cached_property
    def _bins(self) -> tuple[Bin, ...]:
        return tuple(map(decode_bin, self._state["bins"]))

    @property
    def items(self) -> tuple[Item, ...]:
        """The items, in the order given."""
        return self._items

    @property
    def bins(self) -> tuple[Bin, ...]:
        """The bin types, in the order given."""
        return self._bins

    @property
    def name(self) -> str | None:
        """The title in reports."""
        return cast(str | None, self._state["name"])

    @property
    def dimensions(self) -> tuple[str, ...]:
        """A name per dimension, or none."""
        return tuple(self._state["dimensions"])

    @property
    def units(self) -> tuple[str, ...]:
        """Per dimension, the unit of the numbers here and in plans; none if all are plain."""
        return tuple(self._state["units"])

    @property
    def kerf(self) -> float | Decimal:
        """Lost between two pieces."""
        return lossless(self._state["kerf"])

    @property
    def trim(self) -> float | Decimal:
        """Lost at each end of a bin whose type has no trim of its own."""
        return lossless(self._state["trim"])

    @property
    def max_items(self) -> int | None:
        """The most pieces in a bin."""
        return cast(int | None, self._state["max_items"])

    @property
    def binary(self) -> bool:
        """Whether a bin holds at most one piece of each item."""
        return bool(self._state["binary"])

    @property
    def conflicts(self) -> tuple[tuple[int, int], ...]:
        """Pairs of positions in `items` that never share a bin."""
        return tuple((a, b) for a, b in self._state["conflicts"])

    @property
    def merge(self) -> bool:
        """Whether identical items, and identical bin types, become one in the model."""
        return bool(self._state["merge"])

    @property
    def partial(self) -> bool:
        """Whether pieces may be left out."""
        return bool(self._state["partial"])

    @property
    def minimize(self) -> Minimize:
        """What counts as the cost of a bin."""
        return cast(Minimize, self._state["minimize"])

    @property
    def prefer(self) -> Prefer | None:
        """What `solve` looks for among plans of the same cost."""
        return cast(Prefer | None, self._state["prefer"])

    @property
    def min_offcut(self) -> float | Decimal | None:
        """The shortest leftover to keep."""
        length = self._state["min_offcut"]
        return None if length is None else lossless(length)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about how a file or a table was read, each with the option that settles it."""
        return tuple(map(with_keywords, self._inner.warnings()))

    @property
    def notices(self) -> tuple[str, ...]:
        """How a file or a table was read: which columns were used, and what was assumed."""
        return self._notices

    def __eq__(self, other: object) -> bool:
        return self._state == other._state if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.items, self.bins))

    def __repr__(self) -> str:
        items, bins = len(self._state["items"]), len(self._state["bins"])
        title = "" if self.name is None else f" {self.name!r}"
        return f"<Instance{title}: items={items}, bin types={bins}>"


def _words(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else [str(word) for word in given]
