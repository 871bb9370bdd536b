"""Instances and models from files."""

import os
from pathlib import Path
from typing import IO, Any, TypeAlias

from . import _native
from ._block import Block
from ._errors import warn
from ._instance import Instance
from ._limits import limits
from ._model import Model
from ._options import READING, RULES, checked, settings, taking

File: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]


@taking(*RULES, *READING)
def read(
    file: File, *, bins: File | None = None, max_memory: float | str | None = None, **options: Any
) -> Instance:
    """Reads a cut list, a workbook or an instance file, in any format that the command reads.

    The options are the command's. Those that `Instance` also has replace what the file says.
    `columns` and `rows` are dicts, such as `{"Zq": "demand"}` and `{7: "skip"}`.

    Args:
        file: A path, an open file, or the content as bytes.
        bins: For an item list, a list of bin types.
        max_memory: Bytes, or text such as "4GB". By default, 80% of what the machine allows.

    Raises:
        InputError: If the file is malformed, the job makes no sense, or a doubt could change the
            plan. With `strict=False` a doubt is an `ArcpackWarning`.
        UsageError: If the options do not suit the file.
        OSError: If the file cannot be read.
    """
    given = settings(checked(options, RULES + READING))
    sources = _source(file, "items"), None if bins is None else _source(bins, "bins")
    native, notices = _native.Instance.load(*sources, given, limits(max_memory=max_memory))
    return _announced(Instance._of(native, [it for it in sources if isinstance(it, Path)], notices))


_OF_ALL = tuple(option for option in RULES + READING if option.name != "pick")


@taking(*_OF_ALL)
def read_all(
    file: File, *, max_memory: float | str | None = None, **options: Any
) -> dict[str, Instance]:
    """Every instance of an OR-Library file, by its name and in order. See `read`."""
    given, source = settings(checked(options, _OF_ALL)), _source(file, "items")
    inputs = [source] if isinstance(source, Path) else []
    found = _native.Instance.load_all(source, given, limits(max_memory=max_memory))
    return {name: _announced(Instance._of(it, inputs, notices)) for name, it, notices in found}


def read_model(path: str | os.PathLike[str], *, max_memory: float | str | None = None) -> Model:
    """Restores a model from its mapping file (.afg), to write it or to decode a solution."""
    native = _native.Model.open(Path(path), None, limits(max_memory=max_memory))
    return Model(_announced(Instance._of(native.instance(), [Path(path)])), native)


def read_block(path: str | os.PathLike[str], *, max_memory: float | str | None = None) -> Block:
    """Restores a block from its mapping file (.afg)."""
    native = _native.Block.open(Path(path), limits(max_memory=max_memory))
    return Block(_announced(Instance._of(native.instance(), [Path(path)])), native)


def _announced(instance: Instance) -> Instance:
    for warning in instance.warnings:
        warn(warning)
    return instance


def _source(file: File, title: str) -> tuple[str, bytes] | Path:
    if isinstance(file, str | os.PathLike):
        return Path(file)
    if isinstance(file, bytes | bytearray | memoryview):
        return title, bytes(file)
    if not hasattr(file, "read"):
        raise TypeError(f"expected a path, an open file or bytes, not {type(file).__name__}")
    content, name = file.read(), getattr(file, "name", None)
    encoded = content.encode() if isinstance(content, str) else content
    return name if isinstance(name, str) else title, encoded
