"""Times a step on a moving mesh beside a step in the stress form on the same mesh at rest.

The time of a step is the difference between a long and a short run, the median of three.

  cylinder  flow at Re 100 past a cylinder that swings across the stream, or stands still
  tank      two lattices of vortices under gravity, beneath a free surface or a plane of symmetry
"""
from __future__ import annotations

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable, Sequence

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from bench.run import measure
from lobatto.mesh import box, o_grid
from lobatto.moving import free_surface
from lobatto.session import OUTFLOW, SYMMETRY, WALL, Condition, Session, by_side


def tank(counts: Sequence[int], norder: int, step: float, moving: bool) -> Session:
    def deform(*axes: np.ndarray) -> Sequence[np.ndarray]:
        wave = 0.03 * np.prod(np.sin(2 * np.pi * np.array(axes)), axis=0)
        return [axis + wave for axis in axes]

    mesh = box(*(np.linspace(0, 1, count + 1) for count in counts)).mapped(deform)
    return Session(
        mesh, dict(VISCOS=0.002, NORDER=norder, DT=-step, TORDER=3, TOLREL=1e-5, TOLABS=1e-2,
                   IFSTRS=True),
        fluid=by_side(SYMMETRY, y={1: free_surface(1e-3) if moving else SYMMETRY}),
        initial=dict(UX="(SIN(2*PI*X)*COS(2*PI*Y) + SIN(PI*X)*COS(3*PI*Y))*COS(PI*Z)/2",
                     UY="-(COS(2*PI*X)*SIN(2*PI*Y) + COS(PI*X)*SIN(3*PI*Y)/3)*COS(PI*Z)/2"),
        forcing=dict(FFY="-10"))


def cylinder(moving: bool) -> Session:
    near = np.linspace(-1.5, 1.5, 5)
    around = box([-8, -5, -3, *near, *np.linspace(2.5, 16, 10)], [-8, -5, -3, *near, 3, 5, 8])
    mesh = o_grid(0.5, 1.5, 4, (0, 0.15, 0.5, 1)) + around.without(
        lambda x, y: max(abs(x), abs(y)) < 1.5)
    wall = Condition("MV", "0", "0.2*SIN(TIME)") if moving else WALL
    return Session(
        mesh,
        dict(VISCOS=0.01, NORDER=8, DT=-0.005, TORDER=3, TOLREL=1e-5, TOLABS=1e-2, IFSTRS=True),
        fluid=by_side(wall, x={-8: Condition("V", 1, 0), 16: OUTFLOW},
                      y={-8: SYMMETRY, 8: SYMMETRY}),
        initial=dict(UX="1 - EXP(1 - 4*(X*X + Y*Y))"))


def step_time(nek: Path, session: Session, steps: int, folder: Path) -> float:
    session.write(folder / "tank.rea")
    short, long = (measure([str(nek), "tank", "--set", f"NSTEPS={count}"], folder, 1).seconds
                   for count in (10, 10 + steps))
    return (long - short) / steps


def main() -> None:
    nek = Path(sys.argv[1]).resolve()
    cases: dict[str, tuple[Callable[[bool], Session], int]] = {
        "cylinder, 2-D": (cylinder, 1000),
        "tank, 2-D": (partial(tank, (16, 16), 8, 1.5e-3), 200),
        "tank, 3-D": (partial(tank, (6, 6, 6), 8, 4e-3), 40)}
    print("| Case | Fixed | Moving | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (build, steps) in cases.items():
            trials = [[step_time(nek, build(moves), steps, Path(folder)) for moves in (False, True)]
                      for _ in range(3)]
            fixed, moving = 1e3 * np.median(trials, axis=0)
            print(f"| {name} | {fixed:.2f} ms | {moving:.2f} ms | {moving / fixed:.2f} |",
                  flush=True)


if __name__ == "__main__":
    main()
