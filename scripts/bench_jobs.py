#!/usr/bin/env python3
"""Measures `solve` under each option of a job, and groups beside separate jobs.

The jobs are drawn from fixed seeds. Times are CPU time.
"""

import json
import random
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import arcpack_binary, argument_parser, print_table, run

STOCK = [(6000, 38.9), (4500, 30.5), (3000, 21.0)]


@dataclass(frozen=True)
class Part:
    length: int
    demand: int
    value: float


def parts(rng: random.Random, lengths: int, pieces: int) -> list[Part]:
    """Lengths of 200 to 3,000, each worth within a third of the material that it takes."""
    demands = [1] * lengths
    for at in rng.choices(range(lengths), k=pieces - lengths):
        demands[at] += 1
    sizes = rng.sample(range(200, 3001), lengths)
    return [
        Part(size, demand, round(size * 38.9 / 6000 * rng.uniform(0.67, 1.33), 2))
        for size, demand in zip(sizes, demands, strict=True)
    ]


def toml(bins: Sequence[dict[str, Any]], items: Sequence[dict[str, Any]]) -> str:
    tables = [("bins", it) for it in bins] + [("items", it) for it in items]
    return "kerf = 3\n" + "".join(
        f"[[{kind}]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for kind, table in tables
    )


def variants(job: Sequence[Part]) -> Iterator[tuple[str, str, list[str]]]:
    """Each option's name, its instance and its flags. Short stock holds four fifths of the job."""
    priced = [{"capacity": length, "cost": cost} for length, cost in STOCK]
    each = sum(part.length * part.demand for part in job) * 4 // 5 // sum(it[0] for it in STOCK)
    short = [stock | {"quantity": each} for stock in priced]
    plain = [{"size": part.length, "demand": part.demand} for part in job]
    valued = [item | {"value": part.value} for item, part in zip(plain, job, strict=True)]
    extras = [item | {"max_demand": item["demand"] + 5} for item in valued]
    yield "none", toml(priced, plain), []
    yield "`--partial`, by length", toml(short, plain), ["--partial"]
    yield "`--partial`, by value", toml(short, valued), ["--partial"]
    yield "Five extras an item", toml(priced, extras), []
    yield "`--minimize material`", toml(priced, plain), ["--minimize", "material"]
    for preference in "offcuts", "patterns":
        yield f"`--prefer {preference}`", toml(priced, plain), ["--prefer", preference]


def gap(report: dict[str, Any]) -> float:
    """In percent: of the worth while that is open, and else of the objective."""
    if report.get("worth") != report.get("worth_bound"):
        return float(100 * (report["worth_bound"] - report["worth"]) / report["worth_bound"])
    return float(100 * (report["objective"] - report["bound"]) / abs(report["objective"]))


def measure_options(arcpack: Path, folder: Path, seeds: int, limit: float) -> None:
    results: dict[str, list[tuple[float, int, float]]] = {}
    for seed in range(seeds):
        for name, text, flags in variants(parts(random.Random(seed), 100, 2000)):
            (folder / "job.toml").write_text(text)
            options = ["-q", "--format", "json", "--time-limit", str(limit), *flags]
            report = json.loads(run([arcpack, "solve", folder / "job.toml", *options]).output)
            longest = max(pattern["waste"][0] for pattern in report["patterns"])
            results.setdefault(name, []).append((gap(report), len(report["patterns"]), longest))
    print_table(
        ["Option", "Largest gap", "Patterns", "Most waste in a bar"],
        (
            [
                name,
                f"{max(it[0] for it in runs):.3f}%",
                ", ".join(str(it[1]) for it in runs),
                ", ".join(str(it[2]) for it in runs),
            ]
            for name, runs in results.items()
        ),
    )


def measure_groups(arcpack: Path, folder: Path) -> None:
    rng = random.Random(0)
    groups = [
        [{"size": it.length, "demand": it.demand, "group": f"g{n}"} for it in parts(rng, 30, 150)]
        for n in range(50)
    ]

    def seconds(command: Sequence[str], items: Sequence[dict[str, Any]]) -> float:
        (folder / "job.toml").write_text(toml([{"capacity": 6000}], items))
        outcome = run([arcpack, *command, "-q", folder / "job.toml"])
        assert outcome.status == 0, command
        return outcome.seconds

    rows = []
    for command in ["vbp2lp", "-o", str(folder / "job.mps")], ["solve"]:
        apart = sum(seconds(command, group) for group in groups)
        joint = seconds(command, [item for group in groups for item in group])
        rows.append([f"`{command[0]}`", f"{joint:.2f}", f"{apart:.2f}", f"{joint / apart:.2f}"])
    print_table(["50 groups of 30 lengths", "One job (s)", "50 jobs (s)", "Ratio"], rows)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="jobs for each option")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    arguments = parser.parse_args()
    arcpack = arcpack_binary(arguments.arcpack)
    with tempfile.TemporaryDirectory() as folder:
        measure_groups(arcpack, Path(folder))
        measure_options(arcpack, Path(folder), arguments.seeds, arguments.limit)


if __name__ == "__main__":
    main()
