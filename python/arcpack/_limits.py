"""The limits that every long call takes."""

import math
from typing import NamedTuple, SupportsFloat

from . import _native
from ._errors import UsageError


class Limits(NamedTuple):
    """What the extension module makes its `Control` from."""

    seconds: float | None
    work: int | None
    threads: int | None
    memory: int | None


def limits(
    time_limit: float | None = None,
    work_limit: float | None = None,
    threads: int | None = None,
    max_memory: float | str | None = None,
) -> Limits:
    """Checks a caller's limits. None and infinity are no limit, or for memory the default."""
    if isinstance(max_memory, str):
        max_memory = _native.parse_memory(max_memory)
    return Limits(
        _positive("time_limit", time_limit),
        _count("work_limit", work_limit),
        _count("threads", threads),
        _count("max_memory", max_memory),
    )


def _positive(name: str, limit: float | None) -> float | None:
    if limit is None or limit == math.inf:
        return None
    if isinstance(limit, bool) or not isinstance(limit, SupportsFloat):
        raise TypeError(f"`{name}=` takes a number or None, not {type(limit).__name__}")
    if not limit > 0:
        raise UsageError(f"{name} must be positive or None, not {limit}")
    return float(limit)


def _count(name: str, limit: float | None) -> int | None:
    number = _positive(name, limit)
    return None if number is None else min(math.ceil(number), 2**63)
