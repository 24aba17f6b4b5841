"""The generated jobs of "right or told". tools/checks/right_or_told.py runs them.

A family is a function that draws one job from a seeded generator: real materials, SI units and
kelvin, a mesh that may well be too coarse, and no numerical setting at all. Its readings have
exact or published values. A job that fails is never dropped or tuned: the solver is mended.
"""
from jobs import conduction, convection, flows, starts, surfaces  # noqa: F401
from jobs.family import FAMILIES, Draw


def job_names(quick=False):
    return [f"{name}-{k + 1}" for name, (_, count, quick_count) in FAMILIES.items()
            for k in range(quick_count if quick else count)]


def make_job(name, seed=0):
    return FAMILIES[name.rpartition("-")[0]][0](Draw(f"{name} {seed}"))
