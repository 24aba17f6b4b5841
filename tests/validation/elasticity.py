"""Linear elasticity.

The table gives the maximum error in the displacement, relative to its size. The 3-D patch test
is MacNeal and Harder's with one node moved, because their mesh has a negative Jacobian at that
corner and is rejected. The block measures 160 by 120 by 120, with E = 10000 and a Poisson's
ratio of 0.3. The thick cylinder is compared with Lamé's solution.
"""
from lobatto.validation import Result, convergence
from tissue import VALID_3D, block, cylinder, patch_2d, patch_3d, solved


def check(run):
    for name, problem in {"MacNeal-Harder patch": patch_2d(), "3-D patch": patch_3d(VALID_3D),
                          "Uniaxial extension": block()}.items():
        yield Result(name, 0, solved(run, problem, NORDER=4), 1e-11)
    for name, problem in {"Thick cylinder": cylinder(), "Axisymmetric": cylinder(True)}.items():
        yield from convergence(name, {n: solved(run, problem, NORDER=n) for n in (4, 7, 10)}, 1e-7)
