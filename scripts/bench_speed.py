#!/usr/bin/env python3
"""Times arcpack beside VPSolver, from an instance to its MPS model and mapping file.

    scripts/bench_speed.py [FOLDER] [--seed WORD] [--part NAME]...

FOLDER holds an expected.tsv whose `benchmark` column marks the instances, and may hold a folder
`scale` of larger ones. Without it, the instances are generated; six in several dimensions always
are, and another seed gives others. The part `copy` has the instances of `peer`, without VPSolver.
VPSolver's vbp2afg and afg2mps are taken from PATH or .venv; the time that their Python wrappers
take to start is not counted.
"""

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
from common import arcpack_binary, argument_parser, expected_rows, peer_command, print_table

# The arcs of the models in the part `small`. Below that, VPSolver's time is lost in Python's start.
SMALL = range(5_000, 25_000)


@dataclass
class Cost:
    seconds: float
    megabytes: float
    cpu_seconds: float = 0


def measure(command: Sequence[str | Path], folder: Path, status: int = 0) -> Cost:
    """Runs a command in a folder, and returns its wall time, peak memory and CPU time."""
    started = time.perf_counter()
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, outcome, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - started
    child.returncode = os.waitstatus_to_exitcode(outcome)
    if child.returncode != status:
        sys.exit(f"{' '.join(map(str, command))} ended with status {child.returncode}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime)


def typical(folder: Path, *steps: tuple[Sequence[str | Path], Iterable[str]]) -> list[Cost]:
    """Per command, the median of the rounds that fit three seconds, and at most 31.

    There are at least 3, unless one takes ten seconds. The commands take turns, so that they meet
    the same load. Each first loses its outputs.
    """
    rounds: list[list[Cost]] = []
    started, spent = time.monotonic(), 0.0
    while len(rounds) < 31 and spent < (3 if len(rounds) >= 3 else 10 * max(len(rounds), 1)):
        rounds.append([])
        for command, outputs in steps:
            for name in outputs:
                (folder / name).unlink(missing_ok=True)
            rounds[-1].append(measure(command, folder))
        spent = time.monotonic() - started
    return [
        Cost(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))
        for runs in zip(*rounds, strict=True)
    ]


class Bench:
    def __init__(self, arcpack: Path, folder: Path) -> None:
        self.arcpack, self.folder = arcpack, folder
        (folder / "copy").mkdir()

    def build(self, instance: Path, model: str = "our.mps") -> list[str | Path]:
        return [self.arcpack, "vbp2lp", instance, "-o", model, "-q"]

    def beside_copy(self, instance: Path) -> tuple[Cost, float]:
        """The cost of a build, and its time over that of copying its files."""
        files = ["our.mps", "our.afg"]
        copy = ["cp", "--reflink=never", *files, "copy"], [f"copy/{name}" for name in files]
        ours, floor = typical(self.folder, (self.build(instance), files), copy)
        return ours, ours.seconds / floor.seconds

    def memory(self, instance: Path) -> float:
        """A child of Python starts with Python's peak; one of GNU time starts afresh."""
        if not (gnu_time := shutil.which("time")):
            return measure(self.build(instance), self.folder).megabytes
        measure([gnu_time, "-f", "%M", "-o", "peak", *self.build(instance)], self.folder)
        return int((self.folder / "peak").read_text()) * 1024 / 1e6

    def arcs(self, mapping: str = "our.afg") -> int:
        with (self.folder / mapping).open() as lines:
            return next(int(line[4:-3]) for line in lines if line.startswith("$NA{"))

    def peer(self, instance: Path) -> Cost:
        """VPSolver has one thread, so its CPU time is the least that its wall time can be."""
        graph = measure([peer_command("vbp2afg"), instance, "peer.afg"], self.folder)
        model = measure([peer_command("afg2mps"), "peer.afg", "peer.mps"], self.folder)
        return Cost(graph.cpu_seconds + model.cpu_seconds, max(graph.megabytes, model.megabytes))


def beside_peer(bench: Bench, instances: list[Path]) -> None:
    (tiny := bench.folder / "tiny.vbp").write_text("1 1 1 1 1\n")
    start_up = statistics.median(bench.peer(tiny).seconds for _ in range(5))
    rows, ratios = [], dict[str, list[tuple[float, float]]]()
    for instance in instances:
        theirs = bench.peer(instance)
        ours, floor = bench.beside_copy(instance)
        if bench.arcs() != bench.arcs("peer.afg"):
            sys.exit(f"{instance}: the two graphs differ")
        speed = (theirs.seconds - start_up) / ours.seconds
        ratios.setdefault(kind_of(instance), []).append((speed, floor))
        rows.append(
            [instance.stem, f"{dimensions(instance)}", f"{bench.arcs():,}"]
            + [f"{theirs.seconds - start_up:.2f} s", f"{1000 * ours.seconds:.1f} ms"]
            + [f"{speed:.0f}", f"{floor:.1f}"]
            + [f"{theirs.megabytes:.0f} MB", f"{bench.memory(instance):.1f} MB"]
        )
    heads = ["Instance", "Dimensions", "Arcs", "VPSolver", "arcpack", "Times faster"]
    print_table([*heads, "Over cp", "VPSolver's peak", "arcpack's peak"], rows)
    for kind, pairs in ratios.items():
        speeds, floors = zip(*pairs, strict=True)
        print(f"{kind}, geometric means and ranges of {len(pairs)}:", end=" ")
        print(f"{spread(speeds, 0)} times faster, {spread(floors, 1)} times the time of cp")


def beside_copy(bench: Bench, instances: list[Path]) -> None:
    rows, ratios = [], dict[str, list[float]]()
    for instance in instances:
        ours, floor = bench.beside_copy(instance)
        ratios.setdefault(kind_of(instance), []).append(floor)
        rows.append(
            [instance.stem, f"{bench.arcs():,}", f"{1000 * ours.seconds:.1f} ms", f"{floor:.1f}"]
            + [f"{bench.memory(instance):.1f} MB"]
        )
    print_table(["Instance", "Arcs", "Time", "Over cp", "Peak"], rows)
    for kind, floors in ratios.items():
        print(f"{kind}, geometric mean and range of {len(floors)}: {spread(floors, 1)}")


def dimensions(instance: Path) -> int:
    return int(instance.read_text().split()[0])


def kind_of(instance: Path) -> str:
    if instance.suffix not in (".vbp", ".mvp"):
        return "conflicts"
    return "one dimension" if dimensions(instance) == 1 else "several dimensions"


def spread(ratios: Sequence[float], places: int) -> str:
    figures = statistics.geometric_mean(ratios), min(ratios), max(ratios)
    return "{} ({} to {})".format(*(f"{figure:.{places}f}" for figure in figures))


def beside_gzip(bench: Bench, instances: list[Path]) -> None:
    pipe = '"$0" vbp2lp "$1" -o - --format mps --graph our.afg -q | gzip -6 > piped.gz'
    rows = []
    for instance in instances:
        ours, piped = typical(
            bench.folder,
            (bench.build(instance, "our.mps.gz"), ["our.mps.gz", "our.afg"]),
            (["sh", "-c", pipe, bench.arcpack, instance], ["piped.gz", "our.afg"]),
        )
        sizes = [(bench.folder / name).stat().st_size for name in ("our.mps.gz", "piped.gz")]
        ratios = ours.seconds / piped.seconds, sizes[0] / sizes[1]
        rows.append([instance.stem, *(f"{ratio:.3f}" for ratio in ratios)])
    print_table(["Instance", "Time over gzip -6's", "Size over gzip -6's"], rows)


def alone(bench: Bench, instances: list[Path]) -> None:
    # A solution with no values is refused, with status 3, only once the mapping file is loaded.
    (bench.folder / "none.sol").write_text("=infeas=\n")
    load: list[str | Path] = ["sh", "-c", '"$0" sol2patterns our.afg none.sol 2>&1', bench.arcpack]
    rows = []
    for instance in instances:
        cost, floor = bench.beside_copy(instance)
        arcs, loading = bench.arcs(), measure(load, bench.folder, status=3).seconds
        # A long build peaks far above Python, and need not run again.
        peak = bench.memory(instance) if cost.seconds < 1 else cost.megabytes
        rows.append(
            [
                instance.stem,
                f"{arcs:,}",
                f"{cost.seconds:.3f} s",
                f"{1e9 * cost.seconds / arcs:.0f}",
            ]
            + [f"{floor:.1f}", f"{peak:.0f} MB", f"{loading:.3f} s"]
        )
    heads = ["Instance", "Arcs", "Time", "ns an arc", "Over cp", "Peak", "Loading the mapping"]
    print_table(heads, rows)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seed", default="")
    names = ["peer", "copy", "conflicts", "small", "gzip", "scale", "shapes"]
    parser.add_argument("--part", action="append", choices=names)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arcpack_binary(arguments.arcpack), Path(scratch))

        def generated(recipes: generate.Recipes) -> list[Path]:
            return generate.write(recipes, bench.folder, arguments.seed)

        if arguments.folder:
            rows = expected_rows(arguments.folder)
            marked = [row.path for row in rows if row.benchmark]
            small = [row.path for row in rows if row.arcs in SMALL]
            large = sorted(arguments.folder.resolve().glob("scale/*.?[bv]p"))
        else:
            marked = generated(generate.TYPICAL)
            small = generated(generate.SMALL)
            large = generated(generate.LARGE)
        vectors = generated(generate.VECTORS)
        parts: dict[str, Callable[[], None]] = {
            "peer": lambda: beside_peer(bench, marked + vectors),
            "copy": lambda: beside_copy(bench, marked + vectors),
            "conflicts": lambda: beside_copy(bench, generated(generate.CONFLICTS)),
            "small": lambda: beside_peer(bench, small),
            "gzip": lambda: beside_gzip(bench, marked),
            "scale": lambda: alone(bench, large),
            "shapes": lambda: alone(bench, generated(generate.SHAPES)),
        }
        for part in arguments.part or parts:
            print(f"\n## {part}\n", flush=True)
            parts[part]()


if __name__ == "__main__":
    main()
