"""Marangoni return flow.

In a long closed layer, the surface tension falls with the temperature. The flow far from the
ends is compared with Birikh, J. Appl. Mech. Tech. Phys. 7 (1966) 43, in his units.
"""
from lobatto.moving import marangoni_layer
from lobatto.validation import Result


def check(run):
    outcome = run(marangoni_layer(5 if run.quick else 7, 8))
    yield Result("Velocity at y = 1/3", -1 / 12, outcome["low.ux"] / 1e-3, 2e-3)
    yield Result("Velocity at y = 0.99", 0.240075, outcome["high.ux"] / 1e-3, 2e-3)
    yield Result("Pressure gradient", 1.5,
                 (outcome["east.pressure"] - outcome["west.pressure"]) / 2e-3, 2e-3)
