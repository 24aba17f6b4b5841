"""Errors fall exponentially with NORDER, to 1e-9, on distorted, curved and axisymmetric meshes."""
import numpy as np
import pytest
from sympy import cos, exp, log, sin, sqrt

from exact import Exact, assert_exponential, distorted_box, ethier_steinman, kovasznay, x, y, z
from lobatto.mesh import annulus, box, spherical_shell
from lobatto.session import AXIS, INSULATED, WALL, Condition, by_side


def sweep(nek, session, norders):
    return [nek(session, NORDER=norder) for norder in norders]


def assert_flow_converges(exact, dumps):
    assert_exponential([exact.error(dump, "U") for dump in dumps])
    assert_exponential([exact.floating_pressure_error(dump) for dump in dumps], final=1e-7)


def assert_temperature_converges(exact, dumps):
    assert_exponential([exact.error(dump, "T") for dump in dumps])


def inner_and_outer(inner, outer):
    """For the space between radii 1 and 2."""
    return lambda *centre: inner if np.linalg.norm(centre) < 1.1 else outer


def test_kovasznay(nek, split):
    exact = kovasznay(40)
    mesh = distorted_box((-0.5, -0.5), (1, 1.5), (2, 4))
    session = exact.session(mesh, VISCOS=1 / 40, IFSPLIT=split, DT=-5e-4, NSTEPS=2000)
    assert_flow_converges(exact, sweep(nek, session, (7, 10, 13, 16)))


def test_ethier_steinman(nek, split):
    exact = ethier_steinman(0.1)
    mesh = distorted_box((-1, -1, -1), (1, 1, 1), (2, 2, 2))
    session = exact.session(mesh, VISCOS=0.1, IFSPLIT=split, DT=-5e-5, NSTEPS=200)
    assert_flow_converges(exact, sweep(nek, session, (5, 8, 11, 14)))


def test_couette_flow_between_circles(nek, split):
    """The inner cylinder turns at speed 3/2."""
    radius = sqrt(x**2 + y**2)
    spin = 2 / radius**2 - 0.5
    exact = Exact((-y * spin, x * spin), radius**2 / 8 - 2 * log(radius) - 2 / radius**2)
    mesh = annulus((1, 1.4, 2), np.radians((0, 50, 120, 185, 240, 300, 360))).with_random_frames(2)
    session = exact.session(mesh, fluid=inner_and_outer(Condition("V", "-1.5*Y", "1.5*X"), WALL),
                            VISCOS=0.1, IFSPLIT=split, DT=-2e-3, NSTEPS=500)
    assert_flow_converges(exact, sweep(nek, session, (5, 8, 11, 14)))


def axisymmetric_flow():
    """From Stokes's stream function y^2 exp(-y^2) sin(x + 1/2), plus a uniform stream."""
    fade = exp(-y**2)
    return Exact((0.5 + 2 * (1 - y**2) * fade * sin(x + 0.5), -y * fade * cos(x + 0.5)),
                 fade * cos(2 * x), fade * cos(x))


def axisymmetric_session(exact, **settings):
    """The four elements on the axis touch it with each of their four faces in turn."""
    mesh = distorted_box((0, 0), (2, 1), (4, 2), frames=[0, 1, 2, 3, 2, 0, 3, 1])
    return exact.forced_session(
        mesh, fluid=by_side(exact.velocity_condition(), y={0: AXIS}),
        thermal=by_side(exact.temperature_condition(), y={0: AXIS}), IFAXIS=True, **settings)


def test_axisymmetric_flow_with_heat(nek, split):
    exact = axisymmetric_flow()
    session = axisymmetric_session(exact, VISCOS=0.1, CONDUCT=0.2, IFSPLIT=split,
                                   DT=-5e-4, NSTEPS=1400)
    dumps = sweep(nek, session, (4, 7, 10, 13))
    assert_flow_converges(exact, dumps)
    assert_temperature_converges(exact, dumps)


@pytest.mark.sanitize
def test_axisymmetric_conduction(nek):
    exact = Exact(temperature=exp(-2 * y**2) * sin(2 * x + 0.5))
    session = axisymmetric_session(exact, CONDUCT=3, IFTRAN=False)
    assert_temperature_converges(exact, sweep(nek, session, (4, 7, 10, 13)))


@pytest.mark.parametrize("dim", [pytest.param(2, marks=pytest.mark.sanitize), 3])
def test_conduction(nek, dim):
    """A harmonic function, so there is no source."""
    harmonic = exp(2 * x) * sin(2 * y + 1) if dim == 2 else exp(2.5 * x) * sin(2 * y) * cos(1.5 * z)
    exact = Exact(temperature=harmonic)
    session = exact.session(distorted_box([-1] * dim, [0.5] * dim, [2] * dim), IFTRAN=False)
    assert_temperature_converges(exact, sweep(nek, session, (4, 7, 10, 13, 16)))


@pytest.mark.parametrize("heights", [(), ((0, 0.4, 1),)], ids=["2-D", "3-D"])
def test_conduction_between_circles(nek, heights):
    """The boundary values are constants, so any error in the geometry shows."""
    exact = Exact(temperature=1 - log(x**2 + y**2) / log(4))
    mesh = annulus((1, 2), np.radians((0, 70, 180, 265, 360)), *heights).with_random_frames(3)

    def thermal(*centre):
        if centre[2:] in ((0,), (1,)):
            return INSULATED
        return Condition("T", 1 if np.hypot(*centre[:2]) < 1 else 0)

    session = exact.session(mesh, thermal=thermal, IFTRAN=False)
    assert_temperature_converges(exact, sweep(nek, session, (4, 7, 10, 13)))


def test_conduction_between_spheres(nek):
    exact = Exact(temperature=2 / sqrt(x**2 + y**2 + z**2) - 1)
    session = exact.session(spherical_shell((1, 2), 2).with_random_frames(4), IFTRAN=False,
                            thermal=inner_and_outer(Condition("T", 1), Condition("T", 0)))
    assert_temperature_converges(exact, sweep(nek, session, (4, 7, 10, 13, 16)))


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("norder", range(2, 17))
def test_every_norder_holds_a_linear_field(nek, dim, norder):
    """The patch test, which a parallelepiped passes even with the two-point rule of NORDER 2."""
    exact = Exact(temperature=1 + 2 * x - y + (dim - 2) * z / 2)
    mesh = box(*[(0, 0.3, 0.5, 1)] * dim).mapped(lambda a, b, *c: (a + b / 3, b - a / 5, *c))
    session = exact.session(mesh.with_random_frames(norder), IFTRAN=False, NORDER=norder)
    assert exact.error(nek(session), "T") < 1e-10
