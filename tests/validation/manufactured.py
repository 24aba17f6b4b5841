"""Manufactured solutions.

A steady flow with heat transfer is solved from rest on distorted, curved elements. The table
gives the maximum error at a node. Each point added to NORDER must at least halve it.
"""
from sympy import exp

from exact import SETTLE, TEMP, Sample, statement, x, y
from lobatto.session import Condition
from lobatto.validation import convergence
from problems import lined_duct, swirling

VISCOSITY = (2 + x * y**2) * exp(TEMP / 2) / 8


def with_errors(sample, **options):
    return sample.session(**options), lambda dump: {n: sample.exact.error(dump, n) for n in "UT"}


def pulled():
    sample = Sample("plane")
    tractions = {axis: sample.exact.traction(normal, SETTLE["VISCOS"])[:2]
                 for axis, normal in dict(x=(1, 0), y=(0, 1)).items()}
    return with_errors(sample, fluid={axis: {1: Condition("S", *map(statement, traction))}
                                      for axis, traction in tractions.items()})


def check(run):
    problems = {
        "Variable viscosity": with_errors(Sample("plane"), VISCOS=VISCOSITY),
        "Traction": pulled(),
        "Conjugate transfer": lined_duct("plane"),
        "Swirl": with_errors(swirling(), IFSWIRL=True)}
    for name, (session, errors_of) in problems.items():
        session.settings["IFTRAN"], session.initial = False, {}
        errors = {n: max(errors_of(run(session, NORDER=n).dump).values())
                  for n in ((5, 8, 11) if run.quick else (5, 8, 11, 14))}
        yield from convergence(name, errors, 1e-6 if run.quick else 1e-8)
