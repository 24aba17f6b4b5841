"""Lid-driven cavity, Re 1000.

The extrema of the velocity on the centre lines are compared with Botella and Peyret, Comput.
Fluids 27 (1998).
"""
from lobatto.validation import profile, published, sampled


def check(run):
    dump = (run("cavity", NORDER=8) if run.quick else run("cavity")).dump
    u = sampled(profile(dump, dump["U"][0], (0.5, None)))[1]
    v = sampled(profile(dump, dump["U"][1], (None, 0.5)))[1]
    limit = 3e-3 if run.quick else 1e-3
    yield published("Least u", "-0.3885698", u.min(), limit)
    yield published("Greatest v", "0.3769447", v.max(), limit)
    yield published("Least v", "-0.5270771", v.min(), limit)
