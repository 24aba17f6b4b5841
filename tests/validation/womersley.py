"""Womersley flow.

Pulsatile flow through a pipe, at a prescribed rate and a Womersley number of 5.2, is compared
with the closed-form solution (Womersley, J. Physiol. 127, 1955). Each error is the maximum,
relative to the peak value.
"""
import numpy as np

from lobatto.validation import Result
from pulsatile import DENSITY, VISCOSITY, pipe_harmonic

RADIUS, MEAN, SWING, OMEGA = 0.4, 4, -3, 2 * np.pi


def exact(radius, time):
    """The speed, and the pressure drop per length."""
    profile, drop = pipe_harmonic(radius, RADIUS, OMEGA, DENSITY, VISCOSITY)
    wave = SWING * np.exp(1j * OMEGA * time)
    steady = 2 * MEAN / (np.pi * RADIUS**4)
    return (steady * (RADIUS**2 - radius**2) + (wave * profile).real,
            4 * VISCOSITY * steady + (wave * drop).real)


def error(found, wanted):
    return np.abs(found - wanted).max() / np.abs(wanted).max()


def check(run):
    end, step = (3, 0.001) if run.quick else (5, 0.0005)
    outcome = run("windkessel", FINTIME=end, DT=-step, NORDER=11, TOLREL=1e-9)
    dump, history = outcome.dump, outcome.history
    cycle = history["time"] > end - 1
    speed, drop = exact(np.zeros(1), history["time"][cycle])
    yield Result("Velocity at all nodes, at the end", 0,
                 error(dump["U"][0], exact(dump["X"][1], dump.time)[0]), 1e-5)
    yield Result("Speed on the axis, over a cycle", 0,
                 error(history["downstream.ux"][cycle], speed), 1e-5)
    yield Result("Pressure gradient, over a cycle", 0, error(
        (history["upstream.pressure"] - history["downstream.pressure"])[cycle] / 10, drop), 1e-5)
