"""Turbulent pipe flow.

The Darcy friction factor from the mixing-length model is compared with Prandtl's law for smooth
pipes, 1 / sqrt(f) = 2 log10(Re sqrt(f)) - 0.8.
"""
from lobatto.validation import Result

FRICTION = {"1e4": 0.030889, "5e4": 0.020895, "1e5": 0.017993, "1e6": 0.011647}


def check(run):
    for reynolds, friction in FRICTION.items():
        found = run("turbulent-pipe", VISCOS=1 / float(reynolds))
        shear = found["wall.fx"] / found["wall.area"]
        yield Result(f"f at Re {reynolds}", friction, 8 * shear, 0.1)
