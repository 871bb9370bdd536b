"""Seeded instances for the benchmarks, each as the text of its file."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from random import Random

Recipes = dict[str, Callable[[Random], str]]


def write(recipes: Recipes, folder: Path, seed: str = "") -> list[Path]:
    for name, recipe in recipes.items():
        (folder / name).write_text(recipe(Random(name + seed)))
    return [folder / name for name in recipes]


def lines(rows: Iterable[Iterable[int]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def vbp(
    random: Random, capacity: Sequence[int], items: int, shares: tuple[float, float], demand: int
) -> str:
    """Items whose weights lie between two shares of the capacity."""
    low, high = shares
    rows = [
        [random.randint(int(low * most), int(high * most)) for most in capacity]
        + [random.randint(1, demand)]
        for _ in range(items)
    ]
    return lines([[len(capacity)], capacity, [items], *rows])


def mvp(random: Random, capacity: Sequence[int], bins: int, items: int, options: int) -> str:
    """Bin types of half the capacity or more, and items of a tenth to a half of it."""
    rows = [[len(capacity)], [bins]]
    for _ in range(bins):
        own = [random.randint(most // 2, most) for most in capacity]
        rows.append([*own, sum(own), -1])
    rows.append([items])
    for _ in range(items):
        rows.append([options, random.randint(1, 5)])
        rows += [[random.randint(c // 10, c // 2) for c in capacity] for _ in range(options)]
    return lines(rows)


def conflicting(random: Random, items: int, density: float) -> str:
    """Single pieces, of which any two conflict with the given chance."""
    pairs = [(a, b) for a in range(items) for b in range(a) if random.random() < density]
    conflicts = ", ".join(f'["{a}", "{b}"]' for a, b in pairs)
    tables = (f'[[items]]\nname = "{i}"\nsize = {random.randint(20, 100)}\n' for i in range(items))
    return f"conflicts = [{conflicts}]\n[[bins]]\ncapacity = 150\n{''.join(tables)}"


def threshold(random: Random, items: int, density: float) -> str:
    """Muritiba's layout. Two items conflict if the mean of their random numbers is low enough."""
    numbers = [random.random() for _ in range(items)]
    rows = [
        [a + 1, random.randint(20, 100)]
        + [b + 1 for b in range(a + 1, items) if numbers[a] + numbers[b] <= 2 * density]
        for a in range(items)
    ]
    return lines([[items, 150], *rows])


TYPICAL: Recipes = {
    "bin-packing.vbp": lambda r: vbp(r, [10_000], 150, (0.03, 0.5), 1),
    "cutting-stock.vbp": lambda r: vbp(r, [100_000], 80, (0.1, 0.7), 20),
    "variable-sized.mvp": lambda r: mvp(r, [10_000], 4, 100, 1),
    "two-dimensions.vbp": lambda r: vbp(r, [1000] * 2, 100, (0.1, 0.4), 1),
    "five-dimensions.vbp": lambda r: vbp(r, [1000] * 5, 100, (0.1, 0.4), 1),
}

SMALL: Recipes = {
    "small-cutting-stock.vbp": lambda r: vbp(r, [1000], 60, (0.1, 0.5), 5),
    "small-two-dimensions.vbp": lambda r: vbp(r, [1000] * 2, 50, (0.1, 0.4), 1),
}

# Kinds in several dimensions that the public sets lack, or have only at a small size.
VECTORS: Recipes = {
    "three-dimensions.vbp": lambda r: vbp(r, [1000] * 3, 110, (0.1, 0.4), 1),
    "ten-dimensions.vbp": lambda r: vbp(r, [1000] * 10, 130, (0.1, 0.4), 1),
    "large-demands-2d.vbp": lambda r: vbp(r, [300] * 2, 40, (0.03, 0.3), 30),
    "many-pieces-3d.vbp": lambda r: vbp(r, [1000] * 3, 30, (0.03, 0.2), 1),
    "8-incarnations-2d.mvp": lambda r: mvp(r, [300] * 2, 1, 30, 8),
    "50-bin-types-2d.mvp": lambda r: mvp(r, [1000] * 2, 50, 100, 1),
}

LARGE: Recipes = {
    "many-items.vbp": lambda r: vbp(r, [80_000], 800, (0.01, 0.5), 2),
    "many-vectors.vbp": lambda r: vbp(r, [1000] * 2, 200, (0.1, 0.4), 1),
}

CONFLICTS: Recipes = {
    "300-conflicting.toml": lambda r: conflicting(r, 300, 0.3),
    "150-conflicting.toml": lambda r: conflicting(r, 150, 0.1),
    "1000-threshold.txt": lambda r: threshold(r, 1000, 0.3),
}

SHAPES: Recipes = {
    "20-incarnations.mvp": lambda r: mvp(r, [10_000], 1, 50, 20),
    "50-bin-types.mvp": lambda r: mvp(r, [50_000], 50, 200, 1),
    "binary.vbp": lambda r: vbp(r, [10_000], 200, (0.05, 0.5), 9) + "$BINARY{1};\n",
    "capacity-1e12.vbp": lambda r: vbp(r, [10**12], 30, (0.03, 0.3), 2),
    "million-arc-path.vbp": lambda _: "1 1000000 1 1 1000000\n",
}
