#!/usr/bin/python3
"""Prints as SVG the table of variants in the given page: `make docs/images/performance.svg`."""
from __future__ import annotations

import itertools
import sys
from pathlib import Path
from typing import Iterator

WIDTH, LEFT, TOP, ROW, UNIT, LARGEST = 560, 80, 14, 30, 18, 25
INK = "#1f5fa8"


def read_table(page: str) -> dict[str, list[float]]:
    """Each session's speed-ups, the unchanged session's first."""
    lines = page[page.index("| Variant |"):].splitlines()
    heading, _, *rows = ([cell.strip() for cell in line.split("|")[2:-1]]
                         for line in itertools.takewhile(bool, lines))
    return {name: [float(row[k]) for row in rows if row[k]] for k, name in enumerate(heading)}


def draw(table: dict[str, list[float]]) -> Iterator[str]:
    bottom = TOP + ROW * len(table)
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 46}" '
           'font-family="sans-serif" font-size="13" text-anchor="middle">')
    yield '<rect width="100%" height="100%" fill="white"/>'
    for tick in (1, *range(5, LARGEST + 1, 5)):
        x = LEFT + UNIT * tick
        yield f'<path d="M{x} {TOP}V{bottom}" stroke="{"#444" if tick == 1 else "#ccc"}"/>'
        yield f'<text x="{x}" y="{bottom + 16}">{tick}</text>'
    for row, (name, (plain, *variants)) in enumerate(table.items()):
        y = TOP + ROW * row + ROW // 2
        yield f'<text x="{LEFT - 8}" y="{y + 4}" text-anchor="end">{name}</text>'
        yield (f'<rect x="{LEFT}" y="{y - 9}" width="{UNIT * plain:.0f}" height="18" '
               f'fill="{INK}" opacity="0.3"/>')
        for value in variants:
            yield f'<circle cx="{LEFT + UNIT * value:.0f}" cy="{y}" r="3.5" fill="{INK}"/>'
    yield (f'<text x="{(LEFT + WIDTH) // 2}" y="{bottom + 38}">Times the speed of Nek5000: '
           'each session (bar) and its variants (dots)</text>')
    yield "</svg>"


if __name__ == "__main__":
    print("\n".join(draw(read_table(Path(sys.argv[1]).read_text()))))
