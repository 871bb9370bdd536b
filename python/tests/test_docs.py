"""The examples in the docstrings, the README and the manual run."""

import doctest
import importlib
import inspect
import re
import shutil

import pytest
from support import INSTANCES, ROOT

import arcpack


@pytest.mark.parametrize("name", ["arcpack", "arcpack._solve", "arcpack.pyvpsolver"])
def test_docstrings(name):
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted and not failed


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/research.md", "docs/blocks.md"]
)
def test_the_python_blocks_of_a_page(page):
    shutil.copytree(INSTANCES, "instances")
    text = (ROOT / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    assert blocks
    names = {}
    for block in blocks:
        exec(compile(block, page, "exec"), names)  # noqa: S102


def test_every_public_name_is_documented():
    for name in arcpack.__all__:
        public = getattr(arcpack, name)
        members = [it for key, it in vars(public).items() if key[0] != "_"]
        routines = [it for it in members if inspect.isfunction(it) or isinstance(it, property)]
        assert all(it.__doc__ for it in [public, *routines]), name
