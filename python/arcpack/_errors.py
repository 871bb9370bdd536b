"""Exceptions by kind, and the warning."""

import json
import sys
import warnings
from types import FrameType
from typing import Any


class Error(Exception):
    """The base of arcpack's exceptions. A file that cannot be opened raises `OSError`."""

    line: int | None = None
    """The line at fault in an input file, counted from 1."""

    questions: tuple[dict[str, Any], ...] = ()
    """The doubts that stopped the reading. Each has a `message` and `choices`, the likeliest first."""


class InputError(Error, ValueError):
    """An instance, a mapping file or a solution is malformed or makes no sense."""


class UsageError(Error, ValueError):
    """An option has a wrong value, or options do not go together."""


class NoPackingError(Error):
    """The instance is infeasible, or a solver's values are no valid packing."""


class LimitError(Error):
    """A limit on time, work, memory or size was reached before there was a result."""


class ArcpackWarning(UserWarning):
    """A doubt that could change the plan, such as what a column means, under `strict=False`."""


_KINDS: dict[str, type[Error]] = {
    "input": InputError,
    "usage": UsageError,
    "no_packing": NoPackingError,
    "limit": LimitError,
}

# Tracebacks then name each where users find it.
for _kind in (Error, ArcpackWarning, *_KINDS.values()):
    _kind.__module__ = "arcpack"


def from_library(kind: str, text: str, line: int | None, questions: str) -> Error:
    """The exception for one of the library's errors. The extension module calls this."""
    error = _KINDS.get(kind, Error)(text)
    error.line, error.questions = line, tuple(json.loads(questions))
    return error


def warn(text: str) -> None:
    """Issues a warning at the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "arcpack":
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ArcpackWarning, stacklevel=level)
