"""A standing wave.

A wave of wavenumber 1 and amplitude 0.001 decays on a deep liquid with viscosity 0.01, under a
gravity of 1 that is given as a body force. Its height is compared with Prosperetti, Phys. Fluids
24 (1981) 1217. Heights and errors are relative to the initial amplitude.
"""
import numpy as np

from lobatto.moving import node_volumes, standing_wave
from lobatto.validation import Result

HEIGHTS = {5: 0.23647914, 10: -0.71263781, 25: 0.61868739}


def check(run):
    end = 5 if run.quick else 25
    outcome = run(standing_wave(1e-3, 8, 0.025, end))
    for time, height in HEIGHTS.items():
        if time <= end:
            found = np.interp(time, outcome.history["time"], outcome.history["point1.y"]) / 1e-3
            yield Result(f"Height at t = {time}, less {height}", 0, found - height, 3e-3)
    yield Result("Volume", 8 * np.pi, node_volumes(outcome.dump).sum(), 1e-6)
