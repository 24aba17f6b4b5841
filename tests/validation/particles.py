"""Particles.

Tracers go once round closed orbits in a vortex whose angular velocity grows with time
as 4 pi t. Inertial particles spiral out of a steady vortex, and a heavy particle settles through
a uniform stream. All have closed-form paths. The residence time is that along the centre line of
a channel of length 3.
"""
import numpy as np

from lobatto.results import read_history
from lobatto.validation import Result
from tissue import carried


def last_rows(run, script):
    run("", script)
    table = read_history(run.folder / "case.trk")
    return [{name: column[table["particle"] == k][-1] for name, column in table.items()}
            for k in np.unique(table["particle"])]


def spiral(tau):
    """z = x + i y at time 1 for tau z'' + z' = i z, from z = 1/2 at the fluid's velocity."""
    rates = np.roots([tau, 1, -1j])
    return np.linalg.solve([[1, 1], rates], [0.5, 0.5j]) @ np.exp(rates)


def check(run):
    rows = last_rows(run, carried("pipe 1 2 1", "UX=-4*PI*TIME*Y UY=4*PI*TIME*X",
                                  "particles add ring 0.2,0 to=0.8,0 count=3", step=0.005))
    yield Result("Closed orbits", 0, max(np.hypot(row["x"] - start, row["y"])
                                         for row, start in zip(rows, (0.2, 0.5, 0.8))), 1e-6)
    taus = (1e-7, 0.3, 100)
    rows = last_rows(run, carried("box -1,1:2 -1,1:2", "UX=-Y UY=X", ";".join(
        f"particles add p{k} 0.5,0 tau={tau}" for k, tau in enumerate(taus))))
    for row, tau in zip(rows, taus):
        yield Result(f"Spiral, tau {tau}", 0, abs(row["x"] + 1j * row["y"] - spiral(tau)), 1e-6)
    tracer, heavy = last_rows(run, carried(
        "box 0,3:6 -1,1:2 0,1", "UX=4*(1-Y**2)", "particles add a 0,0,0.5 start=0.105; "
        "particles add b 0,0.9,0.9 tau=0.2 gravity=0,0,-2"))
    yield Result("Residence time", 0.75, tracer["residence"], 1e-3)
    yield Result("Settling", 0.9 - 0.4 * (1 - 0.2 * (1 - np.exp(-5))), heavy["z"], 1e-9)
