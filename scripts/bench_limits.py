"""Measures how closely --max-memory and --time-limit hold on generated inputs that are too large.

Each cell is the command's peak memory, or its time, over the limit. The script fails if one is
above 1.25, or if a command ends in any other way than with a result or at a limit. The time of
`solve` is only shown, since it gives a first packing however long that takes.
"""

import gzip
import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from common import arcpack_binary, argument_parser, print_table

ALLOWED = 1.25
ITEMS = 1_000_000
COMMANDS = {
    "vbp2lp": ["-o", "out.mps"],
    "solve": ["-o", "out.json"],
    "inspect": [],
    "convert": ["--lower", "-o", "out.toml"],
}
STOCK = "[[bins]]\ncapacity = 3000000\n"


def many_items() -> Iterator[str]:
    yield STOCK
    for n in range(ITEMS):
        yield f'\n[[items]]\nname = "p{n}"\nsize = {n + 1000}\ndemand = 2\n'


def one_array() -> Iterator[str]:
    yield f"{STOCK}[[items]]\noptions = ["
    yield from itertools.repeat(f"[{'1,' * 1000}],", 30_000)
    yield "]\n"


def conflicts() -> Iterator[str]:
    pairs = list(itertools.combinations(range(1900), 2))
    choice = random.Random(1)
    yield "conflicts = [\n"
    yield from (f'["p{a}", "p{b}"],\n' for a, b in choice.sample(pairs, ITEMS))
    yield "]\n[[bins]]\ncapacity = 1000\n"
    yield from (
        f'[[items]]\nname = "p{n}"\nsize = {choice.randint(20, 400)}\n' for n in range(1900)
    )


def long_name() -> Iterator[str]:
    yield f'{STOCK}[[items]]\nsize = 5\nname = "'
    yield from itertools.repeat("x" * 1000, 50_000)
    yield '"\n'


def many_bin_types() -> Iterator[str]:
    yield "1\n10000\n"
    yield from (f"{n + 1} {n + 1} -1\n" for n in range(9999))
    yield "3000000 3000000 -1\n100000\n"
    yield from (f"1 1\n{n + 20_000}\n" for n in range(100_000))


def vectors() -> Iterator[str]:
    yield f"50\n{'9 ' * 50}\n900000\n"
    yield from (f"{' '.join(f'{n:050d}')} 1\n" for n in range(1, 900_001))


def cut_list() -> Iterator[str]:
    yield "Part,Length,Qty\n"
    yield from (f"p{n},{n + 1000},2\n" for n in range(ITEMS - 1))


def sheet() -> Iterator[str]:
    yield '<worksheet><sheetData><row><c t="inlineStr"><is><t>Length</t></is></c></row>'
    yield from (f"<row><c><v>{n + 1000}</v></c></row>" for n in range(ITEMS - 1))
    yield "</sheetData></worksheet>"


def write_workbook(path: Path, parts: Iterable[str]) -> None:
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships><Relationship Id="r" Type="{}/{}" Target="{}"/></Relationships>'
    sheets = '<sheets><sheet name="Parts" sheetId="1" r:id="r"/></sheets>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("_rels/.rels", links.format(kind, "officeDocument", "xl/workbook.xml"))
        book.writestr("xl/workbook.xml", f'<workbook xmlns:r="{kind}">{sheets}</workbook>')
        book.writestr(
            "xl/_rels/workbook.xml.rels", links.format(kind, "worksheet", "worksheets/a.xml")
        )
        with book.open("xl/worksheets/a.xml", "w") as file:
            file.writelines(part.encode() for part in parts)


def write_input(path: Path, make: Callable[[], Iterable[str]]) -> None:
    if path.suffix == ".xlsx":
        write_workbook(path, make())
        return
    with gzip.open(path, "wt", 1) if path.suffix == ".gz" else path.open("w") as file:
        file.writelines(make())


INPUTS = {
    "items.toml": many_items,
    "array.toml": one_array,
    "conflicts.toml": conflicts,
    "name.toml": long_name,
    "bin-types.mvp": many_bin_types,
    "vectors.vbp.gz": vectors,
    "list.csv": cut_list,
    "list.xlsx": sheet,
}


def measure(command: list[str], folder: Path, verbose: bool) -> tuple[float, float]:
    """The peak in megabytes and the seconds of a command that gives a result or reaches a limit."""
    started = time.monotonic()
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert child.stderr
    with child.stderr:
        message = child.stderr.read().decode()
    _, outcome, usage = os.wait4(child.pid, 0)
    seconds, child.returncode = time.monotonic() - started, os.waitstatus_to_exitcode(outcome)
    if child.returncode not in (0, 4):
        sys.exit(f"{' '.join(command)} ended with {child.returncode}: {message}")
    if verbose:
        print(*command[1:], message.partition("\n")[0], sep=" ", file=sys.stderr)
    return usage.ru_maxrss / 977, seconds


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("inputs", nargs="*", default=list(INPUTS), help="default: all")
    parser.add_argument("--megabytes", type=int, default=200, help="the memory limit")
    parser.add_argument("--seconds", type=float, default=2, help="the time limit")
    parser.add_argument("--verbose", action="store_true", help="show how each command ended")
    args = parser.parse_args()
    arcpack = str(arcpack_binary(args.arcpack))
    # The other limit of each run only keeps the whole short.
    cramped = [f"--max-memory={args.megabytes}MB", f"--time-limit={3 * args.seconds}"]
    hurried = ["--max-memory=4GB", f"--time-limit={args.seconds}"]

    rows, worst = [], 0.0
    for name in args.inputs:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            # A child's peak starts at its parent's, so the input is made in another process.
            if (maker := os.fork()) == 0:
                write_input(folder / name, INPUTS[name])
                os._exit(0)
            os.waitpid(maker, 0)
            stock = ["--capacity=3000000"] if name.startswith("list") else []
            row = [name, f"{(folder / name).stat().st_size / 1e6:.0f} MB"]
            for subcommand, options in COMMANDS.items():
                command = [arcpack, subcommand, name, "--quiet", *stock, *options]
                memory = measure(command + cramped, folder, args.verbose)[0] / args.megabytes
                seconds = measure(command + hurried, folder, args.verbose)[1] / args.seconds
                worst = max(worst, memory, 0 if subcommand == "solve" else seconds)
                row.append(f"{memory:.2f} / {seconds:.2f}")
            rows.append(row)
    print_table(["Input", "Size", *(f"`{name}`" for name in COMMANDS)], rows)
    if worst > ALLOWED:
        sys.exit(f"a limit was passed by {worst:.2f} times")


if __name__ == "__main__":
    main()
