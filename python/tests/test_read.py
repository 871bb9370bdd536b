import io
import json
import shutil
import subprocess
from pathlib import Path

import pytest
from support import COMMAND, INSTANCES, ROOT

import arcpack
from arcpack import Item

LIST = "Part,Length,Qty\nTür,1450.5,5\njamb,735,6\n"
DOUBTFUL = b"Part,Length,Zq\na,600,3\nb,700,2\nc,800,4\n"


@pytest.mark.parametrize("name", ["cuts.toml", "machines.toml", "choices.mvp", "crates.vbp"])
def test_the_plan_is_the_commands(name):
    printed = subprocess.check_output([COMMAND, "solve", "-q", INSTANCES / name, "--format=json"])
    instance = arcpack.read(INSTANCES / name)
    assert json.loads(instance.solve().report("json")) == json.loads(printed)
    assert instance.replace() == instance


def test_paths_bytes_and_open_files():
    Path("parts.csv").write_text(LIST, encoding="utf-8")
    with open("parts.csv", "rb") as file:
        for given in ("parts.csv", Path("parts.csv"), LIST.encode(), io.StringIO(LIST), file):
            instance = arcpack.read(given, capacity=6000, kerf=0.1)
            assert instance.items == (Item(1450.5, 5, name="Tür"), Item(735, 6, name="jamb"))
            assert instance.kerf == 0.1
            assert "Qty" in instance.notices[0]


def test_every_option_reaches_the_instance():
    instance = arcpack.read(
        LIST.encode("macintosh"),
        capacity="6 m",
        unit="mm",
        trim=10,
        max_items=4,
        binary=True,
        partial=True,
        minimize="material",
        prefer="offcuts",
        min_offcut="0.5 m",
        input_format="csv",
        encoding="macintosh",
        decimal_mark="point",
        rows={3: "skip"},
        strict=True,
    )
    assert instance == arcpack.Instance(
        [Item(1450.5, 5, name="Tür")],
        6000,
        units="mm",
        trim=10,
        max_items=4,
        binary=True,
        merge=True,
        partial=True,
        minimize="material",
        prefer="offcuts",
        min_offcut=500,
    )


def test_a_doubt_warns_and_stays_with_the_instance():
    with pytest.warns(arcpack.ArcpackWarning, match="columns={'Zq': 'demand'}") as caught:
        instance = arcpack.read(DOUBTFUL, capacity=1000, strict=False)
    assert caught[0].filename == __file__
    assert instance.replace(kerf=1).warnings == instance.warnings == (str(caught[0].message),)
    with pytest.raises(arcpack.InputError, match="Zq"):
        arcpack.read(DOUBTFUL, capacity=1000)
    assert arcpack.read(DOUBTFUL, capacity=1000, columns={"Zq": "demand"}).solve().objective == 9


def test_errors_name_keywords_and_no_flags():
    with pytest.raises(arcpack.UsageError, match="capacity=") as caught:
        arcpack.read(LIST.encode())
    assert "--" not in str(caught.value)
    with pytest.raises(FileNotFoundError, match="absent.vbp"):
        arcpack.read("absent.vbp")


def test_saving_and_reading_again():
    instance = arcpack.read(INSTANCES / "machines.toml")
    instance.save("copy.toml.gz")
    assert arcpack.read("copy.toml.gz") == instance
    instance.model().write("copy.afg")
    assert arcpack.read("copy.afg", max_items=2) == instance.replace(max_items=2)
    with pytest.raises(arcpack.InputError, match="cannot handle a cap.*\n.*arcpack convert"):
        instance.save("copy.vbp")


def test_a_report_never_replaces_its_list():
    shutil.copy(INSTANCES / "parts.csv", "parts.csv")
    plan = arcpack.read("parts.csv", capacity=6000).replace(kerf=3).solve()
    with pytest.raises(arcpack.UsageError):
        plan.save("parts.csv")
    assert Path("parts.csv").read_bytes() == (INSTANCES / "parts.csv").read_bytes()


def test_a_workbook_with_parts_and_stock():
    workbook = (ROOT / "tests/data/lists/workbook.xlsx").read_bytes()
    assert arcpack.read(workbook, kerf=3).solve().objective == 122
    with pytest.raises(arcpack.Error, match="Absent"):
        arcpack.read(workbook, sheet="Absent")
