#!/usr/bin/env python3
"""Compares the sizes of the models that arcpack can write, and what it costs to build them.

    scripts/bench_models.py FOLDER [--part sizes|per-bin|scale]...

FOLDER holds an expected.tsv, and may hold a folder `scale` of large instances. All times are CPU
time on one thread. studies/formulations.toml times solvers on the models.
"""

import argparse
import json
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from common import Run, arcpack_binary, argument_parser, expected_rows, print_table, run

MODELS = {"reduce": ["--reduce"], "reflect": ["--formulation", "reflect"]}
# arcpack's exit statuses for options that do not suit the instance, and for a limit.
DOES_NOT_APPLY = (2, 4)


def applies(command: Sequence[str | Path]) -> str | None:
    """What arcpack prints, unless the instance rules the options out."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, *DOES_NOT_APPLY):
        sys.exit(done.stderr)
    return None if done.returncode else done.stdout


def mean(ratios: Iterable[float]) -> str:
    values = list(ratios)
    return f"{statistics.geometric_mean(values):.2f}" if values else "-"


class Bench:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.arcpack = arcpack_binary(arguments.arcpack)
        self.rows = expected_rows(arguments.folder)

    def inspect(self, instance: Path, *options: str) -> list[str | Path]:
        """The command that builds a model and describes it, without writing it."""
        return [self.arcpack, "inspect", instance, "--format=json", "--threads=1", "-q", *options]

    def columns(self, instance: Path, *options: str) -> int | None:
        output = applies(self.inspect(instance, *options))
        return int(json.loads(output)["model"]["columns"]) if output else None

    def cost(self, instance: Path, *options: str) -> Run:
        """The quickest of the builds that fit a second, at most nine."""
        runs: list[Run] = []
        while len(runs) < 9 and sum(done.seconds for done in runs) < 1:
            runs.append(run(self.inspect(instance, *options)))
            if runs[-1].status:
                sys.exit(f"{instance}: arcpack ended with status {runs[-1].status}")
        return min(runs, key=lambda done: done.seconds)

    def sizes(self) -> None:
        """Arcs over VPSolver's: geometric mean, least and most."""
        groups: dict[str, list[dict[str, float]]] = {}
        for row in (row for row in self.rows if row.arcs < 320_000):
            columns = {it: self.columns(row.path, *MODELS[it]) for it in MODELS}
            ratios = {name: count / row.arcs for name, count in columns.items() if count}
            groups.setdefault(row.path.parent.name, []).append(ratios)
        groups["all"] = [ratios for group in groups.values() for ratios in group]

        def spread(group: list[dict[str, float]], name: str) -> str:
            ratios = [it[name] for it in group if name in it]
            return f"{mean(ratios)} ({min(ratios):.2f} to {max(ratios):.2f})" if ratios else "-"

        rows = (
            [name, str(len(group)), spread(group, "reduce"), spread(group, "reflect")]
            for name, group in groups.items()
        )
        print_table(["Set", "Instances", "`--reduce`", "`reflect`"], rows)

    def per_bin(self) -> None:
        """The joint graph beside one graph per bin type."""
        rows, ratios = [], []
        for row in (row for row in self.rows if row.path.suffix == ".mvp"):
            joint, apart = self.cost(row.path), self.cost(row.path, "--per-bin-graphs")
            facts = [json.loads(done.output) for done in (joint, apart)]
            arcs = [fact["model"]["columns"] for fact in facts]
            ratios.append((arcs[1] / arcs[0], apart.seconds / joint.seconds))
            counts = [f"{count:,}" for count in (facts[0]["lowered"]["bins"], *arcs)]
            rows.append([row.path.stem, *counts, *(f"{ratio:.2f}" for ratio in ratios[-1])])
        rows.append(["geometric mean", "", "", "", *map(mean, zip(*ratios, strict=True))])
        heads = ["Instance", "Bin types", "Joint arcs", "Per-bin arcs", "Arcs ratio", "Time ratio"]
        print_table(heads, rows)

    def scale(self) -> None:
        """The cost of a build with --reduce over that of a plain one."""
        rows = []
        for path in sorted(self.arguments.folder.glob("scale/*.?[bv]p")):
            plain, reduced = self.cost(path), self.cost(path, "--reduce")
            arcs = [json.loads(done.output)["model"]["columns"] for done in (plain, reduced)]
            time, memory = reduced.seconds / plain.seconds, reduced.megabytes / plain.megabytes
            ratios = [f"{arcs[1] / arcs[0]:.2f}", f"{time:.1f}", f"{memory:.2f}"]
            rows.append([path.stem, f"{arcs[0]:,}", *ratios])
        print_table(["Instance", "Arcs", "Arcs kept", "Time ratio", "Memory ratio"], rows)


def main() -> None:
    parser = argument_parser(__doc__)
    parts: dict[str, Callable[[Bench], None]] = {
        "sizes": Bench.sizes,
        "per-bin": Bench.per_bin,
        "scale": Bench.scale,
    }
    parser.add_argument("folder", type=Path)
    parser.add_argument("--part", action="append", choices=parts, help="default: all")
    arguments = parser.parse_args()
    bench = Bench(arguments)
    for part in arguments.part or parts:
        print(f"## {part}\n", flush=True)
        parts[part](bench)


if __name__ == "__main__":
    main()
