"""Swirl about the axis, and sectors that repeat about one."""
import numpy as np
import pytest
from sympy import cos, exp, sin

from exact import (SETTLE, SETTLE_OPEN, TEMP, TIGHT, Exact, assert_exponential, curl, statement, x,
                   y, z)
from lobatto.mesh import annulus, box, turn
from lobatto.results import read_history
from lobatto.session import WALL, Condition, Scalar, Session, by_side
from problems import swirling


@pytest.mark.parametrize("settings", [{}, dict(IFSPLIT=True), dict(IFSTRS=True),
                                      dict(VISCOS=(3 + TEMP) / 10)], ids=str)
def test_swirl_with_temperature(nek, settings):
    sample = swirling()
    session = sample.session(IFSWIRL=True, DENSITY=1.5, **settings)
    assert_exponential(sample.errors(nek, session, "U"), final=1e-7)


@pytest.mark.sanitize
def test_swirl_under_traction_is_probed_and_restarted(nek, tmp_path):
    sample = swirling()
    sides = {axis: {1: Condition("S", *map(statement, sample.exact.traction(normal, 0.3, True)))}
             for axis, normal in dict(x=(1, 0), y=(0, 1)).items()}
    session = sample.session(fluid=sides, IFSWIRL=True, **SETTLE_OPEN)
    session.scalars = [Scalar(sample.sides(Condition("I")), initial="7")]
    session.probes = {"spot": (0.3, 0.6)}
    nek(session, name="first")
    session.initial, session.restart = {}, ["first.fld"]
    dump = nek(session, ranks=2, NSTEPS=10)
    assert sample.exact.error(dump, "U") < 1e-6
    assert dump["S1"] == pytest.approx(7)
    assert read_history(tmp_path / "case.his")["spot.uz"] == pytest.approx(0.6 * np.cos(0.66),
                                                                           abs=1e-6)


@pytest.mark.parametrize("form", ["IFSTRS", "IFSPLIT", "IFTRAN"], ids=["stress", "split", "uzawa"])
def test_swirl_in_the_temperature_field(nek, form):
    sample = swirling()
    both = sample.exact
    sample.exact = Exact(both.velocity[:2], both.pressure, both.velocity[2])
    session = sample.session(IFAZIV=True, **{form: True})
    force = both.body_force(1, SETTLE["VISCOS"], axisymmetric=True)
    session.forcing = dict(zip(("FFX", "FFY", "QVOL"), map(statement, force)))
    dump = nek(session)
    assert max(sample.exact.error(dump, name) for name in "UT") < 1e-7


def test_couette_flow_between_cylinders_from_rest(nek, split):
    fluid = by_side(WALL, y={1: Condition("V", 0, 0, 3)})
    dump = nek(Session(box((0, 1), (1, 1.4, 2)), periods=[(1, 0)], fluid=fluid,
                       settings=TIGHT | dict(
        IFAXIS=True, IFSWIRL=True, IFSPLIT=split, NORDER=11, DT=-0.004, NSTEPS=1000)))
    swirl = 4 / y - y
    exact = Exact((0, 0, swirl), (swirl**2 / y).expand().integrate(y))
    assert exact.error(dump, "U") < 1e-8
    assert exact.floating_pressure_error(dump) < 1e-6


def fourfold(dim):
    """Unchanged by a quarter turn about the z axis, and not a mirror image of itself."""
    lobes = x * y * (x**2 - y**2) + x**2 * y**2
    u, v = curl((x**2 + y**2) / 4 + lobes / 20)
    if dim == 2:
        return Exact((u, v), lobes / 4, cos(lobes / 6))
    return Exact((u * cos(z), v * cos(z), exp(-lobes / 20)), sin(z) * lobes / 4, cos(lobes / 6 + z))


@pytest.mark.parametrize("across", [1, 3])
def test_periodic_sector_of_a_ring(nek, split, across):
    exact = fourfold(2)
    mesh = annulus((0.5, 0.8, 1.2),
                   0.3 + np.linspace(0, np.pi / 2, across + 1)).with_random_frames(2)
    session = exact.forced_session(mesh, periods=[turn(np.pi / 2)], **SETTLE, IFSPLIT=split)
    dump = nek(session, NORDER=15 if across == 1 else 10, ranks=across)
    assert max(exact.error(dump, name) for name in "UT") < 1e-7


@pytest.mark.parametrize("stress", [False, True])
@pytest.mark.parametrize("dim", [pytest.param(2, marks=pytest.mark.sanitize), 3])
def test_periodic_quadrant_touches_its_axis(nek, dim, stress):
    exact = fourfold(dim)
    mesh = box(*[(0, 0.4, 1), (0, 0.4, 1),
                 np.linspace(0, 2 * np.pi, 4)][:dim]).with_random_frames(4)
    periods = [turn(np.pi / 2), (0, 0, 2 * np.pi)][:dim - 1]
    session = exact.forced_session(mesh, periods=periods, **SETTLE, IFSTRS=stress, IFCYCLIC=True)
    dump = nek(session, NORDER=9, NSTEPS=150, ranks=dim - 1)
    assert max(exact.error(dump, name) for name in "UT") < 1e-6


def test_periodic_sector_about_a_slanted_line(nek, split):
    """The solution is turned so that its axis runs along (0.6, 0, 0.8)."""
    matrix = np.array([[0.8, 0, 0.6], [0, 1, 0], [-0.6, 0, 0.8]])
    exact = Exact(fourfold(3).velocity, 0).turned(matrix)
    mesh = box((0, 0.4, 1), (0, 0.4, 1), (0, 1)).mapped(lambda *at: np.tensordot(matrix, at, 1))

    def quarter_turn(*at):
        return np.tensordot(matrix, turn(np.pi / 2)(*np.tensordot(matrix.T, at, 1)), 1)

    session = exact.forced_session(mesh, periods=[quarter_turn], **SETTLE, IFSPLIT=split)
    assert exact.error(nek(session, NORDER=8), "U") < 1e-6


@pytest.mark.parametrize("case", ["swirl", "sector"])
def test_characteristics_and_the_filter_turn_with_the_flow(nek, case):
    settings = dict(IFCHAR=True, p103=0.05, DT=-0.005, NSTEPS=100)
    exact = swirling().exact if case == "swirl" else fourfold(2)
    session = swirling().session(IFSWIRL=True, **settings) if case == "swirl" else (
        exact.forced_session(box(*[(0, 0.4, 1)] * 2), periods=[turn(np.pi / 2)],
                             **SETTLE | settings))
    assert exact.error(nek(session), "U") < 1e-5
