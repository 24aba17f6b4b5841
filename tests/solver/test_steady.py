"""Steady solutions from rest: with a factored Jacobian and by iteration."""
import re

import numpy as np
import pytest
from sympy import cos, exp, log, sin

from exact import (GEOMETRIES, SI2, TEMP, Exact, Sample, curl, kovasznay, statement, x, y)
from lobatto.mesh import annulus, box, turn
from lobatto.results import read_history
from lobatto.session import (AXIS, INSULATED, OUTFLOW, SYMMETRY, WALL, Condition, Scalar, Session,
                             by_side)
from problems import lined_duct, swirling
from test_stress_form import tilted

STEADY = dict(IFTRAN=False, TOLREL=1e-7, HELMHOLTZ=0, DIVERGENCE=0, NSTEPS=1, DT=-1e-9)


@pytest.fixture(params=["direct", "iterative"])
def method(request, monkeypatch):
    if request.param == "iterative":
        monkeypatch.setenv("LOBATTO_FACTOR_MB", "0")


@pytest.fixture
def solve(method, nek):
    def from_rest(session, **options):
        session.settings |= STEADY
        session.initial = {}
        return nek(session, **options)
    return from_rest


@pytest.mark.sanitize
def test_kovasznay_flow(solve):
    exact = kovasznay(40)
    dump = solve(exact.session(box((-0.5, 0.1, 1), np.linspace(-0.5, 1.5, 5)), periods=[(0, 2)],
                               VISCOS=1 / 40, NORDER=12, IFSPLIT=True))
    assert exact.error(dump, "U") < 1e-8
    assert exact.floating_pressure_error(dump) < 1e-7


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_properties_of_the_solution(solve, geometry):
    sample = Sample(geometry)
    session = sample.session(VISCOS=(2 - SI2 / 2) * exp(TEMP / 2) / 8, CONDUCT=(3 + TEMP) / 10,
                             RHOCP=2 + TEMP / 2, DENSITY=1.5, NORDER=9)
    dump = solve(session)
    assert max(sample.exact.error(dump, name) for name in "UT") < 1e-5


def test_small_solid_problem_is_factored(command, tmp_path):
    Sample("solid").session(**STEADY, NORDER=5).write(tmp_path / "case.rea")
    assert "factored" in command("nek", "case").stdout


@pytest.mark.sanitize
def test_solids_and_a_scalar(solve):
    session, errors = lined_duct("axisymmetric", NORDER=8)
    assert max(errors(solve(session, ranks=2, TOLREL=0.01)).values()) < 1e-4


def test_swirl(solve):
    sample = swirling()
    assert sample.exact.error(solve(sample.session(IFSWIRL=True, NORDER=11)), "U") < 1e-7


def test_slanted_faces(solve):
    """A half channel that ambient pressures drive."""
    sides = by_side(WALL, y={0: SYMMETRY}, x={0: Condition("ON", 5), 2: Condition("ON", 1)})
    parts = tilted(box((0, 0.8, 2), (0, 0.6, 1)), sides)
    dump = solve(Session(settings=dict(NORDER=6), **parts))
    corners = parts["mesh"].corners()[0]
    along, across = (corners[1] - corners[0]) / 0.8, (corners[3] - corners[0]) / 0.6
    speed = 1 - np.tensordot(across, dump["X"], 1)**2
    assert np.abs(dump["U"] - along[:, None, None] * speed).max() < 1e-8


def test_rotational_periodicity(solve):
    square = x**2 + y**2
    exact = Exact(curl(log(square) + (x**2 - y**2) * x * y / square**2), square)
    session = exact.forced_session(annulus((1, 1.4, 2), np.linspace(0.3, 0.3 + np.pi / 2, 4)),
                                   periods=[turn(np.pi / 2)], IFCYCLIC=True, VISCOS=0.3, NORDER=11)
    assert exact.error(solve(session, ranks=2, TOLREL=1e-3), "U") < 1e-6


def test_forced_flow_rate(solve, tmp_path):
    dump = solve(Session(box((0, 1, 2), (0, 0.6, 1)), fluid=by_side(WALL, y={0: AXIS}),
                         periods=[(2, 0)], probes={"centre": (0, 0)},
                         settings=dict(IFAXIS=True, VISCOS=0.1, p54=-1, p55=3)), ranks=2)
    assert Exact((6 * (1 - y**2), 0)).error(dump, "U") < 1e-8
    assert read_history(tmp_path / "case.his")["drive.force"] == pytest.approx(2.4)


@pytest.mark.parametrize("index", [0.3, 2])
def test_power_law_fluid(solve, index):
    """The stress is 1 + y, and the viscosity is bounded only far from the solution's."""
    power = 1 + 1 / index
    exact = Exact((((1 + y)**power - 1) / power, 0))
    session = Session(box((0, 1, 2), (0, 0.4, 1)), dict(NORDER=10), periods=[(2, 0)],
                      fluid=by_side(WALL, y={1: exact.velocity_condition()}), forcing={"FFX": "-1"},
                      materials={None: {"VISCOS": f"MAX(-4*SI2, 1E-6)**({(index - 1) / 2})"}})
    assert exact.error(solve(session), "U") < 1e-7


def test_fluid_stays_at_rest_under_stable_buoyancy(solve):
    thermal = by_side(INSULATED, y={0: Condition("T", 300), 1: Condition("T", 301)})
    dump = solve(Session(box((0, 0.4, 1), (0, 0.7, 1)), dict(BETAG=100, NORDER=7), WALL, thermal))
    assert np.abs(dump["U"]).max() < 1e-9
    assert Exact(temperature=300 + y).error(dump, "T") < 1e-8


def test_radiation_from_absolute_zero(solve):
    """The flux of 15 leaves where T = 2."""
    thermal = by_side(INSULATED, x={0: Condition("F", 15), 1: Condition("R", 1, 1)})
    dump = solve(Session(box((0, 0.5, 1), (0, 1)), dict(CONDUCT=5), thermal=thermal))
    assert Exact(temperature=5 - 3 * x).error(dump, "T") < 1e-9


def test_a_step_that_makes_a_property_negative_is_shortened(solve):
    """The conductivity's integral is quadratic in x, and the first step would overshoot 1."""
    session = Session(box((0, 0.5, 0.8, 1), (0, 1)), dict(NORDER=12), forcing={"QVOL": "8"},
                      thermal=by_side(INSULATED, x={0: Condition("T", 0)}),
                      materials={None: {"CONDUCT": "1/SQRT(1 - TEMP/3)**3"}})
    exact = 3 - 3 / (1 + (8 * x - 4 * x**2) / 6)**2
    assert Exact(temperature=exact).error(solve(session), "T") < 1e-7


def test_boundary_value_of_another_field(solve):
    dye = Scalar(by_side(INSULATED, x={0: Condition("T", 0), 1: Condition("T", "TEMP**2")}))
    thermal = by_side(INSULATED, x={0: Condition("T", 1), 1: Condition("F", 2)})
    dump = solve(Session(box((0, 0.5, 1), (0, 1)), {}, thermal=thermal, scalars=[dye]))
    assert dump["S1"][0] == pytest.approx(9 * dump["X"][0], abs=1e-8)


def test_convection_in_a_given_flow(nek, method):
    thermal = by_side(INSULATED, x={0: Condition("T", 0), 1: Condition("T", 1)})
    session = Session(box((0, 0.6, 0.9, 1), (0, 1)), STEADY | dict(IFADVC=True, NORDER=14),
                      thermal=thermal, initial={"UX": "20"})
    exact = Exact(temperature=(exp(20 * x) - 1) / (exp(20) - 1))
    assert exact.error(nek(session), "T") < 1e-8


def test_tolerances_decide_the_end(command, tmp_path):
    Sample("plane").session(**STEADY).write(tmp_path / "case.rea")

    def residuals(*settings):
        said = command("nek", "case", *(word for s in settings for word in ("--set", s))).stdout
        return [float(number) for number in re.findall(r"residual (\S+)", said)]

    assert len(residuals("TOLREL=100")) < len(residuals())
    assert residuals("TOLREL=100", "HELMHOLTZ=1e-10")[-1] < 1e-10


def test_no_steady_state_is_a_failure(command, tmp_path):
    """Bratu's problem has no solution beyond 3.51."""
    Session(box((0, 0.5, 1), (0, 1)), STEADY, forcing={"QVOL": "5*EXP(TEMP)"},
            thermal=by_side(INSULATED, x={0: Condition("T", 0), 1: Condition("T", 0)})
            ).write(tmp_path / "case.rea")
    assert "no steady state" in command("nek", "case", status=1).stderr
    assert not (tmp_path / "case.fld").exists()


@pytest.mark.sanitize
def test_presolve_leaves_out_convection(nek, split, method):
    stokes = Exact(curl(y + x * sin(y) * exp(x) / 4), x * cos(y))
    session = stokes.forced_session(box((0, 0.5, 1), (0, 0.4, 1)), IFNAV=False, NORDER=10)
    session.thermal = Condition("T", statement(exp(x) * cos(y)))
    session.initial, session.restart = {}, ["PRESOLVE"]
    session.settings |= dict(IFNAV=True, IFSPLIT=split, NSTEPS=1, DT=-1e-9)
    dump = nek(session)
    assert stokes.error(dump, "U") < 1e-7
    assert Exact(temperature=exp(x) * cos(y)).error(dump, "T") < 1e-7


@pytest.mark.parametrize("characteristics", [False, True])
def test_a_run_goes_on_from_the_field_that_is_presolved(nek, split, characteristics):
    poiseuille = Exact((y * (1 - y), 0))
    fluid = by_side(WALL, x={0: poiseuille.velocity_condition(), 2: OUTFLOW})
    session = Session(box((0, 1, 2), (0, 0.4, 1)), fluid=fluid, thermal=INSULATED,
                      initial={"TEMP": "3"}, restart=["PRESOLVE U"],
                      settings=dict(IFSPLIT=split, IFCHAR=characteristics, DT=-0.01, NSTEPS=5))
    dump = nek(session)
    assert poiseuille.error(dump, "U") < 1e-6
    assert dump["T"] == pytest.approx(3)
