"""Options as keywords, and the questions that they answer."""

import inspect
import os
import subprocess
import sys
from pathlib import Path

import pytest

import arcpack
from arcpack._options import MODEL, READING, RULES

DOUBTFUL = b"Part,Length,Zq\na,600,3\nb,700,2\nc,800,4\n"
JOB = arcpack.Instance([4, 5], 10)
CALLS = [
    (lambda **options: arcpack.read(b"length\n4\n", **options), RULES + READING),
    (lambda **options: arcpack.solve([4], 10, **options), RULES),
    (JOB.replace, RULES),
    (JOB.model, MODEL),
]


@pytest.mark.parametrize(("call", "options"), CALLS)
def test_every_option_refuses_a_value_of_the_wrong_type(call, options):
    for option in options:
        mistaken = {"switch": "false", "count": "3"}.get(option.type, True)
        for value in (mistaken, object()):
            with pytest.raises(TypeError, match=f"`{option.keyword}=` takes"):
                call(**{option.keyword: value})
    with pytest.raises(TypeError, match="unknown keyword `kref=`"):
        call(kref=3)


@pytest.mark.parametrize("limit", ["time_limit", "work_limit", "threads", "max_memory"])
def test_a_limit_is_no_switch(limit):
    with pytest.raises(TypeError, match=limit):
        JOB.solve(**{limit: True})


def test_help_shows_every_option_and_an_instance_has_every_rule():
    for function, options in [(arcpack.read, RULES + READING), (arcpack.Instance.model, MODEL)]:
        assert {it.keyword for it in options} <= set(inspect.signature(function).parameters)
        assert all(f"{it.keyword} (" in function.__doc__ for it in options)
    job = JOB.replace(kerf=0.5, max_items=2, minimize="material")
    assert (job.kerf, job.max_items, job.minimize, job.prefer) == (0.5, 2, "material", None)
    assert job.replace(max_items=None).max_items is None
    with pytest.raises(AttributeError):
        job.kerf = 1


def test_a_doubt_raises_with_its_answers_as_keywords_and_as_data():
    with pytest.raises(arcpack.InputError, match="columns={'Zq': 'demand'}") as caught:
        arcpack.read(DOUBTFUL, capacity=1000)
    assert "`strict=False`" in str(caught.value)
    [question] = caught.value.questions
    assert "Zq=demand" in [choice["value"] for choice in question["choices"]]

    rows = [{"length": 600, "Zq": 3}, {"length": 700, "Zq": 2}]
    with pytest.raises(arcpack.InputError, match="columns={'Zq': 'demand'}"):
        arcpack.solve(rows, 1000)
    with pytest.warns(arcpack.ArcpackWarning):
        assert arcpack.solve(rows, 1000, strict=False).objective == 2


def test_a_name_that_looks_like_an_option_is_reported_as_it_is():
    with pytest.raises(arcpack.InputError, match="option `kerf`"):
        arcpack.Instance([arcpack.Item(11, name="option `kerf`")], 10)


def test_on_a_terminal_the_command_asks_and_then_prints_the_line():
    pty = pytest.importorskip("pty")
    Path("parts.csv").write_bytes(DOUBTFUL)
    ours, theirs = pty.openpty()
    os.write(ours, b"what?\n2\n")
    command = [sys.executable, "-m", "arcpack", "solve", "parts.csv", "--capacity", "1000", "-q"]
    run = subprocess.run(command, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, check=True)
    assert b"9 bins" in run.stdout
    assert b"solve parts.csv --capacity 1000 -q --column Zq=demand" in os.read(ours, 10_000)
