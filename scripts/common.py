"""What the measuring scripts share: the programs, a folder of instances, and tables."""

import argparse
import csv
import json
import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Expected:
    """A row of expected.tsv: VPSolver's graph size for an instance, and its optimum if known."""

    name: str
    path: Path
    vertices: int
    arcs: int
    optimum: Decimal | None
    benchmark: bool


def expected_rows(folder: Path) -> list[Expected]:
    with (folder / "expected.tsv").open(newline="") as table:
        return [
            Expected(
                name=row["file"],
                path=folder.resolve() / row["file"],
                vertices=int(row["vertices"]),
                arcs=int(row["arcs"]),
                optimum=None if row.get("optimum", "-") == "-" else Decimal(row["optimum"]),
                benchmark=row.get("benchmark") == "yes",
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


def argument_parser(description: str) -> argparse.ArgumentParser:
    """A parser with the option `--arcpack`, whose value is for `arcpack_binary`."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--arcpack", type=Path, help="default: a fresh release build")
    return parser


def arcpack_binary(given: Path | None) -> Path:
    """The given program, or else a release build of this checkout."""
    if given:
        return given.resolve()
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    build = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    programs = (json.loads(line).get("executable") for line in build.stdout.splitlines())
    return Path(next(program for program in programs if program))


def peer_command(name: str) -> str:
    """One of VPSolver's commands: beside this Python, in .venv, or on PATH."""
    for folder in (Path(sys.executable).parent, ROOT / ".venv" / "bin", None):
        if found := shutil.which(name, path=folder):
            return found
    sys.exit(f"{name} not found; `pip install --no-deps pyvpsolver` provides it")


@dataclass
class Run:
    status: int
    output: str
    seconds: float
    megabytes: float


def run(command: Sequence[str | Path], cpu_limit: int = resource.RLIM_INFINITY) -> Run:
    """Runs a command for at most so many seconds of CPU time, and measures that time."""
    child = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    resource.prlimit(child.pid, resource.RLIMIT_CPU, (cpu_limit, cpu_limit))
    assert child.stdout
    with child.stdout:
        output = child.stdout.read()
    _, outcome, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(outcome)
    return Run(child.returncode, output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 977)


def print_table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints a Markdown table whose columns, but for the first, are numbers."""
    print(f"| {' | '.join(heads)} |\n|---|{'---:|' * (len(heads) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print(flush=True)
