"""Prints the cost that packingsolver reaches on a job of sheets, or nothing if it has no plan.

    PYTHON scripts/sheets_peer.py JOB.toml SECONDS

The job has whole numbers, one group and unlimited stock.
"""

import importlib
import sys
from pathlib import Path

import tomllib


def main() -> None:
    peer = importlib.import_module("packingsolver.rectangleguillotine")
    job = tomllib.loads(Path(sys.argv[1]).read_text())
    bins, items, trim = job["bins"], job["items"], job.get("trim", 0)
    builder, sides = peer.InstanceBuilder(), peer.CutOrientation
    objectives = peer.Objective
    builder.set_objective(objectives.VariableSizedBinPacking if bins[1:] else objectives.BinPacking)
    builder.set_number_of_stages(job.get("stages", 3))
    builder.set_cut_type(peer.CutType.NonExact)
    first_cuts = {"length": sides.Horizontal, "width": sides.Vertical, None: sides.Any}
    builder.set_first_stage_orientation(first_cuts[job.get("first_cut")])
    builder.set_cut_thickness(job.get("kerf", 0))
    pieces = sum(item["demand"] for item in items)
    for sheet in bins:
        length, width = (side - 2 * trim for side in sheet["capacity"])
        builder.add_bin_type(length, width, cost=sheet["cost"], copies=pieces)
    for item in items:
        may_turn = job.get("rotation", True) and item.get("rotate", True)
        builder.add_item_type(*item["size"], oriented=not may_turn, copies=item["demand"])

    parameters = peer.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = float(sys.argv[2]), 0
    solution = peer.optimize(builder.build(), parameters).solution
    if solution.number_of_items() == pieces:
        print(round(solution.cost()))


if __name__ == "__main__":
    main()
