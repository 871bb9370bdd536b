"""A packing in one call."""

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar, overload

from ._errors import InputError
from ._instance import Bins, Instance, Items
from ._numbers import Amount, Size, vector
from ._parts import Bin, Item
from ._plan import Plan

_T = TypeVar("_T")
_K = TypeVar("_K")

# About a second. Work, unlike time, gives the same bins on every machine.
_PACK_WORK = 1_000_000_000


def solve(
    items: Items | Instance,
    bins: Bins | None = None,
    *,
    time_limit: float | None = 60,
    work_limit: float | None = None,
    threads: int | None = None,
    max_memory: float | str | None = None,
    **options: Any,
) -> Plan:
    """Finds the cheapest packing: `Instance(items, bins, **options).solve(...)` in one call.

    `items` may also be an instance, which the other arguments then change.

    >>> plan = solve([Item(1980, demand=8, name="post")], [Bin(6000, cost=38.9)], kerf=3)
    >>> plan.status, plan.objective
    ('optimal', 116.7)
    """
    if isinstance(items, Instance):
        instance = items.replace(None, bins, **options) if options or bins is not None else items
    else:
        instance = Instance(items, bins, **options)
    return instance.solve(
        time_limit=time_limit, work_limit=work_limit, threads=threads, max_memory=max_memory
    )


@overload
def pack(  # type: ignore[overload-overlap]
    items: Mapping[_K, _T],
    capacity: Size,
    *,
    key: Callable[[_T], Size] | None = None,
    time_limit: float | None = None,
) -> list[dict[_K, _T]]: ...
@overload
def pack(
    items: Iterable[_T],
    capacity: Size,
    *,
    key: Callable[[_T], Size] | None = None,
    time_limit: float | None = None,
) -> list[list[_T]]: ...
def pack(
    items: Iterable[Any],
    capacity: Size,
    *,
    key: Callable[[Any], Size] | None = None,
    time_limit: float | None = None,
) -> list[Any]:
    """Splits your own objects into the fewest bins. A dict gives dicts, and all else lists.

    Objects keep their order within a bin, and bins are in the order of their first objects.

    >>> pack([44, 24, 22, 16], 60)
    [[44, 16], [24, 22]]
    >>> pack({"a": 6, "b": 7, "c": 4}, 10)
    [{'a': 6, 'c': 4}, {'b': 7}]

    Args:
        items: Sizes, or any objects with `key`. Of a dict, its values count.
        capacity: An amount, or one per dimension.
        key: Gives the size of an object.
        time_limit: The seconds to search for. By default the search ends after about a second's
            work, with the same result on every machine. `solve` tells whether that is optimal.

    Raises:
        InputError: If an object is larger than a bin.
    """
    things = _Things("pack", items, key)
    places = iter(_assignment(_instance(things.sizes, capacity, things.labels), time_limit))
    return things.in_bins(0 if _is_empty(size) else next(places) for size in things.sizes)


@overload
def balance(  # type: ignore[overload-overlap]
    things: Mapping[_K, _T],
    n: int,
    *,
    key: Callable[[_T], Amount] | None = None,
    time_limit: float | None = None,
) -> list[dict[_K, _T]]: ...
@overload
def balance(
    things: Iterable[_T],
    n: int,
    *,
    key: Callable[[_T], Amount] | None = None,
    time_limit: float | None = None,
) -> list[list[_T]]: ...
def balance(
    things: Iterable[Any],
    n: int,
    *,
    key: Callable[[Any], Amount] | None = None,
    time_limit: float | None = None,
) -> list[Any]:
    """Splits your own objects into exactly `n` bins, with the largest sum as small as it can be.

    The other sums are kept even, and a bin is empty only if there are fewer objects than bins. A
    dict gives dicts, and all else lists, in the same order as from `pack`.

    >>> balance([5, 4, 3, 3, 3], 2)
    [[5, 4], [3, 3, 3]]
    >>> balance({"login": "1m30s", "search": "50s", "export": "0:40"}, 2)
    [{'login': '1m30s'}, {'search': '50s', 'export': '0:40'}]

    Args:
        things: Amounts, or any objects with `key`. Of a dict, its values count.
        n: The number of bins.
        key: Gives the amount of an object: a number, a timedelta, or text such as "1m30s".
        time_limit: The seconds to search for. By default the search ends after about a second's
            work, with the same result on every machine. `solve` tells whether that is optimal.
    """
    given = _Things("balance", things, key)
    job = Instance([Item(size) for size in given.sizes], balance=n)
    return given.in_bins(_assignment(job, time_limit), job.balance)


class _Things:
    """The caller's objects, with their sizes."""

    def __init__(
        self, caller: str, given: Iterable[Any], key: Callable[[Any], Size] | None
    ) -> None:
        if hasattr(given, "columns"):
            raise TypeError(f"{caller}() takes a list or a dict; solve() takes a data frame")
        self._is_dict = isinstance(given, Mapping)
        self._objects = list(given.values() if isinstance(given, Mapping) else given)
        self.labels = list(given) if self._is_dict else self._objects
        self.sizes = [vector(each if key is None else key(each)) for each in self._objects]

    def in_bins(self, places: Iterable[int | None], least: int = 0) -> list[Any]:
        """The objects by their `places`, and then empty bins up to `least`."""
        filled: dict[int | None, list[int]] = {}
        for at, place in enumerate(places):
            filled.setdefault(place, []).append(at)
        bins = [*filled.values()] + [[]] * (least - len(filled))
        if self._is_dict:
            return [{self.labels[at]: self._objects[at] for at in bin} for bin in bins]
        return [[self._objects[at] for at in bin] for bin in bins]


def _assignment(job: Instance, time_limit: float | None) -> list[int | None]:
    work_limit = _PACK_WORK if time_limit is None else None
    return job.solve(time_limit=time_limit, work_limit=work_limit).assignment


def _instance(sizes: Sequence[Sequence[Any]], capacity: Size, labels: Sequence[object]) -> Instance:
    """The job. An object of size 0 needs no room, so it is an item that is not in demand."""
    bin = Bin(capacity)
    items = [Item(bin.capacity, 0) if _is_empty(size) else Item(size) for size in sizes]
    try:
        return Instance(items, bin)
    except InputError:
        # Names are costly, so only an error gets them.
        names = map(reprlib.repr, labels)
        named = [Item(it.size, it.demand, name=name) for it, name in zip(items, names, strict=True)]
    try:
        return Instance(named, bin)
    except InputError as error:
        # The remedies that follow the cause are options of `solve`.
        raise InputError(str(error).partition("\n")[0]) from None


def _is_empty(size: Sequence[Any]) -> bool:
    return bool(size) and all(amount == 0 for amount in size)
