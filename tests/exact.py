"""Exact solutions as SymPy expressions: the sessions that they solve, and the errors of a dump."""
from dataclasses import dataclass

import numpy as np
import sympy
from sympy import cos, exp, pi, sin

from lobatto.mesh import box
from lobatto.session import Condition, Session

x, y, z, t = sympy.symbols("X Y Z TIME", real=True)

TIGHT = dict(DIVERGENCE=1e-12, HELMHOLTZ=1e-12, TORDER=3)


def statement(expression):
    return str(sympy.N(expression, 17))


def curl(stream_function):
    return stream_function.diff(y), -stream_function.diff(x)


@dataclass
class Exact:
    velocity: tuple = ()
    pressure: object = 0
    temperature: object = None

    def velocity_condition(self):
        return Condition("V", *map(statement, self.velocity))

    def temperature_condition(self):
        return Condition("T", statement(self.temperature))

    def session(self, mesh, fluid=None, thermal=None, periods=(), **settings):
        """Starts from this solution and, unless told otherwise, takes it on the whole boundary."""
        session = Session(mesh, TIGHT | settings, periods=periods)
        if self.velocity:
            session.fluid = fluid or self.velocity_condition()
            session.initial |= dict(zip(("UX", "UY", "UZ"), map(statement, self.velocity)))
        if self.temperature is not None:
            session.thermal = thermal or self.temperature_condition()
            if session.setting("IFTRAN"):
                session.initial["TEMP"] = statement(self.temperature)
        return session

    def forced_session(self, mesh, **options):
        """As session(), with the body force and heat source that make this a solution."""
        session = self.session(mesh, **options)
        density, viscosity = session.setting("DENSITY"), session.setting("VISCOS")
        axisymmetric = session.setting("IFAXIS")

        def imbalance(field, capacity, diffusivity, advected):
            field = sympy.sympify(field)
            rate = field.diff(t)
            if advected:
                rate += sum(u * field.diff(a) for u, a in zip(self.velocity, (x, y, z)))
            laplacian = sum(field.diff(a, 2) for a in (x, y, z))
            if axisymmetric:
                laplacian += over_radius(field.diff(y))
            return capacity * rate - diffusivity * laplacian

        for name, u, a in zip(("FFX", "FFY", "FFZ"), self.velocity, (x, y, z)):
            force = imbalance(u, density, viscosity, session.setting("IFNAV"))
            if axisymmetric and a == y:
                force = sympy.expand(force + viscosity * over_radius(over_radius(u)))
            session.forcing[name] = statement((force + sympy.diff(self.pressure, a)) / density)
        if self.temperature is not None:
            session.forcing["QVOL"] = statement(imbalance(
                self.temperature, session.setting("RHOCP"), session.setting("CONDUCT"), True))
        return session

    def error(self, dump, name):
        """The largest error at a node in U, P or T."""
        return np.abs(self.deviation(dump, name)).max()

    def floating_pressure_error(self, dump):
        """The same for a pressure that no outflow fixes: the best constant is taken out."""
        return np.ptp(self.deviation(dump, "P")) / 2

    def deviation(self, dump, name):
        parts = {"U": self.velocity, "P": [self.pressure], "T": [self.temperature]}[name]
        arguments = (t, x, y, z)[:1 + len(dump["X"])]
        return np.array([computed - sympy.lambdify(arguments, part, "numpy")(dump.time, *dump["X"])
                         for computed, part in zip(dump[name], parts, strict=True)])


def over_radius(expression):
    """Expanded, so that the division cancels and the statement is finite on the axis."""
    return sympy.expand(expression / y)


def kovasznay(reynolds):
    """Kovasznay, Proc. Camb. Phil. Soc. 44 (1948) 58."""
    rate = reynolds / 2 - np.sqrt(reynolds**2 / 4 + 4 * np.pi**2)
    return Exact(curl(y - exp(rate * x) * sin(2 * pi * y) / (2 * pi)), (1 - exp(2 * rate * x)) / 2)


def ethier_steinman(viscosity):
    """Ethier and Steinman, Int. J. Numer. Meth. Fluids 19 (1994) 369."""
    a, d = pi / 4, pi / 2
    velocity = tuple(-a * (exp(a * p) * sin(a * q + d * r) + exp(a * r) * cos(a * p + d * q))
                     * exp(-viscosity * d**2 * t) for p, q, r in ((x, y, z), (y, z, x), (z, x, y)))
    return Exact(velocity, -sum(u**2 for u in velocity) / 2)


def distorted_box(lower, upper, counts, frames=None):
    """A box whose sides stay flat, with skewed, curved elements in these or random frames.

    Points move alike on opposite sides, so any direction can be periodic.
    """
    def distort(*unit):
        swell = 1 + 0.6 * sum(np.cos(2 * np.pi * u + 0.7 * k + 0.5) for k, u in enumerate(unit))
        return [low + (high - low) * (u + 0.12 * (-1)**k * u * (1 - u) * swell)
                for k, (u, low, high) in enumerate(zip(unit, lower, upper))]

    mesh = box(*(np.linspace(0, 1, count + 1) for count in counts)).mapped(distort, curved=True)
    return mesh.with_frames(frames) if frames else mesh.with_random_frames(1)


def assert_exponential(errors, final=1e-9):
    """For equal steps in NORDER: each gains a factor of ten until `final`, and the last is there.

    No fixed algebraic order keeps that up over the range of NORDER that the tests cover.
    """
    assert errors[0] > 1000 * final, f"too easy to show a rate: {errors}"
    assert all(after < max(before / 10, final) for before, after in zip(errors, errors[1:])), errors
    assert errors[-1] < final, errors
