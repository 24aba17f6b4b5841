"""Writes problem1.rea: steady conduction across a square, from section 4.2.3 of the manual."""
from pathlib import Path

from lobatto.mesh import box
from lobatto.session import INSULATED, Condition, Session, by_side

Session(
    mesh=box((-0.6, 0.6), (-0.6, 0.6)),
    settings=dict(IFTRAN=False, CONDUCT=2, NORDER=5),
    thermal=by_side(INSULATED, x={-0.6: Condition("T", 0), 0.6: Condition("T", 1)}),
).write(Path("problem1.rea"))
