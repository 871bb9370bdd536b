"""Rectangles that are cut from sheets."""

import itertools
import pickle

import pandas as pd
import pytest

import arcpack
from arcpack import Bin, Instance, Item, solve

PANELS = {
    "Part": ["side", "shelf", "side"],
    "Length (mm)": [720, 564, 720],
    "Width (mm)": [560, 300, 560],
    "Qty": [2, 5, 2],
    "Grain": [True, False, True],
    "Edge": ["front", None, "front"],
}


def test_a_piece_turns_unless_it_may_not() -> None:
    [pattern] = solve([Item((40, 90), name="top")], (100, 50), layout="sheets", trim=2).patterns
    assert pattern.layout == (arcpack.PlacedPiece(0, "top", 2, 2, 90, 40),)
    assert (pattern.load, pattern.waste) == ((3600,), (1400,))
    assert pattern.leftover in (96 * 6, 6 * 46)
    for item, rotation in [(Item((40, 90), rotate=False), True), (Item((40, 90)), False)]:
        with pytest.raises(arcpack.InputError, match="the 40 × 90 part fits no sheet"):
            Instance([item], "100x50", rotation=rotation)
    with pytest.raises(TypeError, match="`rotate=` takes"):
        Item((40, 90), rotate="no")
    with pytest.raises(arcpack.InputError, match="only for sheets"):
        Instance([Item((4, 9), rotate=False)], (10, 10))


def test_text_with_two_sides_implies_sheets_and_both_sides_have_one_unit() -> None:
    job = Instance([Item(("3 ft", "11 1/4 in"), 8)], ["8x4 ft", "4x2 ft"], kerf="1/8 in", stages=2)
    assert (job.layout, job.stages, job.units[0]) == ("sheets", 2, job.units[1])
    assert [bin.capacity for bin in job.bins] == [(96, 48), (48, 24)]
    assert Instance(["60x40 cm"], (244, 122), units="cm").items[0].size == (60, 40)
    assert job.replace(first_cut="width") == pickle.loads(pickle.dumps(job)).replace(
        first_cut="width"
    )
    with pytest.raises(arcpack.UsageError, match="rectangle"):
        Instance([(4, 4)], "10x10", layout="vectors")


def test_floats_are_rounded_to_the_digits_of_a_sheet() -> None:
    [pattern] = solve([Item((1 / 3, 0.25), 2)], Bin((1.0, 0.25)), layout="sheets").patterns
    assert [piece.length for piece in pattern.layout] == [0.33333333334] * 2


@pytest.mark.parametrize(
    "stock",
    [
        {"bins": "2440x1220"},
        {"bins": (2440, 1220), "layout": "sheets", "units": "mm"},
        {"bins": [{"Length (mm)": 2440, "Width (mm)": 1220}]},
    ],
)
def test_a_frame_of_panels_gives_a_row_with_a_place_for_each_piece(stock) -> None:
    plan = solve(pd.DataFrame(PANELS), kerf=3, **stock)
    assert [(it.rotate, it.banding) for it in plan.instance.items] == [
        (False, "front"),
        (True, None),
        (False, "front"),
    ]
    rows = plan.pieces()
    assert [row["name"] for row in rows] == ["side"] * 2 + ["shelf"] * 5 + ["side"] * 2
    assert all((row["length"], row["width"]) == (720, 560) for row in rows if row["item"] != 1)
    for a, b in itertools.combinations(rows, 2):
        gaps = [
            max(b[at] - a[at] - a[side], a[at] - b[at] - b[side])
            for at, side in [("x", "length"), ("y", "width")]
        ]
        assert a["bin"] != b["bin"] or max(gaps) >= 3
    assert "grain along 720" in plan.report("html")


@pytest.mark.parametrize("bins", [2440, (2440, 1220), Bin((2440, 1220))])
def test_a_frame_of_panels_is_never_quietly_bars_or_vectors(bins) -> None:
    with pytest.raises(arcpack.InputError, match="layout='sheets'"):
        Instance(pd.DataFrame(PANELS), bins)


def test_offcuts_are_the_next_jobs_sheets() -> None:
    plan = solve([Item((60, 50))], [{"length": 100, "width": 50, "qty": 1}], layout="sheets")
    offcut = plan.stock_after()[-1]
    assert (offcut.capacity, offcut.cost, offcut.quantity) == ((40, 50), 0, 1)
    short = solve([Item((40, 50), 2)], plan.stock_after(), layout="sheets", partial=True)
    assert [row["x"] for row in short.pieces()] == [0, None]
