"""Drops.

The first rows give the Laplace pressure in a drop of radius 1 and surface tension 1.5, at the
node where its error is largest. The others compare the second oscillation mode of a viscous
sphere, at two Ohnesorge numbers, with the roots of Reid's equation, Q. Appl. Math. 18 (1960) 86.
"""
import numpy as np

from lobatto.moving import damped_mode, drop, oscillating_drop
from lobatto.validation import Result

SHAPES = {"circle": ("circle", 1.5), "sphere": ("axisymmetric sphere", 3),
          "octant": ("sphere in 3-D", 3)}
MODES = {0.1: (0.40667588, 2.75122591), 0.01: (0.04741484, 2.82574237)}


def check(run):
    for shape, (name, jump) in list(SHAPES.items())[:2 if run.quick else 3]:
        pressure = run(drop(shape, 1.5, NORDER=13, NSTEPS=10, VISCOS=0.1, DT=1e-3)).dump["P"]
        yield Result(f"Pressure, {name}", jump, pressure.flat[np.abs(pressure - jump).argmax()],
                     1e-6)
    trials = [("sphere", 0.1, 6)] if run.quick else [("sphere", 0.1, 8), ("sphere", 0.01, 8),
                                                     ("octant", 0.1, 8)]
    for shape, ohnesorge, norder in trials:
        history = run(oscillating_drop(ohnesorge, norder, 8, shape)).history
        late = history["time"] > 2.5
        found = damped_mode(history["time"][late], history["point1.x"][late])
        for quantity, exact, value in zip(("Decay rate", "Frequency"), MODES[ohnesorge], found):
            yield Result(f"{quantity}, Oh {ohnesorge}, {SHAPES[shape][0]}", exact, value, 5e-3)
