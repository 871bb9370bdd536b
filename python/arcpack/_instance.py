"""A packing job: its items, its bins and its rules."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar, cast

from . import _native
from ._block import Block
from ._encode import Conflict, Json, decode_bin, decode_item, encode
from ._errors import UsageError, warn
from ._gather import gather, with_demands
from ._given import checked_packing
from ._interrupt import raise_with
from ._limits import limits
from ._model import Model
from ._numbers import Amount, Size, lossless
from ._options import MODEL, OF_TABLES, READING, RULES, Option, checked, settings, taking
from ._parts import Bin, Item
from ._plan import Plan
from ._relaxation import Relaxation

_T = TypeVar("_T")


class _Frame(Protocol):
    @property
    def columns(self) -> Any: ...


_Table: TypeAlias = _Frame | Sequence[Mapping[str, Any]]
Items: TypeAlias = Iterable[Item | Size] | Mapping[Any, Size] | _Table
Bins: TypeAlias = Bin | Amount | Iterable[Bin | Size] | Mapping[Any, Size] | _Table

# The arguments that describe the job and are no options of the library.
_OWN = ("name", "dimensions", "units", "conflicts")
_STRICT = next(option for option in READING if option.name == "strict")
_OPTIONS = (*RULES, _STRICT, *OF_TABLES)


class Instance:
    """A packing job: put every piece of every item into bins at the least total cost.

    An instance is checked when it is made, and never changes; `replace` makes another. Its
    attributes hold plain numbers, which count in its `units`.

    Args:
        items: `Item` objects or sizes, a dict of names and sizes, an array with a row per item,
            or a table: a pandas or polars frame, or a list of dicts. A table's columns are
            recognised as those of a cut list are, and each row is one item.
        bins: The same with `Bin` objects or capacities; or one `Bin`, or one capacity.
            Text such as "2440x1220" is a sheet, and implies `layout="sheets"`.
            With `balance=` there need be none.
        demands: Per item, its number of pieces, as a list, an array or a series.
        size: In tables, the column of each dimension.
        columns: In tables, the roles of other columns, such as `{"replicas": "demand"}`.
        name: A title for reports.
        dimensions: A name per dimension.
        units: The unit of plain numbers, per dimension, such as "mm".
        conflicts: Pairs of items that never share a bin: positions, names or `Item` objects.
        **options: `kerf`, `trim`, `max_items` and the others that `__init__` lists. Those that
            are part of the job are attributes too.

    Raises:
        InputError: If the job makes no sense, as when an item fits no bin.
        LimitError: If its numbers have too many digits.
    """

    _inner: _native.Instance
    _notices: tuple[str, ...] = ()
    # The files that it was read from, which no report or model may replace.
    _inputs: tuple[Path, ...] = ()

    @taking(*_OPTIONS)
    def __init__(
        self,
        items: Items,
        bins: Bins | None = None,
        *,
        demands: Iterable[float] | None = None,
        size: str | Iterable[str] | None = None,
        columns: Mapping[str, str] | None = None,
        name: str | None = None,
        dimensions: Iterable[str] = (),
        units: str | Iterable[str] = (),
        conflicts: Iterable[Conflict] = (),
        **options: Any,
    ) -> None:
        """Checks the job. A doubt about a table raises `InputError`, unless `strict=False`."""
        given = checked(options, _OPTIONS)
        rules: Json = {
            "name": _typed("name", name, str),
            "dimensions": _words(dimensions),
            "units": _words(units),
            "conflicts": conflicts,
        }
        rules |= {rule.name: given.get(rule, _attribute(rule, rule.default)) for rule in RULES}
        # Unless it is given, the layout is what the sizes or the tables show.
        rules["layout"] = options.get("layout")
        if bins is None and rules["balance"] is None:
            raise TypeError("a job needs bins: a capacity, a Bin, or a list or table of them")
        bins = Bin() if bins is None else bins
        sizes, roles = [] if size is None else _words(size), _typed("columns", columns, Mapping)
        reading = settings({it: value for it, value in given.items() if it in OF_TABLES})
        job = gather(items, bins, sizes, roles or {}, rules, reading)
        wanted = job.items if demands is None else with_demands(job.items, demands)
        rules |= job.rules
        self._inner = encode(wanted, job.bins, rules | {"layout": rules["layout"] or "vectors"})
        self._notices = tuple(job.notices)
        if given.get(_STRICT, True):
            self._inner.ensure_no_doubt()
        for warning in self.warnings:
            warn(warning)

    @classmethod
    def _of(
        cls, native: _native.Instance, inputs: Iterable[Path] = (), notices: Iterable[str] = ()
    ) -> "Instance":
        instance = cls.__new__(cls)
        instance._inner = native
        instance._inputs = tuple(path.absolute() for path in inputs)
        instance._notices = tuple(notices)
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

        At a limit it returns the best packing so far, with a proved bound. After Ctrl-C,
        `interrupted_plan` gives that.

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
        found = self._inner.solve(limits(time_limit, work_limit, threads, max_memory))
        if found[1] is None:
            return Plan(self, found[0])
        raise_with(found[1], None if found[0] is None else Plan(self, found[0]))

    def relax(
        self,
        *,
        time_limit: float | None = 60,
        work_limit: float | None = None,
        max_memory: float | str | None = None,
    ) -> Relaxation:
        """Solves the linear relaxation over all patterns, with no graph.

        At a limit it warns, and returns a proved bound. The limits are as for `solve`.

        Raises:
            NoPackingError: If the relaxation is infeasible.
            UsageError: If the job is partial.
        """
        within = limits(time_limit, work_limit, None, max_memory)
        relaxation = Relaxation(self, self._inner.relax(within))
        if relaxation.stopped:
            warn(f"{relaxation.stopped}, so this is only a bound on the relaxation")
        return relaxation

    @taking(*MODEL)
    def model(
        self,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        max_memory: float | str | None = None,
        **options: Any,
    ) -> Model:
        """Builds the integer program. The default is VPSolver's arc-flow model.

        Leave out `prune` if you add rows, and `reduce` too if you change costs. `start` may also
        be a packing of your own, in any form that `Model.encode` takes; give a file as a `Path`.

        Args:
            time_limit: In seconds.
            threads: By default, every core.
            max_memory: Bytes, or text such as "4GB". By default, 80% of what the machine allows.

        Raises:
            UsageError: If the options do not go together.
            LimitError: If the model is too large.
        """
        within = limits(time_limit, None, threads, max_memory)
        given = options.get("start")
        is_own = isinstance(given, Plan | os.PathLike | Iterable) and not isinstance(given, str)
        start = checked_packing(self, options.pop("start")) if is_own else None
        return Model(self, self._inner.compile(settings(checked(options, MODEL)), start, within))

    def block(
        self,
        reduce: bool = False,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        max_memory: float | str | None = None,
    ) -> Block:
        """Builds the flow model with no demand rows and no objective, for a model of your own.

        An item's demand, or its `max_demand`, is then only the most pieces that one bin holds.

        Args:
            reduce: Make the graph smaller. Every pattern and every option stays.
            time_limit: In seconds.
            threads: By default, every core.
            max_memory: Bytes, or text such as "4GB". By default, 80% of what the machine allows.

        Raises:
            LimitError: If the graph is too large.
        """
        return Block(self, self._inner.block(reduce, limits(time_limit, None, threads, max_memory)))

    def replace(
        self, items: Items | None = None, bins: Bins | None = None, **changes: Any
    ) -> "Instance":
        """An instance like this one, but for the arguments given. Plain numbers are in `units`."""
        if items is not None and self.conflicts and "conflicts" not in changes:
            raise UsageError("the conflicts are between the old items; give `conflicts=` too")
        options = {name: getattr(self, name) for name in (*_OWN, *(it.name for it in RULES))}
        options |= changes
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
    def conflicts(self) -> tuple[tuple[int, int], ...]:
        """Pairs of positions in `items` that never share a bin."""
        return tuple((a, b) for a, b in self._state["conflicts"])

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about how a file or a table was read, each with the option that settles it."""
        return tuple(self._inner.warnings())

    @property
    def notices(self) -> tuple[str, ...]:
        """How a file or a table was read: which columns were used, and what was assumed."""
        return self._notices

    if TYPE_CHECKING:

        def __getattr__(self, rule: str) -> Any:
            """The library's rules, such as `kerf`, are properties that are added below."""

    def __eq__(self, other: object) -> bool:
        return self._state == other._state if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.items, self.bins))

    def __repr__(self) -> str:
        items, bins = len(self._state["items"]), len(self._state["bins"])
        title = "" if self.name is None else f" {self.name!r}"
        return f"<Instance{title}: items={items}, bin types={bins}>"


def _attribute(rule: Option, value: Any) -> Any:
    """A rule's value in the library's JSON, as Python has it."""
    return lossless(value) if rule.type == "length" and value is not None else value


def _property(rule: Option) -> property:
    def get(instance: Instance) -> Any:
        return _attribute(rule, instance._state.get(rule.name, rule.default))

    return property(get, doc=f"{rule.help}.")


for _rule in RULES:
    setattr(Instance, _rule.name, _property(_rule))


def _typed(name: str, value: _T, expected: type) -> _T:
    if value is None or isinstance(value, expected):
        return value
    raise TypeError(f"`{name}=` takes a {expected.__name__}, not {type(value).__name__}")


def _words(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else [str(word) for word in given]
