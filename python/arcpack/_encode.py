"""Items, bins and rules as the library's instance, and back.

The library counts each dimension, and the costs, in whole multiples of their finest decimal place,
within 63 bits. Floats with 17 digits and different magnitudes would not fit, so they are rounded as
far as that needs. Other numbers are exact, or refused.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._errors import InputError, LimitError
from ._numbers import (
    Amount,
    FromFloat,
    Grid,
    Size,
    exact,
    lossless,
    text,
    vector,
    whole,
)
from ._options import LENGTHS
from ._parts import Bin, Item, sizes_of

Json: TypeAlias = dict[str, Any]
Conflict: TypeAlias = Iterable[int | str | Item]
_T = TypeVar("_T")
_U = TypeVar("_U")

# The sum of two such numbers, a capacity and the kerf, fits in 63 bits.
_SIZE_DIGITS = 18
# The library's limit for the sides of a sheet, whose areas it keeps exact.
_SIDE_DIGITS = 12
# Loads to balance are sums of all the sizes, which floats hold to about so many digits.
_LOAD_DIGITS = 13
# Tried in turn. A partial job's objective holds products of worths and costs, so it may need few.
_MONEY_DIGITS = (15, 12, 9, 6)


def encode(items: Sequence[Item], bins: Sequence[Bin], rules: Json) -> _native.Instance:
    """The checked instance. `rules` are its other fields, with lengths and conflicts as given."""
    if not bins:
        raise InputError("the instance has no bins")
    of_items = _each("items", _item, items)
    of_bins = _each("bins", _bin, bins)
    state = rules | {"items": of_items, "bins": of_bins}
    state["conflicts"] = _each("conflicts", _Finder(items).pair, rules["conflicts"])
    declared: str = next(iter(rules["units"]), "")
    _count_dimensions(state)

    digits = iter(_MONEY_DIGITS)
    while True:
        try:
            instance = _native.Instance(json.dumps(state, default=text))
            instance.check()
        except LimitError:
            if not any(_round_money(state, fewer) for fewer in digits):
                raise
        else:
            return instance.settle_units(declared)


def _each(name: str, convert: Callable[[_T], _U], parts: Iterable[_T]) -> list[_U]:
    """Converts the parts of an argument. An error says which was at fault."""
    converted: list[_U] = []
    try:
        for part in parts:
            converted.append(convert(part))
    except (InputError, TypeError) as error:
        raise type(error)(f"{name}[{len(converted)}]: {error}") from None
    return converted


def _item(item: Item) -> Json:
    return {
        "name": _label(item.name),
        "options": [_amounts(size) for size in sizes_of(item)],
        "demand": whole(item.demand),
        "group": _label(item.group),
        "max_demand": None if item.max_demand is None else whole(item.max_demand),
        "value": None if item.value is None else exact(item.value),
        "bins": None if item.bins is None else [_label(name) for name in item.bins],
        "class": _label(item.class_),
        "rotate": bool(item.rotate),
        "banding": _label(item.banding),
    }


def _bin(bin: Bin) -> Json:
    return {
        "name": _label(bin.name),
        "capacity": _amounts(bin.capacity),
        "cost": exact(bin.cost),
        "quantity": None if bin.quantity is None else whole(bin.quantity),
        "group": _label(bin.group),
        "trim": None if bin.trim is None else _amount(bin.trim),
        "used": [] if bin.used is None else _amounts(bin.used),
        "min_load": [] if bin.min_load is None else _amounts(bin.min_load),
    }


def _label(name: object) -> str | None:
    # A file name that is not UTF-8 holds surrogates, which the library's strings cannot.
    return None if name is None else str(name).encode(errors="replace").decode()


def _amount(amount: Amount) -> Decimal | str:
    """Text stays as it is until the unit of its dimension is known."""
    if isinstance(amount, timedelta):
        return f"{amount // timedelta(microseconds=1)} us"
    return amount if isinstance(amount, str) else exact(amount)


def _amounts(size: Size) -> list[Decimal | str]:
    return [_amount(amount) for amount in vector(size)]


class _Finder:
    """Finds the item that a conflict means: by its position, by its name, or as that object."""

    def __init__(self, items: Sequence[Item]) -> None:
        self._items = items
        self._places: dict[int | str | None, list[int]] = {}

    def pair(self, conflict: Conflict) -> list[int]:
        pair = [] if isinstance(conflict, str) else list(conflict)
        if len(pair) != 2:
            raise InputError(f"expected a pair of items, not {conflict!r}")
        return [self._find(item) for item in pair]

    def _find(self, item: int | str | Item) -> int:
        if not isinstance(item, str | Item):
            return whole(item)
        if not self._places:
            for at, each in enumerate(self._items):
                self._places.setdefault(id(each), []).append(at)
                self._places.setdefault(_label(each.name), []).append(at)
        places = self._places.get(item if isinstance(item, str) else id(item), [])
        if len(places) != 1:
            raise InputError(f"{item!r} must be one of the items, but is {len(places)} of them")
        return places[0]


@dataclass
class _Slots:
    """Amounts in the state that are replaced together: each is `holder[key]`."""

    places: list[tuple[Any, int | str]]

    def read(self) -> list[Any]:
        return [holder[key] for holder, key in self.places]

    def write(self, values: Iterable[Decimal]) -> None:
        for (holder, key), value in zip(self.places, values, strict=True):
            holder[key] = value

    def round(self, grid: Grid, rounding: str) -> bool:
        """Rounds the floats among them, and says whether any changed."""
        values = self.read()
        rounded = [grid.round(value, rounding) for value in values]
        self.write(rounded)
        return rounded != values


def _count_dimensions(state: Json) -> None:
    """Makes every length a decimal in the unit of its dimension, on a grid that the library holds.

    Floats are rounded towards the safe side: a bin that holds them holds the unrounded ones too,
    and one that they cover is covered by those.
    """
    options = [size for item in state["items"] for size in item["options"]]
    capacities = [bin["capacity"] for bin in state["bins"]]
    lengths = [(state, name) for name in LENGTHS] + [(bin, "trim") for bin in state["bins"]]
    for name in LENGTHS:
        try:
            state[name] = None if state[name] is None else _amount(state[name])
        except (InputError, TypeError) as error:
            raise type(error)(f"{name}: {error}") from None
    count = max(map(len, options + capacities))
    names = state["dimensions"] + [None] * count
    units = state["units"] + [""] * (count - len(state["units"]))
    is_sheets = state["layout"] == "sheets"
    if is_sheets and len(set(filter(None, units))) > 1:
        raise InputError("the sides of a sheet must count one unit of length")
    # The sides of a sheet have one unit, so they are counted together.
    for alike in [range(count)] if is_sheets else [range(d, d + 1) for d in range(count)]:
        d = alike[0]
        # The library refuses vectors of different lengths, and names them.
        sizes = _Slots([(size, at) for size in options for at in alike if at < len(size)])
        rooms = _Slots([(room, at) for room in capacities for at in alike if at < len(room)])
        losses = _Slots([(of, key) for of, key in lengths if d == 0 and of[key] is not None])
        loads = (bin[key] for bin in state["bins"] for key in ("used", "min_load"))
        losses.places += [(load, d) for load in loads if d < len(load)]
        declared = max(units[at] for at in alike)
        unit = _convert(names[d], declared, sizes, _Slots(rooms.places + losses.places))
        units[d : alike.stop] = [unit] * len(alike)
        values = sizes.read() + rooms.read() + losses.read()
        if any(isinstance(value, FromFloat) for value in values):
            grid = Grid(values, _SIDE_DIGITS if is_sheets else _SIZE_DIGITS)
            grid = grid if state["balance"] is None else _load_grid(state, d)
            up, down = ROUND_CEILING, ROUND_FLOOR
            sizes.round(grid, down if state["cover"] else up)
            rooms.round(grid, up if state["cover"] else down)
            losses.round(grid, down if state["cover"] else up)
    state["units"] = units if any(units) else []


def _load_grid(state: Json, d: int) -> Grid:
    """The grid on which any load of a balanced job fits."""
    sizes = (size * it["demand"] for it in state["items"] for size in it["options"][0][d : d + 1])
    used = (amount for bin in state["bins"] for amount in bin["used"])
    return Grid([sum(sizes, Decimal(0)), *used], _LOAD_DIGITS)


def _convert(dimension: str | None, declared: str, sizes: _Slots, others: _Slots) -> str:
    """Reads the texts among one dimension's amounts, and returns the unit that all now count in."""
    both = _Slots(sizes.places + others.places)
    amounts = both.read()
    if not any(isinstance(amount, str) for amount in amounts):
        return declared
    texts = [amount if isinstance(amount, str) else text(amount) for amount in amounts]
    split = len(sizes.places)
    unit, counted = _native.count_in_one_unit(dimension, declared, texts[:split], texts[split:])
    both.write(
        FromFloat(number) if isinstance(amount, FromFloat) else Decimal(number)
        for amount, number in zip(amounts, counted, strict=True)
    )
    return unit


def _round_money(state: Json, digits: int) -> bool:
    """Rounds the floats among the costs and the worths, and says whether any changed."""
    for item in state["items"] if state["partial"] and state["layout"] != "sheets" else ():
        size = item["options"][0][0]
        # Its worth is its size, which must stay as it is. A value would also pay for extras.
        if item["value"] is None and item["max_demand"] is None and isinstance(size, FromFloat):
            item["value"] = size
    costs = _Slots([(bin, "cost") for bin in state["bins"]])
    values = _Slots([(item, "value") for item in state["items"] if item["value"] is not None])
    changed = [each.round(Grid(each.read(), digits), ROUND_HALF_EVEN) for each in (costs, values)]
    return any(changed)


def decode_item(item: Json) -> Item:
    """An item of the library's instance, with plain numbers."""
    sizes = [_size(option) for option in item["options"]]
    return Item(
        sizes[0] if len(sizes) == 1 else None,
        item["demand"],
        name=item["name"],
        options=None if len(sizes) == 1 else sizes,
        group=item["group"],
        max_demand=item["max_demand"],
        value=item["value"] and lossless(item["value"]),
        bins=item.get("bins"),
        class_=item.get("class"),
        rotate=item.get("rotate", True),
        banding=item.get("banding"),
    )


def decode_bin(bin: Json) -> Bin:
    """A bin type of the library's instance, with plain numbers."""
    return Bin(
        _size(bin["capacity"]),
        lossless(bin["cost"]),
        bin["quantity"],
        name=bin["name"],
        group=bin["group"],
        trim=bin["trim"] and lossless(bin["trim"]),
        used=_size(bin["used"]) if "used" in bin else None,
        min_load=_size(bin["min_load"]) if "min_load" in bin else None,
    )


def _size(numbers: list[str]) -> Size:
    return lossless(numbers[0]) if len(numbers) == 1 else tuple(map(lossless, numbers))
