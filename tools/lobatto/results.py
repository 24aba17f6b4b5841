"""Reads `#std` field files and history tables."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

HEADER_BYTES = 132
BYTE_ORDER_MARK = 6.54321


@dataclass
class Dump:
    """A field file, its elements in the order of their numbers.

    `fields` maps X, U, P, T, S1, S2... to arrays [component, element, node].
    """

    time: float
    step: int
    norder: int
    fields: dict[str, np.ndarray]

    def __getitem__(self, name: str) -> np.ndarray:
        return self.fields[name]


def read_dump(path: Path) -> Dump:
    raw = Path(path).read_bytes()
    if not raw.startswith(b"#std"):
        raise ValueError(f"{path}: not a #std field file")
    _, word, nx, ny, nz, count, total, time, step, _, _, code = raw[:93].decode().split()
    if count != total:
        raise ValueError(f"{path}: holds only {count} of the dump's {total} elements")
    little_endian = np.frombuffer(raw, "<f4", 1, HEADER_BYTES)[0] == np.float32(BYTE_ORDER_MARK)
    order = "<" if little_endian else ">"
    elements, nodes, dim = int(count), int(nx) * int(ny) * int(nz), 3 if int(nz) > 1 else 2

    numbers = np.frombuffer(raw, f"{order}i4", elements, HEADER_BYTES + 4)
    offset = HEADER_BYTES + 4 + numbers.nbytes
    letters, _, scalar_count = code.partition("S")
    fields = {}
    for name in [*letters, *(f"S{k + 1}" for k in range(int(scalar_count or 0)))]:
        components = dim if name in ("X", "U") else 1
        values = np.frombuffer(raw, f"{order}f{word}", elements * components * nodes, offset)
        offset += values.nbytes
        by_element = values.reshape(elements, components, nodes)[np.argsort(numbers)]
        fields[name] = by_element.swapaxes(0, 1).astype(float)
    return Dump(float(time), int(step), int(nx), fields)


def relative_difference(dump: Dump, reference: Dump, name: str) -> float:
    """The RMS difference over all nodes of one field, relative to the reference's RMS."""
    return float(np.linalg.norm(dump[name] - reference[name]) / np.linalg.norm(reference[name]))


def read_history(path: Path) -> dict[str, np.ndarray]:
    """The columns of a .his table in order, named by the last `#` line before the first row."""
    names: list[str] = []
    with open(path, encoding="utf-8") as file:
        for line in file:
            if not line.startswith("#"):
                break
            names = line[1:].split()
    return dict(zip(names, np.loadtxt(path, ndmin=2).T, strict=True))
