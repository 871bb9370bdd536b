#!/usr/bin/env python3
"""Compares the models that arcpack can write: their sizes, and how long solvers take on them.

    scripts/bench_models.py FOLDER [--part sizes|per-bin|scale|solve]... [--jobs N]

FOLDER holds an expected.tsv, and may hold a folder `scale` of large instances. The part `solve`
needs highspy in this Python, cbc on PATH, and VPSolver's vbp2afg and afg2mps. It takes every
instance whose graph in VPSolver has between 1,000 and 5,000 arcs, so no result of ours has a say
in the choice. All times are CPU time on one thread.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mip
from common import (
    Expected,
    Run,
    arcpack_binary,
    argument_parser,
    expected_rows,
    peer_model,
    print_table,
    run,
)

PEER = "VPSolver"
MODELS = {
    "full": [],
    "simple": ["--formulation", "simple"],
    "reduce": ["--reduce"],
    "reflect": ["--formulation", "reflect"],
    "patterns": ["--formulation", "patterns"],
}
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
    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.arguments, self.scratch = arguments, scratch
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
            columns = {it: self.columns(row.path, *MODELS[it]) for it in ("reduce", "reflect")}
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

    def write_models(self, row: Expected, folder: Path) -> dict[str, Path]:
        folder.mkdir()
        models = {PEER: peer_model(row.path, folder)}
        for name in self.arguments.model or MODELS:
            path = folder / f"{name}.mps"
            command: list[str | Path] = [self.arcpack, "vbp2lp", row.path, "-o", path]
            if applies([*command, *MODELS[name]]) is not None:
                models[name] = path
        return models

    def solve(self) -> None:
        """Seconds to a proved optimum: per instance the geometric mean over the seeds."""
        least, most = self.arguments.arcs
        rows = [row for row in self.rows if least <= row.arcs <= most]
        models = [self.write_models(row, self.scratch / str(at)) for at, row in enumerate(rows)]
        seeds, limit = range(1, self.arguments.seeds + 1), self.arguments.limit
        names = [PEER, *(self.arguments.model or MODELS)]
        for solver, solve in mip.SOLVERS.items():
            with ProcessPoolExecutor(self.arguments.jobs) as pool:
                futures = [
                    {
                        name: [pool.submit(solve, path, limit, seed) for seed in seeds]
                        for name, path in paths.items()
                    }
                    for paths in models
                ]
            times, table = [], []
            for row, by_name in zip(rows, futures, strict=True):
                results = {name: [it.result() for it in runs] for name, runs in by_name.items()}
                ensure_one_optimum(row, [it.optimum for runs in results.values() for it in runs])
                seconds, cells = {}, {}
                for name, runs in results.items():
                    seconds[name] = statistics.geometric_mean(it.seconds for it in runs)
                    is_cut_off = any(it.optimum is None for it in runs)
                    cells[name] = f"{'>' * is_cut_off}{seconds[name]:.2f}"
                times.append(seconds)
                table.append([row.path.stem, *(cells.get(name, "-") for name in names)])
            faster = (mean(it[PEER] / it[name] for it in times if name in it) for name in names)
            print_table([f"{solver}, seconds", *names], [*table, ["times faster", *faster]])


def ensure_one_optimum(row: Expected, optima: list[float | None]) -> None:
    known = [float(optimum) for optimum in (row.optimum, *optima) if optimum is not None]
    if known and max(known) - min(known) > 1e-3:
        sys.exit(f"{row.name}: the optima disagree: {known}")


def main() -> None:
    parser = argument_parser(__doc__)
    parts: dict[str, Callable[[Bench], None]] = {
        "sizes": Bench.sizes,
        "per-bin": Bench.per_bin,
        "scale": Bench.scale,
        "solve": Bench.solve,
    }
    parser.add_argument("folder", type=Path)
    parser.add_argument("--part", action="append", choices=parts, help="default: all")
    parser.add_argument("--model", action="append", choices=MODELS, help="default: all")
    parser.add_argument("--arcs", nargs=2, type=int, default=[1_000, 5_000], metavar="N")
    parser.add_argument("--jobs", type=int, default=1, help="solvers that run at once")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each solver on each model")
    parser.add_argument("--limit", type=int, default=15, help="the most seconds that a run counts")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments, Path(scratch))
        for part in arguments.part or parts:
            print(f"## {part}\n", flush=True)
            parts[part](bench)


if __name__ == "__main__":
    main()
