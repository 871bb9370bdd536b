"""Saving never destroys a file that the user did not mean."""

from pathlib import Path

import pytest

import arcpack


@pytest.fixture
def plan():
    return arcpack.solve([arcpack.Item(4, demand=3)], [arcpack.Bin(10, quantity=5)])


def test_a_stock_list_replaces_another_list_only_by_force(plan):
    Path("stock.csv").write_text("customer,phone\nA,1\n")
    with pytest.raises(arcpack.UsageError, match="no stock list(.|\n)*force"):
        plan.save_stock("stock.csv")
    assert Path("stock.csv").read_text() == "customer,phone\nA,1\n"
    plan.save_stock("stock.csv", force=True)
    plan.save_stock("stock.csv")
    assert "capacity" in Path("stock.csv").read_text()


def test_an_ending_of_another_format_is_refused(plan):
    Path("job.xlsx").write_text("mine")
    model = plan.instance.model(start=True)
    for save in (lambda path: plan.save(path, "text"), plan.save_stock, model.write_start):
        with pytest.raises(arcpack.UsageError, match="another format"):
            save("job.xlsx")
    assert Path("job.xlsx").read_text() == "mine"


def test_a_named_file_of_the_same_format_is_replaced(plan):
    for name in ("a.lp", "a.json"):
        Path(name).write_text("old")
    plan.instance.model().write("a.lp")
    plan.save("a.json")
    assert Path("a.lp").read_text().startswith("Minimize")
    assert Path("a.json").read_text().startswith("{")
