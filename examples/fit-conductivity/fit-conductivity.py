"""Fits the conductivity and the heat capacity of a rod to the readings of two thermocouples.

The readings are synthetic: they are an exact solution with random noise added.
"""
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import least_squares
from scipy.special import j0, jn_zeros

import lobatto

RADIUS, FLUX, START = 0.01, 500.0, 293.15  # m, W/m^2 into the surface, K
SENSORS = np.array([0.0, 0.008])  # their radii, m
TIMES = np.arange(20.0, 601.0, 20.0)  # s
NOISE = 0.05  # K


def synthetic_readings(conductivity: float, capacity: float) -> np.ndarray:
    """[time, sensor], from the series for a long cylinder under a constant flux."""
    fourier = (conductivity / capacity * TIMES / RADIUS**2)[:, None]
    r = SENSORS / RADIUS
    series = sum(np.exp(-root**2 * fourier) * j0(root * r) / (root**2 * j0(root))
                 for root in jn_zeros(1, 30))
    exact = START + FLUX * RADIUS / conductivity * (2 * fourier + r**2 / 2 - 1 / 4 - 2 * series)
    return exact + np.random.default_rng(1).normal(0, NOISE, exact.shape)


measured = synthetic_readings(conductivity=0.19, capacity=1.73e6)  # an acrylic

case = lobatto.Builder()
case.dimension("axisymmetric")
case.equation(flow=False, heat=True)
case.set(NORDER=8, DT=-1, FINTIME=TIMES[-1], TORDER=2)
case.box([0, RADIUS], [0, (RADIUS, 3, 0.6)])
case.bc("top", "FLUX", FLUX)
case.bc("left,right", "INSULATED")
case.initial(TEMP=START)


def simulate(conductivity: float, capacity: float) -> np.ndarray:
    """[time, sensor]"""
    readings = []
    with lobatto.Simulation(case, CONDUCT=conductivity, RHOCP=capacity) as run:
        for time in TIMES:
            run.advance(time)
            readings.append(run.probe([(RADIUS / 2, r) for r in SENSORS])["temperature"])
    return np.array(readings)


def misfit(logarithms: np.ndarray) -> np.ndarray:
    """The unknowns are logarithms, so that both are positive and of one size."""
    return (simulate(*np.exp(logarithms)) - measured).ravel() / NOISE


guess = (0.5, 1e6)
fit = least_squares(misfit, np.log(guess), diff_step=1e-4, xtol=1e-5, ftol=1e-4)
values = np.exp(fit.x)
deviations = values * np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
print(f"conductivity: {values[0]:.4f} +- {deviations[0]:.4f} W/(m K)")
print(f"heat capacity: {values[1]:.5g} +- {deviations[1]:.2g} J/(m^3 K)")
print(f"rms misfit: {NOISE * np.sqrt(np.mean(fit.fun**2)):.3f} K")

figure, ax = plt.subplots(figsize=(7, 4.2), constrained_layout=True)
ax.plot(TIMES, simulate(*guess), ":", color="0.5", label=["first guess", None])
for r, readings, fitted in zip(SENSORS, measured.T, simulate(*values).T):
    line, = ax.plot(TIMES, fitted, label=f"fitted, r = {1000 * r:g} mm")
    ax.plot(TIMES, readings, "o", markersize=4, color=line.get_color(),
            label=f"synthetic readings, r = {1000 * r:g} mm")
ax.set(xlabel="time (s)", ylabel="temperature (K)")
ax.legend()
figure.savefig("fit-conductivity.png", dpi=110)
