"""Schäfer-Turek 3D-1Z.

Steady flow past a cylinder across a duct at Re 20 is compared with Braack and Richter, Comput.
Fluids 35 (2006). Published values of the pressure difference agree to only three digits.
"""
from lobatto.validation import published


def check(run):
    found = run("schaefer-turek/3d-1z", **(dict(NORDER=6, TOLREL=1) if run.quick else {}))
    scale = 2 / (0.2**2 * 0.1 * 0.205)
    yield published("Drag", "6.18533", scale * found["body.fx"], 1e-3)
    if not run.quick:
        yield published("Lift", "0.009401", scale * found["body.fy"], 1e-2)
        yield published("Pressure difference", "0.171",
                        found["front.pressure"] - found["back.pressure"], 1e-2)
