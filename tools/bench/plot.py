#!/usr/bin/python3
"""Prints as SVG the speed-ups in the given page: `make docs/images/performance.svg`."""
from __future__ import annotations

import itertools
import sys
from pathlib import Path
from typing import Iterator

WIDTH, LEFT, TOP, ROW, UNIT, LARGEST = 620, 190, 14, 30, 40, 10
INK = "#1f5fa8"


def read_table(page: str) -> dict[str, float]:
    """Each session's present speed-up, or else that of the release, which its label then names."""
    lines = page[page.index("| Session |"):].splitlines()
    heading, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]]
                         for line in itertools.takewhile(bool, lines))
    now, then = heading.index("Speed-up"), heading.index("Speed-up of 0.1.0")
    return {row[0] + " (release 0.1.0)" * (not row[now]): float(row[now] or row[then])
            for row in rows}


def draw(table: dict[str, float]) -> Iterator[str]:
    bottom = TOP + ROW * len(table)
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 46}" '
           'font-family="sans-serif" font-size="13" text-anchor="middle">')
    yield '<rect width="100%" height="100%" fill="white"/>'
    for tick in range(LARGEST + 1):
        x = LEFT + UNIT * tick
        yield f'<path d="M{x} {TOP}V{bottom}" stroke="{"#444" if tick == 1 else "#ccc"}"/>'
        yield f'<text x="{x}" y="{bottom + 16}">{tick}</text>'
    for row, (name, value) in enumerate(table.items()):
        y = TOP + ROW * row + ROW // 2
        yield f'<text x="{LEFT - 8}" y="{y + 4}" text-anchor="end">{name}</text>'
        yield (f'<rect x="{LEFT}" y="{y - 9}" width="{UNIT * value:.0f}" height="18" '
               f'fill="{INK}"/>')
        yield (f'<text x="{LEFT + UNIT * value - 5:.0f}" y="{y + 4}" text-anchor="end" '
               f'fill="white">{value:.1f}</text>')
    yield (f'<text x="{LEFT + UNIT * LARGEST // 2}" y="{bottom + 38}">'
           "Speed relative to Nek5000, on one core</text>")
    yield "</svg>"


if __name__ == "__main__":
    print("\n".join(draw(read_table(Path(sys.argv[1]).read_text()))))
