"""Lid-driven cube, Re 1000.

The extrema of the velocity on the centre lines are compared with Albensoeder and Kuhlmann, J.
Comput. Phys. 206 (2005).
"""
from lobatto.validation import profile, published, sampled


def check(run):
    dump = (run("cube", NORDER=5, TOLREL=10) if run.quick else run("cube")).dump
    lines = [(0.5, None, 0.5), (None, 0.5, 0.5), (0.5, 0.5, None)]
    u, v, w = (sampled(profile(dump, part, line))[1] for part, line in zip(dump["U"], lines))
    limit = 0.1 if run.quick else 0.01
    yield published("Least u", "-0.2803833", u.min(), limit)
    yield published("Greatest v", "0.2466511", v.max(), limit)
    yield published("Least v", "-0.4350186", v.min(), limit)
    if not run.quick:
        yield published("Greatest size of w", "0.0303398", abs(w).max(), limit)
