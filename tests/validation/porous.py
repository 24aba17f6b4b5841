"""Porous media.

The table gives the maximum error at a node in three problems: the pressure, flux and
concentration round a well, a wave that a Darcy flow carries through the pores, and Brinkman flow
along a channel.
"""
from lobatto.validation import Result, convergence
from tissue import brinkman, front, solved, well


def check(run):
    for name, problem in {"Well": well(), "Brinkman": brinkman()}.items():
        yield from convergence(name, {n: solved(run, problem, NORDER=n) for n in (5, 8, 11)}, 1e-7)
    yield Result("Carried wave", 0, solved(run, front(), NORDER=8), 1e-5)
