"""Schäfer-Turek 2D-1.

Steady flow past a cylinder in a channel at Re 20 is compared with the values of Nabh (1998).
"""
from lobatto.validation import published


def check(run):
    found, scale = run("schaefer-turek/2d-1"), 2 / (0.2**2 * 0.1)
    yield published("Drag", "5.57953523384", scale * found["body.fx"], 1e-5)
    yield published("Lift", "0.010618948146", scale * found["body.fy"], 1e-4)
    yield published("Pressure difference", "0.11752016697",
                    found["front.pressure"] - found["back.pressure"], 1e-4)
