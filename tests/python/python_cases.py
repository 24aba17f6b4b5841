"""Small sessions with exact solutions, and a way to run a program of its own."""
import os
import subprocess
import sys
from pathlib import Path

import lobatto
from conftest import ROOT


def slab(dim=2):
    """Steady conduction with a source: T = 300 + 50 x + 100 x (2 - x) in 2 by 1 (by 1)."""
    case = lobatto.Builder()
    case.equation(unsteady=False, flow=False, heat=True)
    case.set(CONDUCT=4, QVOL=800, NORDER=6)
    case.box([0, (2, 3, 1.3)], *[[0, (1, 2)]] * (dim - 1))
    case.bc("left", "TEMP", 300)
    case.bc("right", "TEMP", 400)
    case.bc("rest", "INSULATED")
    return case


def slab_temperature(x):
    return 300 + 50 * x + 100 * x * (2 - x)


def pipe():
    """Poiseuille's flow about an axis: ux = 1 - y^2, with a viscosity of 0.3, and 3 long."""
    case = lobatto.Builder()
    case.dimension("axisymmetric")
    case.equation(unsteady=False)
    case.set(VISCOS=0.3, NORDER=6)
    case.box([0, (3, 2)], [0, 0.6, 1])
    case.bc("left", "VELOCITY", "1 - Y**2", 0)
    case.bc("top", "WALL")
    case.bc("right", "OUTFLOW")
    return case


def cooling():
    """T = exp(-pi^2 t / 10) sin(pi x), with a probe in the middle."""
    case = lobatto.Builder()
    case.equation(flow=False, heat=True)
    case.set(CONDUCT=0.1, NORDER=9, DT=-0.005, FINTIME=0.25, TORDER=3, TOLREL=1e-7)
    case.box([0, (1, 2)], [0, (1, 2)])
    case.bc("left,right", "TEMP", 0)
    case.bc("rest", "INSULATED")
    case.initial(TEMP="SIN(PI*X)")
    case.probe("middle", (0.5, 0.5))
    return case


def environment(path=(ROOT / "python", ROOT / "tests/python", ROOT / "tests", ROOT / "tools")):
    return {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, path)), "MPLBACKEND": "agg"}


def python(program, folder, launcher=(), **options):
    """Runs a file or a text, in which a warning of ours is an error, and returns what it prints."""
    words = [program] if isinstance(program, Path) else ["-c", program]
    done = subprocess.run([*launcher, sys.executable, "-W", "error::UserWarning", *words],
                          text=True,
                          cwd=folder, capture_output=True, timeout=300, env=environment(**options))
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    return done.stdout
