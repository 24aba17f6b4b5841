"""Anisotropic conduction.

The table gives the maximum error at a node in four problems with exact solutions: Laplace's
equation with u = 2 exp(x) cos(y), straight fibres at an angle with a flux on one side, fibres
wound round an annulus, and a full conductivity tensor in 3-D.
"""
from lobatto.validation import convergence
from tissue import full_tensor, laplace, rotated, solved, wound


def check(run):
    for name, problem in {"Laplace": laplace(), "Rotated": rotated(), "Wound": wound(),
                          "Full tensor": full_tensor()}.items():
        yield from convergence(name, {n: solved(run, problem, NORDER=n) for n in (4, 7, 10)}, 1e-8)
