#!/usr/bin/env python3
"""Checks that every instance in a folder's expected.tsv gets exactly its vertices and arcs."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from common import arcpack_binary, argument_parser, expected_rows


def graph_size(arcpack: Path, instance: Path, scratch: Path) -> tuple[int, int]:
    """The vertices and arcs that the mapping file declares."""
    subprocess.run([arcpack, "vbp2lp", instance, "-o", scratch / "model.mps", "-q"], check=True)
    mapping = (scratch / "model.afg").read_text()
    vertices, arcs = map(int, re.findall(r"^\$N[VA]\{(\d+)\};$", mapping, re.MULTILINE))
    return vertices, arcs


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    arcpack, rows = arcpack_binary(arguments.arcpack), expected_rows(arguments.folder)
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for row in rows:
            found, expected = graph_size(arcpack, row.path, Path(scratch)), (row.vertices, row.arcs)
            if found != expected:
                failed += 1
                print(f"{row.name}: {found} vertices and arcs, where {expected} are expected")
    print(f"{len(rows) - failed} passed, {failed} failed")
    sys.exit(1 if failed or not rows else 0)


if __name__ == "__main__":
    main()
