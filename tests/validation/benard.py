"""Onset of Rayleigh-Bénard convection.

The Rayleigh number at which a roll between rigid plates neither grows nor decays, from the growth
rates at 1704 and 1712, against Chandrasekhar, Hydrodynamic and Hydromagnetic Stability (1961).
"""
from lobatto.validation import onset, published


def check(run):
    trials = {rayleigh: dict(BETAG=rayleigh) for rayleigh in (1704, 1712)}
    yield published("Critical Ra", "1707.76178", onset(run, "benard", "roll.uy", trials), 1e-3)
