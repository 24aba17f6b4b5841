"""Orr-Sommerfeld wave.

The unstable mode of plane Poiseuille flow at Re 7500 and wavenumber 1 grows from a small
disturbance. It is compared with the eigenvalue of Malik, Zang and Hussaini, J. Comput. Phys. 61
(1985).
"""
import numpy as np

from lobatto.validation import growth_rate, published


def check(run):
    quick = dict(NORDER=9, DT=-0.05, FINTIME=200, HISTEP=20)
    history = run("orr-sommerfeld", **(quick if run.quick else {})).history
    time, wave = history["time"], history["first.uy"] + 1j * history["second.uy"]
    turned = np.unwrap(np.angle(wave))
    yield published("Growth rate", "0.0022349756", growth_rate(time, wave),
                    0.03 if run.quick else 1e-3)
    yield published("Phase speed", "0.2498915365", growth_rate(time, np.exp(turned)), 1e-3)
