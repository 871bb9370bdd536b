#!/usr/bin/env python3
"""Times arcpack beside VPSolver, from an instance to its MPS model and mapping file.

    scripts/bench_speed.py [FOLDER] [--part peer|gzip|scale|shapes]...

FOLDER holds an expected.tsv whose `benchmark` column marks the instances, and may hold a folder
`scale` of larger ones. Without it, the instances are generated. VPSolver's vbp2afg and afg2mps
are taken from PATH or .venv; the time that their Python wrappers take to start is not counted.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import generate
from common import arcpack_binary, expected_rows, peer_command, print_table


@dataclass
class Cost:
    seconds: float
    megabytes: float


def measure(command: Sequence[str | Path], folder: Path, status: int = 0) -> Cost:
    """Runs a command in a folder, and returns its wall time and peak memory."""
    started = time.perf_counter()
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, outcome, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - started
    child.returncode = os.waitstatus_to_exitcode(outcome)
    if child.returncode != status:
        sys.exit(f"{' '.join(map(str, command))} ended with status {child.returncode}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6)


def typical(command: Sequence[str | Path], folder: Path, outputs: Iterable[str]) -> Cost:
    """The median of the runs that fit two seconds, at most 15. Each writes new files."""
    runs: list[Cost] = []
    paths = [folder / name for name in outputs]
    while len(runs) < 15 and sum(run.seconds for run in runs) < 2:
        for path in paths:
            path.unlink(missing_ok=True)
        runs.append(measure(command, folder))
    return Cost(statistics.median(run.seconds for run in runs), max(r.megabytes for r in runs))


class Bench:
    def __init__(self, arcpack: Path, folder: Path) -> None:
        self.arcpack, self.folder = arcpack, folder
        (folder / "copy").mkdir()

    def build(self, instance: Path, model: str = "our.mps") -> Cost:
        command: list[str | Path] = [self.arcpack, "vbp2lp", instance, "-o", model, "-q"]
        return typical(command, self.folder, [model, "our.afg"])

    def memory(self, instance: Path) -> float:
        """A child of Python starts with Python's peak; one of GNU time starts afresh."""
        if not (gnu_time := shutil.which("time")):
            return self.build(instance).megabytes
        command: list[str | Path] = [self.arcpack, "vbp2lp", instance, "-o", "our.mps", "-q"]
        measure([gnu_time, "-f", "%M", "-o", "peak", *command], self.folder)
        return int((self.folder / "peak").read_text()) * 1024 / 1e6

    def copying(self) -> float:
        command = ["cp", "--reflink=never", "our.mps", "our.afg", "copy"]
        return typical(command, self.folder, ["copy/our.mps", "copy/our.afg"]).seconds

    def arcs(self, mapping: str = "our.afg") -> int:
        with (self.folder / mapping).open() as lines:
            return next(int(line[4:-3]) for line in lines if line.startswith("$NA{"))

    def peer(self, instance: Path) -> Cost:
        graph = measure([peer_command("vbp2afg"), instance, "peer.afg"], self.folder)
        model = measure([peer_command("afg2mps"), "peer.afg", "peer.mps"], self.folder)
        return Cost(graph.seconds + model.seconds, max(graph.megabytes, model.megabytes))


def beside_peer(bench: Bench, instances: list[Path]) -> None:
    (tiny := bench.folder / "tiny.vbp").write_text("1 1 1 1 1\n")
    start_up = statistics.median(bench.peer(tiny).seconds for _ in range(5))
    rows, ratios = [], dict[str, list[tuple[float, float]]]()
    for instance in instances:
        theirs, ours = bench.peer(instance), bench.build(instance).seconds
        if bench.arcs() != bench.arcs("peer.afg"):
            sys.exit(f"{instance}: the two graphs differ")
        speed, floor = (theirs.seconds - start_up) / ours, ours / bench.copying()
        dimensions = int(instance.read_text().split()[0])
        kind = "one dimension" if dimensions == 1 else "several dimensions"
        ratios.setdefault(kind, []).append((speed, floor))
        rows.append(
            [instance.stem, f"{dimensions}", f"{bench.arcs():,}"]
            + [f"{theirs.seconds - start_up:.2f} s", f"{1000 * ours:.1f} ms"]
            + [f"{speed:.0f}", f"{floor:.1f}"]
            + [f"{theirs.megabytes:.0f} MB", f"{bench.memory(instance):.1f} MB"]
        )
    heads = ["Instance", "Dimensions", "Arcs", "VPSolver", "arcpack", "Times faster"]
    print_table([*heads, "Times a copy", "VPSolver's peak", "arcpack's peak"], rows)
    for kind, pairs in ratios.items():
        speed, floor = (statistics.geometric_mean(column) for column in zip(*pairs, strict=True))
        print(f"{kind}: {speed:.0f} times faster, {floor:.1f} times a copy (geometric means)")


def beside_gzip(bench: Bench, instances: list[Path]) -> None:
    pipe = '"$0" vbp2lp "$1" -o - --format mps --graph our.afg -q | gzip -6 > piped.gz'
    rows = []
    for instance in instances:
        ours = bench.build(instance, "our.mps.gz").seconds
        piped = typical(["sh", "-c", pipe, bench.arcpack, instance], bench.folder, ["our.afg"])
        sizes = [(bench.folder / name).stat().st_size for name in ("our.mps.gz", "piped.gz")]
        rows.append([instance.stem, f"{ours / piped.seconds:.2f}", f"{sizes[0] / sizes[1]:.2f}"])
    print_table(["Instance", "Time over gzip -6's", "Size over gzip -6's"], rows)


def alone(bench: Bench, instances: list[Path]) -> None:
    # A solution with no values is refused, with status 3, only once the mapping file is loaded.
    (bench.folder / "none.sol").write_text("=infeas=\n")
    load: list[str | Path] = ["sh", "-c", '"$0" sol2patterns our.afg none.sol 2>&1', bench.arcpack]
    rows = []
    for instance in instances:
        cost, arcs = bench.build(instance), bench.arcs()
        floor, loading = bench.copying(), measure(load, bench.folder, status=3).seconds
        rows.append(
            [
                instance.stem,
                f"{arcs:,}",
                f"{cost.seconds:.3f} s",
                f"{1e9 * cost.seconds / arcs:.0f}",
            ]
            + [f"{cost.seconds / floor:.1f}", f"{cost.megabytes:.0f} MB", f"{loading:.3f} s"]
        )
    heads = ["Instance", "Arcs", "Time", "ns an arc", "Times a copy", "Peak", "Loading the mapping"]
    print_table(heads, rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--part", action="append", choices=["peer", "gzip", "scale", "shapes"])
    parser.add_argument("--arcpack", type=Path, help="default: a fresh release build")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arcpack_binary(arguments.arcpack), Path(scratch))
        if arguments.folder:
            rows = expected_rows(arguments.folder)
            marked = [row.path for row in rows if row.benchmark]
            large = sorted(arguments.folder.resolve().glob("scale/*.?[bv]p"))
        else:
            marked = generate.write(generate.TYPICAL, bench.folder)
            large = generate.write(generate.LARGE, bench.folder)
        parts: dict[str, Callable[[], None]] = {
            "peer": lambda: beside_peer(bench, marked),
            "gzip": lambda: beside_gzip(bench, marked),
            "scale": lambda: alone(bench, large),
            "shapes": lambda: alone(bench, generate.write(generate.SHAPES, bench.folder)),
        }
        for part in arguments.part or parts:
            print(f"\n## {part}\n", flush=True)
            parts[part]()


if __name__ == "__main__":
    main()
