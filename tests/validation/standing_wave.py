"""A standing wave.

Deep liquid under gravity 1, given as a body force, with wavenumber 1, viscosity 0.01 and amplitude
0.001. The heights, over that amplitude, are Prosperetti's, Phys. Fluids 24 (1981) 1217; their
errors are parts of the amplitude.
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
