"""Linear elasticity.

The largest error in the displacement, over its size. The 3-D patch is MacNeal and Harder's with one
node moved, since theirs has a negative Jacobian at that corner and is refused. The block is 160 by
120 by 120, with E = 10000 and a Poisson ratio of 0.3. The thick cylinder is Lamé's.
"""
from lobatto.validation import Result, convergence
from tissue import VALID_3D, block, cylinder, patch_2d, patch_3d, solved


def check(run):
    for name, problem in {"MacNeal-Harder patch": patch_2d(), "3-D patch": patch_3d(VALID_3D),
                          "Uniaxial extension": block()}.items():
        yield Result(name, 0, solved(run, problem, NORDER=4), 1e-11)
    for name, problem in {"Thick cylinder": cylinder(), "Axisymmetric": cylinder(True)}.items():
        yield from convergence(name, {n: solved(run, problem, NORDER=n) for n in (4, 7, 10)}, 1e-7)
