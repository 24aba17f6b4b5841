"""Windkessel outlet.

A rigid pipe carries the flow rate 4 - 3 cos(2πt) into a circuit whose capacitor starts empty. RP
is 121, C is 1.5e-5 and RD is 1212, in CGS units. The outlet pressure is compared with the
closed-form solution. Each error is the maximum over a cycle, relative to the peak value.
"""
import numpy as np

from lobatto.validation import Result
from pulsatile import windkessel


def check(run):
    history = run("windkessel", FINTIME=1, DT=-0.0005, NORDER=7).history
    time = history["time"]
    flow = 4 - 3 * np.cos(2 * np.pi * time)
    stored = windkessel(time, {0: 4, 2 * np.pi: -3}, 1.5e-5, 1212)
    for name, column, exact in (("Flow", "flow", flow), ("Capacitor's pressure", "pc", stored),
                                ("Outlet's pressure", "pressure", stored + 121 * flow)):
        yield Result(name, 0, np.abs(history[f"outlet.{column}"] - exact).max() / exact.max(), 1e-5)
