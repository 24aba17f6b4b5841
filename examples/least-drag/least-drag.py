"""Finds the spheroid of a given volume that has the least drag in creeping flow."""
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize_scalar

import lobatto

RADIUS = 25e-6  # m, of the sphere with the same volume
SPEED = 1e-3  # m/s
VISCOSITY, DENSITY = 1.002e-3, 998.2  # water, in Pa s and kg/m^3
STOKES_DRAG = 6 * np.pi * VISCOSITY * RADIUS * SPEED


def half_axes(aspect: float) -> tuple[float, float]:
    return RADIUS * aspect**(2 / 3), RADIUS * aspect**(-1 / 3)


def solve(aspect: float) -> lobatto.Result:
    """The flow past a spheroid that is `aspect` times as long as it is wide."""
    case = lobatto.Builder()
    case.dimension("axisymmetric")
    case.equation(unsteady=False, advection=False)
    case.set(VISCOS=VISCOSITY, DENSITY=DENSITY, NORDER=7)

    # Rings round a sphere, out to 20,000 radii, since a creeping flow is felt from afar.
    case.annulus(RADIUS * np.array([1, 1.5, 2.5, 5, 12, 36, 120, 500, 2500, 20000]), [0, (180, 10)])
    along, across = half_axes(aspect)
    case.deform(X=f"X*(1 + ({along - RADIUS})/SQRT(X**2 + Y**2))",
                Y=f"Y*(1 + ({across - RADIUS})/SQRT(X**2 + Y**2))")
    case.bc("inner", "WALL")
    case.bc("outer", "VELOCITY", SPEED, 0)
    case.object.add("body", "inner")
    case.integral("body")
    return lobatto.solve(case)


def exact_drag(aspect: np.ndarray) -> np.ndarray:
    """Oberbeck's solution for a prolate spheroid, over the drag of the sphere."""
    e = np.sqrt(1 - aspect**-2.0)
    return aspect**(2 / 3) * 8 / 3 * e**3 / (2 * (1 + e**2) * np.arctanh(e) - 2 * e)


tried = {}


def drag(aspect: float) -> float:
    tried[aspect] = solve(aspect).history["body.fx"][-1] / STOKES_DRAG
    return tried[aspect]


best = minimize_scalar(drag, bounds=(1, 4), method="bounded", options={"xatol": 5e-3})
print(f"solves: {best.nfev}")
print(f"best aspect ratio: {best.x:.3f}")
print(f"drag over the sphere's: {best.fun:.5f}")
print(f"drag in newtons: {best.fun * STOKES_DRAG:.4g}")

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), constrained_layout=True)
aspects = np.linspace(1.01, 4, 200)
left.plot(aspects, exact_drag(aspects), label="exact")
left.plot(list(tried), list(tried.values()), "o", label="solved")
left.set(xlabel="length / width", ylabel="drag / drag of the sphere")
left.legend()
solve(best.x).plot("1000*speed", colorbar="speed (mm/s)", contours=np.linspace(0.1, 0.9, 9),
                   vmin=0, vmax=1, ax=right)
right.set(xlim=(-4 * RADIUS, 4 * RADIUS), ylim=(0, 4 * RADIUS), xlabel="x (µm)", ylabel="r (µm)")
for axis in (right.xaxis, right.yaxis):
    axis.set_major_formatter(lambda metres, _: f"{1e6 * metres:.0f}")
figure.savefig("least-drag.png", dpi=110)
