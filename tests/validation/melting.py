"""Melting fronts.

The first rows compare with Neumann's solutions of the Stefan problem, from t = 0.1 to 1. All
properties are 1, the wall is at T = 1, and the solid is at the melting point 0 or at -1. In the
last case a cavity melts from one side, with natural convection at a Rayleigh number of 20,000.
Its row gives the heat gained, including latent heat, divided by the heat that entered through
the walls.
"""
import numpy as np

from lobatto.moving import melting_cavity, node_volumes, stefan
from lobatto.validation import Result

ROOTS = {"one phase": (0.6200626333, None), "two phases": (0.3777597882, 1)}


def check(run):
    for name, (root, solid) in ROOTS.items():
        outcome = run(stefan(root, 0.1, 1, solid, 10, 2e-3))
        yield Result(f"Front at t = 1, {name}", 2 * root, outcome["point1.x"], 1e-4)

    outcome = run(melting_cavity(7, 0.05) if run.quick else melting_cavity(9, 0.3))
    volumes, history = node_volumes(outcome.dump), outcome.history
    liquid = outcome.dump["T"][0].mean(axis=1) > 0
    gained = ((volumes * outcome.dump["T"][0]).sum() - (0.15 - 0.07)
              + 5 * (volumes[liquid].sum() - 0.3))
    time, loss = np.r_[0, history["time"]], history["hot.heat"] + history["cold.heat"]
    loss = np.r_[loss[0], loss]
    yield Result("Energy balance with convection", 1,
                 gained / -np.sum(np.diff(time) * (loss[1:] + loss[:-1]) / 2), 1e-3)
