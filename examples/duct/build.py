"""Writes duct.rea: flow that develops along a square duct at Reynolds number 20."""
from pathlib import Path

from lobatto.mesh import box
from lobatto.session import OUTFLOW, WALL, Condition, Session, by_side

ACROSS = (-0.5, -0.25, 0.25, 0.5)
PROFILE = "2.25*(1 - 4*Y**2)*(1 - 4*Z**2)"  # its mean is 1

Session(
    mesh=box((0, 0.5, 1.2, 2.2, 3.4, 4.7, 6, 7), ACROSS, ACROSS),
    settings=dict(VISCOS=0.05, NORDER=8, TORDER=2, COURANT=0.5, FINTIME=3,
                  DIVERGENCE=1e-7, HELMHOLTZ=1e-8),
    fluid=by_side(WALL, x={0: Condition("V", PROFILE, "0", "0"), 7: OUTFLOW}),
    initial={"UX": PROFILE},
    probes={"upstream": (4, 0, 0), "downstream": (5, 0, 0)},
).write(Path("duct.rea"))
