"""Onset of Taylor vortices.

The critical Reynolds number for a radius ratio of 1/2 is interpolated from the growth rates at
68 and 68.4, and is compared with linear stability theory.
"""
from lobatto.validation import onset, published


def check(run):
    trials = {reynolds: dict(VISCOS=1 / reynolds) for reynolds in (68, 68.4)}
    found = onset(run, "taylor-couette", "vortex.uy", trials)
    yield published("Critical Re", "68.18627", found, 1e-3)
