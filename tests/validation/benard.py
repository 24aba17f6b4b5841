"""Onset of Rayleigh-Bénard convection.

The critical Rayleigh number of a roll between rigid plates is interpolated from the growth rates
at 1704 and 1712. The reference is Chandrasekhar, Hydrodynamic and Hydromagnetic Stability
(1961).
"""
from lobatto.validation import onset, published


def check(run):
    trials = {rayleigh: dict(BETAG=rayleigh) for rayleigh in (1704, 1712)}
    yield published("Critical Ra", "1707.76178", onset(run, "benard", "roll.uy", trials), 1e-3)
