"""Field files made from formulas, on meshes made from maps, for the tests of post."""
import re

import numpy as np
from numpy.polynomial.legendre import Legendre


def lobatto_points(n):
    return np.concatenate([[-1], np.sort(Legendre.basis(n - 1).deriv().roots().real), [1]])


def nodes(mapping, counts, n):
    """x[component, element, node] of the image of the unit square or cube."""
    dim, part = len(counts), (lobatto_points(n) + 1) / 2
    cells = np.indices(counts[::-1]).reshape(dim, -1)[::-1]
    within = np.indices((n,) * dim).reshape(dim, -1)[::-1]
    unit = [(cells[d][:, None] + part[within[d]]) / counts[d] for d in range(dim)]
    return np.array(mapping(*unit))


def scrambled(x, seed):
    """The same nodes, with each element's own axes turned at random."""
    dim, count, points = x.shape
    random, n = np.random.default_rng(seed), round(points ** (1 / dim))
    turned = []
    for element in x.swapaxes(0, 1).reshape(count, dim, *(n,) * dim):
        for _ in range(3):
            element = np.rot90(element, random.integers(4), 1 + random.permutation(dim)[:2])
        turned.append(element.reshape(dim, points))
    return np.array(turned).swapaxes(0, 1)


def warped(*a):
    """The unit square or cube itself, but with curved elements."""
    bump = 0.06 * np.prod([np.sin(np.pi * c) for c in a], axis=0)
    return [c + bump * (1, -1, 0.7)[d] for d, c in enumerate(a)]


def ring(a, b):
    """From radius 1 to 3."""
    return (1 + 2 * a) * np.cos(2 * np.pi * b), (1 + 2 * a) * np.sin(2 * np.pi * b)


def write_dump(path, x, time=0.0, step=0, coordinates=True, scalars=(), **fields):
    """Each of U, P, T and the scalars is a function of the coordinates."""
    dim, count, points = x.shape
    n = round(points ** (1 / dim))
    parts = {"X": x} if coordinates else {}
    for letter in "UPT":
        if letter in fields:
            values = fields[letter](*x)
            parts[letter] = [c + 0 * x[0] for c in (values if letter == "U" else [values])]
    code = "".join(parts) + (f"S{len(scalars):02}" if scalars else "")
    header = (f"#std 8 {n:2} {n:2} {n if dim == 3 else 1:2} {count:10} {count:10} {time:20.13E} "
              f"{step:9} {0:6} {1:6} {code}")
    blocks = [np.array(part) for part in [*parts.values(), *([f(*x)] for f in scalars)]]
    path.write_bytes(header.ljust(132).encode() + np.float32(6.54321).tobytes()
                     + np.arange(1, count + 1, dtype=np.int32).tobytes()
                     + b"".join(block.swapaxes(0, 1).astype(float).tobytes() for block in blocks))


def printed(output):
    """The numbers of the lines that read NAME = NUMBER, in order."""
    return [float(number) for number in re.findall(r" = (\S+)$", output, re.MULTILINE)]


def variables(output):
    """The same by their names in lower case; the line of the command `value` is "value"."""
    known = re.findall(r"^(\w+) = (\S+)$", output, re.MULTILINE)
    return {"value": (printed(output) or [None])[-1],
            **{name.lower(): float(number) for name, number in known}}


def read_csv(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T
