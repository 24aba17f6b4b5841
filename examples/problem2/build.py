"""Writes problem2.rea: natural convection in a cavity, from section 4.2.4 of the manual."""
from pathlib import Path

from lobatto.mesh import Curve, box
from lobatto.session import INSULATED, WALL, Condition, HistoryNode, Session, by_side

TOP = 2

Session(
    mesh=box((-0.6, 0, 0.6), (-0.6, 0, 0.6)),
    curves=[Curve(2, TOP, "C", (0.7,)), Curve(3, TOP, "C", (-0.7,))],
    settings=dict(IFSPLIT=True, VISCOS=0.01, CONDUCT=0.01, BETAG=1, NORDER=5, TORDER=1,
                  DT=0, COURANT=0.25, FINTIME=55, IOTIME=5.5),
    fluid=WALL,
    thermal=by_side(INSULATED, x={-0.6: Condition("T", 0), 0.6: Condition("T", 1)}),
    history=[HistoryNode(element=2, node=(2, 2, 0)), HistoryNode(element=1, node=(2, 2, 0))],
).write(Path("problem2.rea"))
