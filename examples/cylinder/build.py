"""Writes cylinder.rea: vortex shedding behind a cylinder of diameter 1 at Reynolds number 100."""
from pathlib import Path

from lobatto.mesh import box, o_grid
from lobatto.session import OUTFLOW, SYMMETRY, WALL, Condition, Session, by_side

# A square of half-width 1.5, four elements across, joins the rings to the far field.
NEAR = [-1.5, -0.75, 0, 0.75, 1.5]
X = [-25, -11, -5, -2.7, *NEAR, 2.5, 3.7, 5.2, 7, 9, 11.5, 14.5, 18, 22, 27]
Y = [-30, -11, -4.8, -2.7, *NEAR, 2.7, 4.8, 11, 30]

far_field = box(X, Y).without(lambda x, y: max(abs(x), abs(y)) < 1.5)

Session(
    mesh=o_grid(radius=0.5, half_width=1.5, across=4, layers=(0, 0.2, 0.55, 1)) + far_field,
    settings=dict(VISCOS=0.01, NORDER=7, TORDER=3, COURANT=0.5, FINTIME=100, IOTIME=10,
                  DIVERGENCE=1e-6, HELMHOLTZ=1e-7),
    fluid=by_side(WALL, x={X[0]: Condition("V", 1, 0), X[-1]: OUTFLOW},
                  y={Y[0]: SYMMETRY, Y[-1]: SYMMETRY}),
    # A sideways puff behind the cylinder starts the shedding without the wait for round-off.
    initial={"UX": "1", "UY": "0.5*EXP(-(X - 2)**2 - Y**2)"},
    probes={"near": (2, 0), "far": (8, 1)},
).write(Path("cylinder.rea"))
