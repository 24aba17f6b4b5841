"""Backward-facing step, Re 800.

The separation and reattachment points, in channel heights, are compared with Gartling, Int. J.
Numer. Methods Fluids 11 (1990).
"""
import numpy as np

from lobatto.validation import profile, published, sampled


def reversals(dump, height):
    """Beyond the small eddies in the step's corner."""
    x, shear = sampled(profile(dump, dump["U"][0], (None, height), slope=True))
    return x[1:][(np.diff(np.sign(shear)) != 0) & (x[1:] > 1)]


def check(run):
    dump = (run("step", NORDER=7) if run.quick else run("step")).dump
    lower, upper = reversals(dump, -0.5), reversals(dump, 0.5)
    limit = 0.02 if run.quick else 0.01
    yield published("Reattachment below", "6.10", lower[-1], limit)
    yield published("Separation above", "4.85", upper[0], limit)
    yield published("Reattachment above", "10.48", upper[-1], limit)
