"""Anisotropic conduction.

The largest error at a node: for Laplace's equation with u = 2 exp(x) cos(y); for straight fibres at
an angle, with a flux on one side; for fibres wound round an annulus; and for a full tensor in 3-D.
"""
from lobatto.validation import convergence
from tissue import full_tensor, laplace, rotated, solved, wound


def check(run):
    for name, problem in {"Laplace": laplace(), "Rotated": rotated(), "Wound": wound(),
                          "Full tensor": full_tensor()}.items():
        yield from convergence(name, {n: solved(run, problem, NORDER=n) for n in (4, 7, 10)}, 1e-8)
