"""Sloshing.

Water oscillates for twenty periods in a tank with free-slip walls, at NORDER 5 and with no
filter. The wave height is 1/200 of the depth, so linear theory applies and gives ω² = g k tanh(k
h). In the round tank, k R is the first zero of the derivative of the Bessel function J0 for the
axisymmetric mode, and of J1 for the 3-D mode. Viscosity damps the wave by less than 1 %.
"""
import numpy as np

from lobatto.moving import node_volumes
from lobatto.validation import Result

GRAVITY, DEPTH, HEIGHT, RADIUS = 9.81, 0.2, 1e-3, 0.3


def bessel(order, square):
    """The series of J0(x), or of 2 J1(x) / x, as a statement; `square` is one for x^2."""
    series = "1"
    for m in range(7, 0, -1):
        series = f"(1-{series}*{square}/{4 * m * (m + order)})"
    return series


def tanks():
    """Each one's name, wavenumber, volume, vertical axis, mesh, surface, wave and crest."""
    k = np.pi / 0.6
    yield ("oblong", k, 0.6 * DEPTH, "Y", f"box 0,0.6:5 0,{DEPTH}:2:0.7", "top", f"COS({k}*X)",
           f"0,{DEPTH}")
    k = 3.831706 / RADIUS
    yield ("axisymmetric", k, np.pi * RADIUS**2 * DEPTH, "X",
           f"box 0,{DEPTH}:4:0.7 0,{RADIUS}:6; dimension axisymmetric; bc bottom AXIS", "right",
           bessel(0, f"({k}*Y)**2"), f"{DEPTH},0")
    k = 1.841184 / RADIUS
    yield ("round, in 3-D", k, np.pi * RADIUS**2 * DEPTH, "Z",
           f"pipe {RADIUS} 2 1; extrude 0,{DEPTH}:2:0.6", "ceiling",
           f"{k / 2 / 0.581865}*X*" + bessel(1, f"{k * k}*(X*X+Y*Y)"), f"{RADIUS},0,{DEPTH}")


def check(run):
    """An ambient pressure of the wave's shape acts for half a period, and leaves π/2 times the
    height that it would hold at rest."""
    for name, k, volume, axis, mesh, surface, wave, crest in list(tanks())[:1 if run.quick else 3]:
        omega = np.sqrt(GRAVITY * k * np.tanh(k * DEPTH))
        period = 2 * np.pi / omega
        push = f"{2 / np.pi * 1000 * GRAVITY * HEIGHT}*SIN({omega}*TIME)*(TIME<{period / 2})"
        outcome = run("", f"""new; equation advection on; {mesh}
            set DENSITY=1000 VISCOS=1e-3 NORDER=5 TORDER=3 FINTIME={20.5 * period} p63=1
            bc {surface} FREE-SURFACE PA={push}*{wave}; bc rest SYMMETRY
            force FF{axis}=-{GRAVITY}; history {crest} fields=X""")
        time, height = outcome.history["time"], outcome.history[f"point1.{axis.lower()}"] - DEPTH
        falls = np.flatnonzero((height[:-1] > 0) & (height[1:] <= 0) & (time[1:] > period / 2))
        crossings = time[falls] - height[falls] * np.diff(time)[falls] / np.diff(height)[falls]
        yield Result(f"Period, {name}", period, np.diff(crossings).mean(), 4e-4)
        yield Result(f"Height in the last period, {name}", HEIGHT,
                     np.ptp(height[time > 19.5 * period]) / 2, 0.01)
        yield Result(f"Volume, {name}", volume, node_volumes(outcome.dump, axis == "X").sum(), 5e-8)
