"""Closed forms for pulsatile flow."""
from math import factorial

import numpy as np

DENSITY, VISCOSITY = 1.06, 0.04


def bessel(order, z):
    """J of a complex argument, by its series."""
    return sum((-1)**k * (z / 2)**(2 * k + order) / float(factorial(k) * factorial(k + order))
               for k in range(40))


def pipe_harmonic(r, radius, omega, density, viscosity):
    """The complex speed and pressure drop per length, for the flow rate exp(i omega t)."""
    zeta = 1j**1.5 * radius * np.sqrt(omega * density / viscosity)
    flow = np.pi * radius**2 * (1 - 2 * bessel(1, zeta) / (zeta * bessel(0, zeta)))
    return (1 - bessel(0, zeta * r / radius) / bessel(0, zeta)) / flow, 1j * density * omega / flow


def windkessel(time, flow, capacitance, resistance, distal=0, initial=0):
    """The capacitor's pressure, for a flow given as {omega: complex amplitude}."""
    relaxation = resistance * capacitance

    def periodic(t):
        return distal + sum((resistance * amplitude * np.exp(1j * omega * t)
                             / (1 + 1j * omega * relaxation)).real
                            for omega, amplitude in flow.items())
    return periodic(time) + (initial - periodic(0)) * np.exp(-time / relaxation)
