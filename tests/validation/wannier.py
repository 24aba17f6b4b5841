"""Wannier flow.

This is Stokes flow round a rotating cylinder near a sliding wall (Wannier, Q. Appl. Math. 8,
1950). The table gives the maximum error in the velocity at a node. Each point added to NORDER
must at least halve it.
"""
from sympy import log, sqrt

from exact import Exact, curl, x, y
from lobatto.validation import convergence


def solution(radius=0.25, height=0.5, rate=2):
    s = sqrt(height**2 - radius**2)
    gamma = log((height + s) / (height - s))
    q = 1 / gamma + rate * radius**2 / (2 * s)
    below, above = x**2 + (y + s)**2, x**2 + (y - s)**2
    return Exact(curl(y + (q * height - y / gamma) * log(below / above) - 2 * q * y * (
        (height + s) * (y + s) / below - (height - s) * (y - s) / above)))


def check(run):
    exact = solution()
    errors = {n: exact.error(run("wannier", NORDER=n).dump, "U")
              for n in ((5, 8, 11) if run.quick else (5, 8, 11, 14))}
    yield from convergence("Error", errors, 1e-5 if run.quick else 1e-7)
