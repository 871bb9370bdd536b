"""The library's options as keyword arguments. No other module names one, so none can be missed."""

import inspect
import json
import numbers
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._numbers import as_option, vector, whole

Settings: TypeAlias = list[tuple[str, str]]
"""Options by the library's names, with their values as text."""

_F = TypeVar("_F", bound=Callable[..., Any])


def _is_amount(value: object) -> bool:
    return isinstance(value, numbers.Real | Decimal | str) and not isinstance(value, bool)


# For each type of option: what it takes in words, and the test of a value.
_TYPES: dict[str, tuple[str, Callable[[Any], bool]]] = {
    # Numpy's bool is no subclass of Python's.
    "switch": ("True or False", lambda it: type(it).__name__ in ("bool", "bool_")),
    "count": ("a whole number", lambda it: _is_amount(it) and not isinstance(it, str)),
    "length": ('a number, or text such as "3 mm"', _is_amount),
    "amounts": ("an amount, or one per dimension", lambda it: all(map(_is_amount, vector(it)))),
    "word": ("a string", lambda it: isinstance(it, str)),
    "text": ("a string", lambda it: isinstance(it, str)),
    "pairs": ("a dict", lambda it: isinstance(it, Mapping)),
}


@dataclass(frozen=True, eq=False)
class Option:
    """One option, as the library declares it."""

    name: str
    type: str
    purpose: str
    label: str
    help: str
    default: Any
    of: Any = None

    @property
    def keyword(self) -> str:
        """Pairs are given as one dict, so their keyword is a plural."""
        return f"{self.name}s" if self.type == "pairs" else self.name

    def checked(self, value: Any) -> Any:
        """The value, with a switch as a bool and a count as an int."""
        expected, is_right = _TYPES[self.type]
        if not is_right(value):
            raise TypeError(f"`{self.keyword}=` takes {expected}, not {type(value).__name__}")
        if self.type == "switch":
            return bool(value)
        return whole(value) if self.type == "count" else value

    def texts(self, value: Any) -> list[str]:
        """A checked value as the library's `set` takes it."""
        if self.type == "pairs":
            return [f"{key}={choice}" for key, choice in value.items()]
        if self.type in ("length", "amounts"):
            return [as_option(value)]
        return [value if isinstance(value, str) else json.dumps(value)]


def _declared(group: str) -> tuple[Option, ...]:
    declarations = json.loads(_native.declarations())[group]
    # A file may be a path, bytes or an open file, so `read` takes it as an argument of its own.
    return tuple(Option(**each) for each in declarations if each["type"] != "file")


# The options that are part of an instance, those of reading it, and those of its model.
RULES, READING, MODEL = map(_declared, ("rules", "reading", "model"))
# Those of reading that say something about a table.
OF_TABLES = tuple(it for it in READING if it.purpose == "list" and it.type in ("word", "text"))
# The lengths that an instance has besides those of its items and bins.
LENGTHS = tuple(rule.name for rule in RULES if rule.type == "length")


def checked(given: Mapping[str, Any], known: Sequence[Option]) -> dict[Option, Any]:
    """The keyword arguments that are not None. One of an unknown name or a wrong type raises."""
    options = {option.keyword: option for option in known}
    if unknown := [name for name in given if name not in options]:
        raise TypeError(f"unknown keyword `{unknown[0]}=`; the options are {', '.join(options)}")
    return {
        options[name]: options[name].checked(it) for name, it in given.items() if it is not None
    }


def settings(given: Mapping[Option, Any]) -> Settings:
    """Checked options as the library takes them."""
    return [(option.name, text) for option, value in given.items() for text in option.texts(value)]


def taking(*options: Option) -> Callable[[_F], _F]:
    """Lists the options that a function's `**options` takes, in its signature and its docstring."""

    def describe(function: _F) -> _F:
        signature = inspect.signature(function)
        parameters = list(signature.parameters.values())[:-1]
        lines = []
        for option in options:
            default = option.default if option.type in ("switch", "word") else None
            kind = inspect.Parameter.KEYWORD_ONLY
            parameters.append(inspect.Parameter(option.keyword, kind, default=default))
            words = [repr(word) for word, _ in option.of] if option.type == "word" else []
            line = (
                f"{option.keyword} ({', '.join(words) or _TYPES[option.type][0]}): {option.help}."
            )
            lines.append(textwrap.fill(line, 92, initial_indent="    ", subsequent_indent=" " * 8))
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Options:", *lines])
        return function

    return describe
