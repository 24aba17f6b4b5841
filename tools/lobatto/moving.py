"""Sessions with moving geometry whose answers are known, and measures of their results."""
from __future__ import annotations

from dataclasses import replace
from typing import Sequence

import numpy as np
from numpy.polynomial import legendre

from lobatto.mesh import Curve, Mesh, box, o_grid
from lobatto.results import Dump
from lobatto.session import (AXIS, INSULATED, SYMMETRY, WALL, Condition, HistoryNode, Session,
                             by_side)

TIGHT = dict(TOLREL=1e-8, TOLABS=1e-3, TORDER=3)


def free_surface(sigma: float = 0, angle: float = 0) -> Condition:
    return Condition("MS", 0, 0, 0, sigma, angle)


def node_volumes(dump: Dump, axisymmetric: bool = False) -> np.ndarray:
    """The weights, [element, node], of an integral over the dump's mesh."""
    n, dim = dump.norder, len(dump["X"])
    top = legendre.Legendre.basis(n - 1)
    points = np.r_[-1, top.deriv().roots().real, 1]
    weights = 2 / (n * (n - 1) * top(points) ** 2)
    slopes = legendre.legval(points, legendre.legder(np.eye(n))).T @ np.linalg.inv(
        legendre.legvander(points, n - 1))
    x = dump["X"].reshape(dim, -1, *[n] * dim)
    jacobian = [np.moveaxis(np.tensordot(slopes, x, (1, -1 - d)), 0, -1 - d) for d in range(dim)]
    volumes = np.linalg.det(np.moveaxis(np.array(jacobian), (0, 1), (-2, -1)))
    for d in range(dim):
        volumes = volumes * weights.reshape([n] + [1] * d)
    volumes = volumes.reshape(dump["X"][0].shape)
    return volumes * 2 * np.pi * dump["X"][1] if axisymmetric else volumes


def node_at(session: Session, *place: float) -> HistoryNode:
    """The history point at the corner that is nearest to a place."""
    mesh = session.mesh
    corners = mesh.points[(slice(None), *[slice(None, None, 2)] * mesh.dim)]
    distance = np.linalg.norm(corners - place, axis=-1)
    element, *ends = np.unravel_index(distance.argmin(), distance.shape)
    last = int(session.setting("NORDER")) - 1
    i, j, k = (int(end) * last for end in [*ends, 0][:3])
    return HistoryNode(int(element), (i, j, k))


def disc(radius: float, across: int, layers: int = 1) -> Mesh:
    """A square of across by across elements, within rings that reach the circle."""
    half = radius / 2.2
    breaks = np.linspace(-half, half, across + 1)
    rings = o_grid(radius, half, across, np.linspace(0, 1, layers + 1))
    return box(breaks, breaks) + replace(rings, points=rings.points[:, ::-1])


def ball_octant(radius: float) -> Mesh:
    """A cube in the corner, and three elements between it and the sphere."""
    half = radius / 2.2

    def cap(axis: int) -> Mesh:
        def place(a: np.ndarray, b: np.ndarray, layer: np.ndarray) -> Sequence[np.ndarray]:
            inner = np.roll([a, b, 1 + 0 * a], axis, axis=0)
            outer = radius / np.linalg.norm(inner, axis=0)
            return list(inner * ((1 - layer) * half + layer * outer))
        return box((0, 1), (0, 1), (0, 1)).mapped(place)

    return replace(box(*[(0, half)] * 3) + cap(0) + cap(1) + cap(2), spheres=(radius,))


def standing_wave(amplitude: float, norder: int, step: float, end: float) -> Session:
    """Half a wavelength of deep liquid under gravity 1, with k = 1 and viscosity 0.01."""
    depth = 8
    mesh = box((0, np.pi / 2, np.pi), (-depth, -4, -1.5, -0.4, 0))
    curves = [Curve(len(mesh) - 2 + k, 2, "W", (amplitude, 1, 0)) for k in range(2)]
    # The sine side is y = a sin(x), so the tank is set a quarter wavelength along.
    mesh = mesh.mapped(lambda x, y: (x + np.pi / 2, y + (y == 0) * amplitude * np.cos(x)))
    session = Session(mesh, TIGHT | dict(VISCOS=0.01, NORDER=norder, DT=-step, FINTIME=end),
                      fluid=lambda x, y: free_surface() if y > -0.1 else SYMMETRY,
                      curves=curves, forcing=dict(FFY="-1"))
    session.history = [node_at(session, np.pi / 2, 0)]
    return session


def drop(shape: str, sigma: float, **settings: float) -> Session:
    """A free drop of radius 1: a quarter of a "circle" or of an axisymmetric "sphere", or an
    "octant" in 3-D."""
    mesh = ball_octant(1) if shape == "octant" else disc(1, 2).without(lambda x, y: min(x, y) < 0)

    def fluid(*centre: float) -> Condition:
        if shape == "sphere" and abs(centre[1]) < 1e-9:
            return AXIS
        return SYMMETRY if min(centre) < 1e-9 else free_surface(sigma)

    return Session(mesh, TIGHT | dict(IFAXIS=shape == "sphere") | settings, fluid=fluid)


def oscillating_drop(ohnesorge: float, norder: int, end: float, shape: str = "sphere") -> Session:
    """A sphere that is set going gently in its second mode."""
    session = drop(shape, 1, VISCOS=ohnesorge, NORDER=norder, FINTIME=end, DT=0.01)
    session.initial = dict(UX="2E-3*X", UY="-1E-3*Y", UZ="-1E-3*Z")
    if shape != "octant":
        del session.initial["UZ"]
    session.history = [node_at(session, *[1, 0, 0][:session.mesh.dim])]
    return session


def damped_mode(times: np.ndarray, values: np.ndarray) -> tuple[float, float]:
    """The decay rate and the frequency of the one oscillation that fits best, about any level."""
    even = np.linspace(times[0], times[-1], 80)
    series = np.polynomial.Chebyshev.fit(times, values, 30)(even)
    known = np.column_stack([series[1:-1], series[:-2], np.ones(len(even) - 2)])
    first, second, _ = np.linalg.lstsq(known, series[2:], rcond=None)[0]
    exponent = np.log(complex(np.roots([1, -first, -second])[0])) / (even[1] - even[0])
    return -exponent.real, abs(exponent.imag)


def marangoni_layer(norder: int, end: float) -> Session:
    """A closed layer of depth 1 with T = -x, whose tension falls by 1e-3 per degree. Gravity keeps
    the surface flat."""
    mesh = box((-5, -4, -2, 0, 2, 4, 5), (0, 0.5, 1))
    surface = Condition("MS", "0", "0", "0", "0.1 - 1E-3*TEMP")
    ends = {-5.0: Condition("T", 5), 5.0: Condition("T", -5)}
    settings = dict(NORDER=norder, FINTIME=end, DT=0.02, IFNAV=False, IFADVC=False, TOLREL=1e-5)
    return Session(mesh, settings, fluid=by_side(WALL, y={1: surface}),
                   thermal=by_side(INSULATED, x=ends), initial=dict(TEMP="-X"),
                   forcing=dict(FFY="-50"),
                   probes=dict(low=(0, 1 / 3), high=(0, 0.99), west=(-1, 0.5), east=(1, 0.5)))


def die_swell(axisymmetric: bool, norder: int, levels: int, end: float, step: float) -> Session:
    """Creeping flow from a die of half-width 1 that ends at x = 0, graded towards the lip."""
    near = [0.4 * 0.35**k for k in range(levels)]
    mesh = box([-4, -1.5, *[-d for d in near], 0, *reversed(near), 1.2, 3, 6],
               [0, *[1 - d for d in near], 1])
    profile = "2*(1 - Y*Y)" if axisymmetric else "1.5*(1 - Y*Y)"

    def fluid(x: float, y: float) -> Condition:
        if y > 1 - 1e-9:
            return WALL if x < 0 else free_surface()
        if y < 1e-9:
            return AXIS if axisymmetric else SYMMETRY
        return Condition("V", profile, "0") if x < 0 else Condition("ON")

    settings = dict(IFAXIS=axisymmetric, IFNAV=False, NORDER=norder, FINTIME=end, DT=step,
                    DENSITY=0.1, COURANT=0.5, TORDER=3, TOLREL=1e-3, TOLABS=1)
    session = Session(mesh, settings, fluid=fluid, initial=dict(UX=profile))
    session.history = [node_at(session, 6, 1)]
    return session


def rising_bubble(norder: int, across: int, step: float) -> Session:
    """The right half of Hysing's case 1. The bubble is group -1."""
    near = np.linspace(-0.5, 0.5, across + 1)
    rings = o_grid(0.25, 0.5, across, (0, 0.3, 1))
    mesh = disc(0.25, across) + rings + box(near, (0.5, 0.85, 1.2, 1.5))
    mesh = mesh.without(lambda x, y: x < 0)
    settings = dict(DENSITY=1000, VISCOS=10, NORDER=norder, FINTIME=3, DT=step, TORDER=3,
                    TOLREL=1e-5, TOLABS=0.1, IOTIME=0.02, p63=1)
    return Session(mesh, settings,
                   fluid=by_side(SYMMETRY, y={-0.5: WALL, 1.5: WALL}), forcing=dict(FFY="-0.98"),
                   groups=lambda x, y: -1 if np.hypot(x, y) < 0.25 else 0,
                   materials={-1: dict(DENSITY=100, VISCOS=1)}, interface=("MSI", [24.5]))


def stefan(root: float, start: float, end: float, solid: float | None, norder: int, step: float,
           dim: int = 2) -> Session:
    """Neumann's solution from time `start`: a wall at T = 1 melts a solid at T = -solid, or at the
    melting point 0 and then left out. All properties are 1, and the front is at 2 root sqrt(t)."""
    front = 2 * root * np.sqrt(start)
    breaks = [0, front] if solid is None else [0, front, front + 0.3, front + 1, 4, 9]
    mesh = box(breaks, *[(0, 1)] * (dim - 1))
    melted = f"1 - ERF(X/{2 * np.sqrt(start)})/ERF({root})"
    frozen = f"{solid or 0}*(ERFC(X/{2 * np.sqrt(start)})/ERFC({root}) - 1)"
    far = Condition("MLI", 0, 0, 0, 0, 1) if solid is None else Condition("T", -solid)
    session = Session(mesh, TIGHT | dict(NORDER=norder, DT=-step, FINTIME=end - start),
                      thermal=by_side(INSULATED, x={0: Condition("T", 1), breaks[-1]: far}),
                      initial=dict(TEMP=f"MERGE({melted}, {frozen}, X < {front})"),
                      groups=lambda x, *others: int(x > front), interface=("MLI", [0, 1]))
    session.history = [node_at(session, front, *[0] * (dim - 1))]
    return session


def melting_cavity(norder: int, end: float, rayleigh: float = 2e4) -> Session:
    """A hot wall melts a solid from the side, with natural convection in the liquid; RHOL is 5."""
    mesh = box((0, 0.1, 0.2, 0.3, 0.6, 1), np.linspace(0, 1, 5))
    settings = dict(NORDER=norder, FINTIME=end, DT=2e-4, BETAG=rayleigh, COURANT=0.4, TORDER=3,
                    TOLREL=1e-6, TOLABS=1)
    return Session(mesh, settings, fluid=WALL,
                   thermal=by_side(INSULATED, x={0: Condition("T", 1), 1: Condition("T", -0.2)}),
                   initial=dict(TEMP="MERGE(1 - X/0.3, -0.2*(X - 0.3)/0.7, X < 0.3)"),
                   groups=lambda x, y: int(x > 0.3), interface=("MLI", [0, 5]),
                   boundaries=dict(hot="X < 1E-6", cold="X > 1 - 1E-6"),
                   integrals=dict(hot=(), cold=()))
