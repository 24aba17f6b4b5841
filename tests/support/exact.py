"""Exact solutions as SymPy expressions: the sessions that they solve, and the errors of a dump."""
from dataclasses import dataclass, replace

import numpy as np
import sympy
from sympy import cos, exp, pi, sin
from sympy.printing.str import StrPrinter

from lobatto.mesh import box
from lobatto.session import AXIS, Condition, Session, by_side

x, y, z, t = sympy.symbols("X Y Z TIME", real=True)
TEMP, SI2, SI3 = sympy.symbols("TEMP SI2 SI3", real=True)

TIGHT = dict(DIVERGENCE=1e-12, HELMHOLTZ=1e-12, TORDER=3)
# From a steady solution, long enough for a wrong term to be felt and for the start to be forgotten.
SETTLE = dict(VISCOS=0.3, CONDUCT=0.3, NORDER=10, DT=-2e-3, NSTEPS=200)
# The pressure starts from 0, which takes longer to forget where it acts on an open boundary.
SETTLE_OPEN = SETTLE | dict(DT=-1e-3, NSTEPS=1200)


def statement(expression):
    return StrPrinter(dict(order="none", full_prec=False)).doprint(sympy.sympify(expression))


def curl(stream_function):
    return stream_function.diff(y), -stream_function.diff(x)


def axisymmetric_curl(stream_function):
    return over_radius(stream_function.diff(y)), -over_radius(stream_function.diff(x))


@dataclass
class Exact:
    """If axisymmetric, x is axial, y radial, and a third component of the velocity is swirl."""

    velocity: tuple = ()
    pressure: object = 0
    temperature: object = None

    def turned(self, matrix):
        """The same solution with each point at matrix @ point."""
        axes = (x, y, z)[:len(matrix)]
        back = dict(zip(axes, matrix.T @ axes))
        velocity = [sympy.sympify(u).xreplace(back) for u in self.velocity]
        return replace(self, velocity=tuple(matrix @ velocity),
                       pressure=sympy.sympify(self.pressure).xreplace(back))

    def strain_rate(self, axisymmetric=False):
        u = sympy.Matrix([*self.velocity, 0, 0, 0][:3])
        gradient = u.jacobian([x, y, z])
        if axisymmetric:
            gradient[1, 2], gradient[2, 2] = -over_radius(u[2]), over_radius(u[1])
        return (gradient + gradient.T) / 2

    def evaluated(self, material_property, axisymmetric=False):
        """With this solution in place of TEMP, SI2 and SI3."""
        expression = sympy.sympify(material_property)
        if expression.has(SI2, SI3):
            e = self.strain_rate(axisymmetric)
            expression = expression.xreplace({SI2: -sum(part**2 for part in e) / 2,
                                              SI3: e.det(method="berkowitz")})
        return expression.xreplace({TEMP: self.temperature or 0})

    def viscous_stress(self, viscosity, axisymmetric=False):
        return 2 * self.evaluated(viscosity, axisymmetric) * self.strain_rate(axisymmetric)

    def traction(self, normal, viscosity, axisymmetric=False):
        """On the fluid, across a surface with this outward normal; three components."""
        normal = sympy.Matrix([*normal, 0][:3])
        return self.viscous_stress(viscosity, axisymmetric) * normal - self.pressure * normal

    def rate(self, field, convected=True):
        moving = zip(self.velocity if convected else (), (x, y, z))
        return sympy.diff(field, t) + sum(u * sympy.diff(field, a) for u, a in moving)

    def body_force(self, density, viscosity, convected=True, axisymmetric=False):
        """The force per mass that makes this a solution."""
        stress = self.viscous_stress(viscosity, axisymmetric)
        force = [divergence(stress[k, :], axisymmetric) - sympy.diff(self.pressure, a)
                 for k, a in enumerate((x, y, z))]
        rates = [self.rate(u, convected) for u in (*self.velocity, 0)]
        if axisymmetric and self.velocity:
            radial, swirl = (*self.velocity, 0)[1:3]
            force[1] -= over_radius(stress[2, 2])
            force[2] += over_radius(stress[1, 2])
            rates[1] -= int(convected) * over_radius(swirl**2)
            rates[2] += int(convected) * over_radius(swirl * radial)
        return [rates[k] - force[k] / density for k in range(len(self.velocity))]

    def source(self, field, capacity, conductivity, convected=True, axisymmetric=False):
        """The source per volume that makes `field` a temperature or a scalar in this flow."""
        capacity, conductivity = (self.evaluated(p, axisymmetric) for p in (capacity, conductivity))
        flux = [conductivity * sympy.diff(field, a) for a in (x, y, z)]
        return capacity * self.rate(field, convected) - divergence(flux, axisymmetric)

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
        """As session(), with the body force and heat source that make this a solution.

        VISCOS, CONDUCT and RHOCP may be expressions, also of TEMP, SI2 and SI3.
        """
        varying = {name: value for name, value in options.items() if isinstance(value, sympy.Expr)}
        session = self.session(mesh, **{k: v for k, v in options.items() if k not in varying})
        session.materials[None] = {name: statement(value) for name, value in varying.items()}
        density, viscosity, capacity, conductivity = (
            varying.get(name, session.setting(name))
            for name in ("DENSITY", "VISCOS", "RHOCP", "CONDUCT"))
        axisymmetric = session.setting("IFAXIS")
        force = self.body_force(density, viscosity, session.setting("IFNAV"), axisymmetric)
        session.forcing |= dict(zip(("FFX", "FFY", "FFZ"), map(statement, force)))
        if self.temperature is not None:
            session.forcing["QVOL"] = statement(
                self.source(self.temperature, capacity, conductivity, True, axisymmetric))
        return session

    def error(self, dump, name):
        """The largest error at a node in U, P or T."""
        return np.abs(self.deviation(dump, name)).max()

    def floating_pressure_error(self, dump):
        """The same for a pressure that no outflow fixes: the best constant is taken out."""
        return np.ptp(self.deviation(dump, "P")) / 2

    def deviation(self, dump, name):
        parts = {"U": self.velocity, "P": [self.pressure], "T": [self.temperature]}[name]
        computed = list(dump[name])
        if name == "U" and len(parts) > len(computed):  # the swirl is the last scalar
            computed.append(list(dump.fields.values())[-1][0])
        return np.array([values - at_nodes(part, dump)
                         for values, part in zip(computed, parts, strict=True)])


def at_nodes(expression, dump):
    arguments = (t, x, y, z)[:1 + len(dump["X"])]
    return sympy.lambdify(arguments, expression, "numpy")(dump.time, *dump["X"]) + 0 * dump["X"][0]


def over_radius(expression):
    """Expanded, so that the division cancels and the statement is finite on the axis."""
    return sympy.expand(expression / y, power_exp=False)


def divergence(vector, axisymmetric=False):
    flat = sum(sympy.diff(part, a) for part, a in zip(vector, (x, y, z)))
    return flat + over_radius(vector[1]) if axisymmetric else flat


GEOMETRIES = ["plane", "axisymmetric", "solid"]


@dataclass
class Sample:
    """A smooth steady flow with heat in a unit box of distorted elements, in one of GEOMETRIES."""

    geometry: str

    def __post_init__(self):
        self.axisymmetric = self.geometry == "axisymmetric"
        self.dim = 3 if self.geometry == "solid" else 2
        self.mesh = distorted_box([0] * self.dim, [1] * self.dim, (2, 2, 1)[:self.dim])
        self.exact = {
            "plane": lambda: Exact(curl(y + sin(x + 2 * y) / 4), x * cos(y), cos(2 * x - y)),
            "axisymmetric": lambda: Exact(
                axisymmetric_curl(y**2 * (2 + sin(2 * x) * (1 - y**2)) / 4),
                cos(x) * y**2, cos(2 * x) * cos(y**2)),
            "solid": lambda: Exact((1 + sin(y + z) / 2, cos(x - z) / 2, sin(x + y) / 2),
                                   x * cos(y + z), cos(x - y + z)),
        }[self.geometry]()

    def sides(self, default, **sides):
        if self.axisymmetric:
            sides["y"] = sides.get("y", {}) | {0: AXIS}
        return by_side(default, **sides)

    def session(self, fluid=None, thermal=None, **settings):
        """`fluid` and `thermal` give the sides that do not take the solution's own values."""
        exact, heat = self.exact, self.exact.temperature is not None
        return exact.forced_session(
            self.mesh, fluid=self.sides(exact.velocity_condition(), **(fluid or {})),
            thermal=heat and self.sides(exact.temperature_condition(), **(thermal or {})),
            IFAXIS=self.axisymmetric, **(SETTLE | settings))

    def errors(self, nek, session, name):
        """At rising NORDER."""
        return [self.exact.error(nek(session, NORDER=n), name) for n in (4, 7, 10)]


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
