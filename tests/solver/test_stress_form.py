"""Variable viscosity, and the conditions that act on the stress, against exact solutions."""
import numpy as np
import pytest
import sympy
from numpy.polynomial import Chebyshev
from sympy import cos, exp, sin

from exact import (GEOMETRIES, SETTLE, SETTLE_OPEN, SI2, SI3, TEMP, TIGHT, Exact, Sample,
                   assert_exponential,
                   curl, distorted_box, statement, t, x, y, z)
from lobatto.mesh import annulus, box
from lobatto.session import AXIS, SYMMETRY, WALL, Condition, Session, by_side

VISCOSITY = SETTLE["VISCOS"]


def flow_sample(geometry):
    sample = Sample(geometry)
    sample.exact.temperature = None
    return sample


def tilt(dim):
    matrix, _ = np.linalg.qr(np.array([[2, 1, 0.5], [-1, 2, 0.3], [0.4, -0.7, 2]])[:dim, :dim])
    matrix[:, 0] *= np.linalg.det(matrix)
    return matrix


def tilted(mesh, conditions):
    matrix = tilt(mesh.dim)
    return dict(mesh=mesh.mapped(lambda *at: np.tensordot(matrix, at, 1), curved=True),
                fluid=lambda *centre: conditions(*matrix.T @ centre))


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_viscosity_of_position_and_temperature(nek, geometry):
    sample = Sample(geometry)
    session = sample.session(VISCOS=(2 + x * y**2) * exp(TEMP / 2) / 8, DENSITY=1.5)
    assert_exponential(sample.errors(nek, session, "U"), final=1e-7)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_viscosity_of_time_and_strain_rate(nek, geometry):
    sample = flow_sample(geometry)
    session = sample.session(VISCOS=(2 + t - SI2 / 2 + SI3 / 2) / 8)
    assert sample.exact.error(nek(session, NORDER=9), "U") < 1e-6


def test_the_switch_to_the_stress_form_is_told(command, tmp_path):
    flow_sample("plane").session(VISCOS=1 + x, IFSPLIT=True).write(tmp_path / "case.rea")
    said = command("nek", "case", "--check").stdout
    notes = [line for line in said.splitlines() if "Note" in line]
    assert "Uzawa P_N/P_N-2" in said and "split P_N/P_N" not in said
    assert any("stress" in note for note in notes) and any("Uzawa" in note for note in notes)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_traction(nek, geometry):
    sample = flow_sample(geometry)

    def pulled(*normal):
        traction = sample.exact.traction(normal, VISCOSITY, sample.axisymmetric)
        return Condition("S", *map(statement, traction[:sample.dim]))

    session = sample.session(fluid=dict(x={1: pulled(1, 0, 0)}, y={1: pulled(0, 1, 0)}),
                             **SETTLE_OPEN)
    assert_exponential(sample.errors(nek, session, "U"), final=1e-7)
    assert sample.exact.error(nek(session, NORDER=8), "P") < 1e-3


def ring(*heights):
    return annulus((1, 1.4, 2), np.linspace(0, np.pi / 2, 4), *heights).with_random_frames(3)


def on_circle(radius, condition, default):
    """For the faces of ring(), whose centres lie on chords."""
    return lambda *at: condition if np.hypot(*at[:2]) > 0.96 * radius else default(*at)


@pytest.mark.sanitize
@pytest.mark.parametrize("letters", ["SL", "SH", "SHL", "SYM", "ON"])
def test_conditions_on_a_circle(nek, letters):
    """The tangent is z x n. SH is given a normal part too, which it must ignore."""
    square = x**2 + y**2
    flow = {"SL": y + sin(x + y) / 4, "SYM": (4 - square) * (1 + x * y / square) / 8,
            "ON": sympy.atan2(y, x) + (4 - square)**2 * x / 30}.get(letters,
                                                                    (4 - square) * cos(x) / 6)
    exact = Exact(curl(flow), x * cos(y))
    normal, tangent = sympy.Matrix([x, y, 0]) / 2, sympy.Matrix([-y, x, 0]) / 2
    traction = exact.traction(normal, VISCOSITY)
    values = {"SL": [traction.dot(normal), traction.dot(tangent)], "SH": (traction + normal)[:2],
              "SHL": [traction.dot(tangent)], "SYM": [], "ON": [-traction.dot(normal)]}[letters]
    sides = by_side(exact.velocity_condition())
    fluid = on_circle(2, Condition(letters, *map(statement, values)), sides)
    session = exact.forced_session(ring(), fluid=fluid, **SETTLE_OPEN, IFSTRS=True)
    assert_exponential([exact.error(nek(session, NORDER=n), "U") for n in (5, 8, 11)], final=1e-7)


def test_symmetry_on_a_cylinder_meets_a_plane(nek):
    square = x**2 + y**2
    u, v = curl((4 - square) * x * y / square / 8)
    exact = Exact((u * cos(z), v * cos(z), 0), x * cos(z))
    sides = by_side(exact.velocity_condition(), z={0: SYMMETRY})
    fluid = on_circle(2, SYMMETRY, sides)
    session = exact.forced_session(ring((0, 1)), fluid=fluid, **SETTLE, IFSTRS=True)
    assert exact.error(nek(session, ranks=2, NORDER=9), "U") < 1e-6


@pytest.mark.parametrize("letters, values", [("SH", (0.6, 5, -0.3)), ("S", (0.6, 0, -0.3)),
                                             ("SHL", (-0.3, 0.6)), ("SL", (0, -0.3, 0.6))])
def test_constant_shear_drives_couette_flow_from_rest(nek, letters, values):
    """On the face s = 1, the manual's tangents run along t and then r."""
    session = Session(box((0, 1), (0, 0.4, 1), (0, 1)),
                      periods=np.eye(3)[::2],
                      fluid=by_side(WALL, y={1: Condition(letters, *values)}),
                      settings=TIGHT | dict(VISCOS=3, NORDER=5, DT=-0.01, NSTEPS=400))
    assert Exact((0.2 * y, 0, -0.1 * y)).error(nek(session), "U") < 1e-8


@pytest.mark.parametrize("form", ["IFSTRS", "IFSPLIT", "IFTRAN"], ids=["stress", "split", "uzawa"])
@pytest.mark.parametrize("letters", ["O", "ON"])
def test_ambient_pressure(nek, form, letters):
    """At x = 1 the viscous stress vanishes, so the forms agree."""
    exact = Exact(curl(y + (x - 1)**3 * sin(2 * y) / 3), 2 + x * cos(y))
    fluid = by_side(exact.velocity_condition(), x={1: Condition(letters, "2 + COS(Y)")})
    dump = nek(exact.forced_session(distorted_box((0, 0), (1, 1), (2, 2)), fluid=fluid,
                                    **SETTLE_OPEN, **{form: True}))
    assert exact.error(dump, "U") < 1e-7
    assert exact.error(dump, "P") < 1e-5


def test_ambient_pressures_drive_a_pipe_from_rest(nek, split):
    fluid = by_side(WALL, y={0: AXIS}, x={0: Condition("ON", 9), 2: Condition("ON", 1)})
    dump = nek(Session(box((0, 0.8, 2), (0, 0.6, 1)), fluid=fluid, settings=TIGHT | dict(
        IFAXIS=True, IFSPLIT=split, DT=-0.01, NSTEPS=400)))
    exact = Exact((1 - y**2, 0), 9 - 4 * x)
    assert exact.error(dump, "U") < 1e-8
    assert exact.error(dump, "P") < 1e-7


@pytest.mark.parametrize("dim", [2, 3])
def test_slanted_symmetry_and_normal_outflow_meet_in_corners(nek, dim):
    """Before the tilt, the planes through the origin are mirrors, and x = 1 is an outlet."""
    k = sympy.pi / 2
    across = ([-cos(k * x) * sin(y)] if dim == 2 else
              [-cos(k * x) * sin(y) * cos(z) / 4, -3 * cos(k * x) * cos(y) * sin(z) / 4])
    along = sin(k * x) * cos(y) * cos(z * (dim - 2)) / k
    exact = Exact((along, *across), 1 + cos(k * x) * cos(y)).turned(tilt(dim))
    planes = {axis: {0: SYMMETRY} for axis in "xyz"[:dim]}
    planes["x"][1] = Condition("ON", 1)
    mesh = distorted_box([0] * dim, [1] * dim, (2, 2, 1)[:dim])
    session = exact.forced_session(**tilted(mesh, by_side(exact.velocity_condition(), **planes)),
                                   **SETTLE)
    assert exact.error(nek(session, ranks=4 - dim, NORDER=9), "U") < 1e-6


@pytest.mark.parametrize("mirrors", [3, 1.5], ids=["60 degrees", "120 degrees"])
def test_symmetry_planes_meet_at_an_angle(nek, mirrors):
    angle = np.pi / mirrors
    exact = Exact(curl((3 * x**2 * y - y**3) * exp(-(x**2 + y**2) / 2) / 3), cos(x**2 + y**2))
    mesh = box((0, 0.5, 1), (0, 0.4, 1)).mapped(lambda a,
                                                b: (a + b * np.cos(angle), b * np.sin(angle)))

    def fluid(*at):
        mirror = min(abs(np.arctan2(at[1], at[0]) - side) for side in (0, angle)) < 1e-9
        return SYMMETRY if mirror else exact.velocity_condition()

    assert exact.error(nek(exact.forced_session(mesh, fluid=fluid, **SETTLE), NORDER=11),
                       "U") < 1e-7


def channel(viscosity, fluid, **settings):
    return Session(box((0, 1), (0, 0.3, 0.6, 1)).with_random_frames(4), periods=[(1, 0)],
                   settings=TIGHT | dict(NORDER=10, DT=-0.02, NSTEPS=600, TORDER=2) | settings,
                   fluid=fluid, materials={None: {"VISCOS": viscosity}})


def test_power_law_fluid(nek):
    """The shear rate is sqrt(-4 SI2). With index 1/2 it is the square of the stress 1 + y."""
    session = channel("(-4*SI2)**(-0.25)", by_side(WALL, y={1: Condition("V", "7./3", "0")}),
                      DT=-0.01)
    session.initial, session.forcing = {"UX": "7*Y/3"}, {"FFX": "-1"}
    assert Exact((((1 + y)**3 - 1) / 3, 0)).error(nek(session), "U") < 1e-8


@pytest.mark.parametrize("pipe", [False, True], ids=["channel", "pipe"])
def test_carreau_fluid_from_rest(nek, pipe):
    """The stress is 3 y, and with index 1/2 the shear rate follows from a quadratic."""
    session = channel("4*(1 - 4*SI2)**(-0.25)", by_side(WALL, y={0: AXIS if pipe else SYMMETRY}),
                      IFAXIS=pipe)
    session.forcing = {"FFX": "6" if pipe else "3"}

    def shear_rate(height):
        s = 3 * height / 4
        return s * np.sqrt((s**2 + np.sqrt(s**4 + 4)) / 2)

    deficit = Chebyshev.interpolate(shear_rate, 40, (0, 1)).integ(lbnd=1)
    dump = nek(session)
    assert np.abs(dump["U"][0] + deficit(dump["X"][1])).max() < 1e-8
