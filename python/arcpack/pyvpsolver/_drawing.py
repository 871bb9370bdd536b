"""A picture of a graph that its user may have changed, and that so has no model to draw it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

_COLUMN, _ROW, _RADIUS, _LINE = 130, 100, 17, 13
_ARROW = (
    '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" '
    'orient="auto"><path d="M0 0L8 4L0 8z"/></marker>'
)


class Edge(NamedTuple):
    """An arc to draw. Those of one `kind` share a colour, and those of none are dashed."""

    tail: Any
    head: Any
    kind: Any
    text: str


def picture(
    captions: Mapping[Any, Sequence[str]], depths: Mapping[Any, int], edges: Sequence[Edge]
) -> str:
    """SVG with a column of nodes per depth. A caption's first line is in its node, the rest below."""
    heights: Counter[int] = Counter()
    places: dict[Any, complex] = {}
    for node in captions:
        heights[depths[node]] += 1
        places[node] = complex((depths[node] + 0.5) * _COLUMN, heights[depths[node]] * _ROW)
    width = (max(heights, default=0) + 1) * _COLUMN
    height = (max(heights.values(), default=0) + 1) * _ROW

    parts = []
    hues: dict[Any, int] = {}
    parallel: Counter[tuple[Any, Any]] = Counter()
    for tail, head, kind, text in edges:
        parallel[tail, head] += 1
        start, end = places[tail], places[head]
        # Each further arc between two nodes bends more.
        middle = (start + end) / 2 + _towards(start, end) * -1j * 35 * parallel[tail, head]
        start, end = (it + _towards(it, middle) * _RADIUS for it in (start, end))
        stroke = 'stroke="gray" stroke-dasharray="4"'
        if kind is not None:
            stroke = f'stroke="hsl({hues.setdefault(kind, len(hues) * 137 % 360)},70%,40%)"'
        curve = f"M{_point(start)}Q{_point(middle)} {_point(end)}"
        parts.append(f'<path d="{curve}" fill="none" {stroke} marker-end="url(#arrow)"/>')
        if text and kind is not None:
            parts.append(_text((start + 2 * middle + end) / 4 - 3j, text))
    for node, (name, *more) in captions.items():
        at = places[node]
        circle = f'cx="{at.real:.0f}" cy="{at.imag:.0f}" r="{_RADIUS}"'
        parts += [f'<circle {circle} fill="white" stroke="black"/>', _text(at + 4j, name)]
        parts += (_text(at + (_RADIUS + _LINE * line) * 1j, it) for line, it in enumerate(more, 1))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        'font-family="sans-serif" font-size="11" text-anchor="middle">'
    )
    return "\n".join([opening, _ARROW, *parts, "</svg>\n"])


def _towards(start: complex, end: complex) -> complex:
    return (end - start) / (abs(end - start) or 1)


def _point(at: complex) -> str:
    return f"{at.real:.0f} {at.imag:.0f}"


def _text(at: complex, text: str) -> str:
    return f'<text x="{at.real:.0f}" y="{at.imag:.0f}">{escape(text)}</text>'
