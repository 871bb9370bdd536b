#!/usr/bin/env python3
"""Measures how `arcpack batch` and `verify` grow with the number of instances.

Each count gets a fresh archive of generated cutting stock instances (20 items, capacity 1,000),
as LP and gzipped MPS. Prints a Markdown table of the median CPU time and peak resident memory.
Needs GNU time, since a process started from Python inherits Python's peak memory.
"""

import random
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from common import arcpack_binary, argument_parser, print_table

EXPERIMENT = """\
instances = ["sets/**/*.vbp"]
output = "archive"

[[models]]
name = "paper"
formats = ["lp", "mps.gz"]
"""
STEPS = {
    "First run": ["batch", "experiment.toml"],
    "Rerun": ["batch", "experiment.toml"],
    "Verify": ["verify", "archive"],
}


def generate(folder: Path, count: int) -> None:
    rng = random.Random(1)
    for index in range(count):
        path = folder / "sets" / f"{index // 100:02}" / f"{index % 100:02}.vbp"
        path.parent.mkdir(parents=True, exist_ok=True)
        items = "".join(
            f"{size} {rng.randint(1, 20)}\n" for size in rng.sample(range(100, 700), 20)
        )
        path.write_text(f"1\n1000\n20\n{items}")
    (folder / "experiment.toml").write_text(EXPERIMENT)


def measure(command: list[str], folder: Path) -> tuple[float, float]:
    """CPU seconds, user and system together, and peak megabytes."""
    usage = folder / "usage"
    timed = ["time", "--format", "%U %S %M", "--output", str(usage), *command]
    subprocess.run(timed, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    user, system, kibibytes = map(float, usage.read_text().split())
    return user + system, kibibytes * 1024 / 1e6


def row(arcpack: str, count: int, repeats: int) -> list[str]:
    samples: dict[str, list[tuple[float, float]]] = {step: [] for step in STEPS}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        generate(folder, count)
        for repeat in range(repeats):
            for step, arguments in STEPS.items():
                samples[step].append(measure([arcpack, *arguments, "--quiet"], folder))
            # Not removed yet: some file systems are slow to make files just after many deletions.
            (folder / "archive").rename(folder / f"archive-{repeat}")
    medians = [list(map(statistics.median, zip(*runs, strict=True))) for runs in samples.values()]
    cells = [f"{seconds:.2f} s, {megabytes:.1f} MB" for seconds, megabytes in medians]
    return [f"{count:,}", *cells, f"{medians[0][0] / count * 1000:.2f} ms"]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--counts", type=int, nargs="+", default=[500, 1000, 2500, 5000])
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if shutil.which("time") is None:
        parser.error("GNU time is not installed (Debian's package is `time`)")

    arcpack = str(arcpack_binary(arguments.arcpack))
    rows = (row(arcpack, count, arguments.repeats) for count in arguments.counts)
    print_table(["Instances", *STEPS, "First run, per instance"], rows)


if __name__ == "__main__":
    main()
