"""Exchange between two compartments.

Two scalars have the volume fractions 0.2 and 0.5, a partition coefficient of 3, and different
diffusivities. They are compared with the closed-form solution. In the fast case, the time scale
of the exchange is 1e-5 of a time step.
"""
import numpy as np
from numpy.polynomial import legendre

from lobatto.validation import Result
from tissue import exchange, solved, uptake


def mean(dump, values):
    """Over equal squares."""
    nodes = dump["X"][1, 0, ::dump.norder] * 2 - 1
    weights = legendre.Legendre.basis(dump.norder - 1)(nodes)**-2.0
    return np.average(values[0].mean(axis=0), weights=np.outer(weights, weights).ravel())


def check(run):
    for name, rate in {"Slow": 0.4, "Fast": 4e6}.items():
        script, error = exchange(rate)
        dump = run("", script).dump
        yield Result(f"{name} exchange", 0, error(dump), 1e-5)
        yield Result(f"{name} exchange, mass", 0.2, mean(dump, 0.2 * dump["S1"] + 0.5 * dump["S2"]),
                     1e-10)
    yield Result("Steady uptake", 0, solved(run, uptake()), 1e-8)
