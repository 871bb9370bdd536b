"""A packing in one call."""

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar, overload

from ._errors import InputError
from ._instance import Bins, Instance, Items
from ._numbers import Size, vector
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
    elif bins is None:
        raise TypeError("solve() needs bins: a capacity, a Bin, or a list or table of them")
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
    if hasattr(items, "columns"):
        raise TypeError("pack() takes a list or a dict; solve() takes a data frame")
    objects = list(items.values() if isinstance(items, Mapping) else items)
    sizes = [vector(each if key is None else key(each)) for each in objects]
    labels = list(items) if isinstance(items, Mapping) else objects
    plan = _instance(sizes, capacity, labels).solve(
        time_limit=time_limit, work_limit=_PACK_WORK if time_limit is None else None
    )
    places = iter(plan.assignment)
    bins: dict[int | None, list[int]] = {}
    for at, size in enumerate(sizes):
        bins.setdefault(0 if _is_empty(size) else next(places), []).append(at)
    if isinstance(items, Mapping):
        return [{labels[at]: objects[at] for at in bin} for bin in bins.values()]
    return [[objects[at] for at in bin] for bin in bins.values()]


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
