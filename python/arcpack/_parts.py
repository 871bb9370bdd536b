"""Items and bin types."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, fields

from ._numbers import Amount, Size, is_amount, vector


@dataclass(frozen=True, slots=True, repr=False)
class Item:
    """Something to pack, `demand` times.

    Attributes:
        size: An amount, or one per dimension.
        demand: The number of pieces.
        name: Its name in reports.
        options: In place of `size`, the sizes from which each piece may take one.
        group: Its material, section or the like. A bin holds pieces of one group.
        max_demand: The most pieces that may be made, if that is more than the demand.
        value: What each piece beyond the demand earns, and a piece's worth in a partial job.
        bins: The names of the only bin types that may hold it.
        class_: What counts towards the instance's `max_classes`.
        rotate: On a sheet, whether a piece may turn. False keeps its length along the sheet's.
        banding: On a sheet, which of its edges are banded, in any words. It goes on the labels.
    """

    size: Size | None = None
    demand: int = 1
    _: KW_ONLY
    name: str | None = None
    options: Iterable[Size] | None = None
    group: str | None = None
    max_demand: int | None = None
    value: Amount | None = None
    bins: Iterable[str] | None = None
    class_: str | int | None = None
    rotate: bool = True
    banding: str | None = None

    def __post_init__(self) -> None:
        if type(self.rotate).__name__ not in ("bool", "bool_"):  # numpy's too
            raise TypeError(f"`rotate=` takes True or False, not {type(self.rotate).__name__}")
        if self.bins is not None:
            names = (self.bins,) if isinstance(self.bins, str) else tuple(self.bins)
            object.__setattr__(self, "bins", names)
        if self.size is not None and self.options is None:
            object.__setattr__(self, "size", _frozen(self.size))
        elif self.size is None and self.options is not None and not is_amount(self.options):
            object.__setattr__(self, "options", tuple(map(_frozen, self.options)))
        else:
            raise TypeError("an Item takes either a size or a list of options")

    def __repr__(self) -> str:
        return _without_defaults(self)


@dataclass(frozen=True, slots=True, repr=False)
class Bin:
    """A type of bin.

    Attributes:
        capacity: An amount, or one per dimension. With `balance=` there need be none.
        cost: The cost of using one. Only a type with a quantity may have a negative cost.
        quantity: How many there are; None is unlimited.
        name: Its name in reports.
        group: The only group whose pieces it takes. Without one it serves any group.
        trim: What it loses at each end, in place of the instance's trim.
        used: The room that is taken already in each such bin: an amount, or one per dimension.
        min_load: The least that a bin holds if it is opened, with what is used: the same.
    """

    capacity: Size = ()
    cost: Amount = 1
    quantity: int | None = None
    _: KW_ONLY
    name: str | None = None
    group: str | None = None
    trim: Amount | None = None
    used: Size | None = None
    min_load: Size | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacity", _frozen(self.capacity))
        for name in ("used", "min_load"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _frozen(getattr(self, name)))

    def __repr__(self) -> str:
        return _without_defaults(self)


def sizes_of(item: Item) -> Iterable[Size]:
    """The sizes that a piece may take: its options, or its one size."""
    return item.options or () if item.size is None else (item.size,)


def _frozen(size: Size) -> Size:
    return size if is_amount(size) else vector(size)


def _without_defaults(part: Item | Bin) -> str:
    given = ((field, getattr(part, field.name)) for field in fields(part))
    shown = (f"{field.name}={value!r}" for field, value in given if value != field.default)
    return f"{type(part).__name__}({', '.join(shown)})"
