"""Each thermal boundary condition and source gives the exact solution that it should."""
import numpy as np
import pytest
from sympy import cos, exp, log, pi, sin

from exact import TIGHT, Exact, distorted_box, statement, t, x, y, z
from lobatto.mesh import annulus, box
from lobatto.session import AXIS, INSULATED, OUTFLOW, PERIODIC, Condition, Session, by_side

CONDUCTIVITY = 2
STEADY = TIGHT | dict(IFTRAN=False, CONDUCT=CONDUCTIVITY, NORDER=12)

dimensions = pytest.mark.parametrize("dim", [2, 3])


def unit_box(dim):
    return distorted_box([0] * dim, [1] * dim, [2] * dim)


def value_at(dump, *point):
    """The temperature at a node."""
    distance = np.linalg.norm(dump["X"].T - point, axis=-1).T
    assert distance.min() < 1e-12
    return dump["T"].flat[distance.argmin()]


@dimensions
@pytest.mark.sanitize
@pytest.mark.parametrize("left, right, source, temperature", [
    (Condition("T", 1), Condition("T", 4), 0, 1 + 3 * x),
    (Condition("T", 1), Condition("F", 6), 0, 1 + 3 * x),
    (Condition("T", 1), Condition("C", 7, 2), 0, 1 + 3 * x),
    (Condition("F", -6), Condition("C", 5.5, 4), 0, 1 + 3 * x),
    (INSULATED, Condition("T", 1), 8, 3 - 2 * x**2),
], ids=["temperature", "flux", "convection", "no-fixed-temperature", "source"])
def test_slab_with_constants(nek, dim, left, right, source, temperature):
    session = Session(unit_box(dim), STEADY | dict(QVOL=source, NORDER=8),
                      thermal=by_side(INSULATED, x={0: left, 1: right}))
    assert Exact(temperature=temperature).error(nek(session), "T") < 1e-9


def natural_conditions(exact, coefficient, bottom=None):
    """Flux at x = 0 and convection at y = 1, as statements; the temperature elsewhere."""
    field = exact.temperature
    flux = Condition("F", statement(-CONDUCTIVITY * field.diff(x)))
    ambient = field + CONDUCTIVITY * field.diff(y) / coefficient
    convection = Condition("C", statement(ambient), statement(coefficient))
    fixed = exact.temperature_condition()
    return by_side(fixed, x={0: flux}, y={0: bottom or fixed, 1: convection})


@dimensions
def test_statements(nek, dim):
    exact = Exact(temperature=exp(x / 2) * sin(y + 1 + (dim - 2) * z))
    session = exact.forced_session(unit_box(dim), thermal=natural_conditions(exact, 1 + x**2),
                                   **STEADY)
    assert exact.error(nek(session), "T") < 1e-9


def test_statements_that_change_in_time(nek):
    exact = Exact(temperature=exp(x / 2) * sin(y + 2 * t))
    thermal = natural_conditions(exact, 2 + x + sin(3 * t))
    session = exact.forced_session(unit_box(2), thermal=thermal, CONDUCT=CONDUCTIVITY, RHOCP=0.5,
                                   NORDER=10, DT=-2e-3, NSTEPS=500)
    assert exact.error(nek(session), "T") < 1e-7


def test_axisymmetric_flux_and_convection(nek):
    exact = Exact(temperature=exp(x / 2 - y**2))
    thermal = natural_conditions(exact, 1 + x**2, AXIS)
    session = exact.forced_session(unit_box(2), thermal=thermal, **STEADY, IFAXIS=True)
    assert exact.error(nek(session, NORDER=14), "T") < 1e-9


def test_flux_and_convection_on_circles(nek):
    """A flux of 2 enters at r = 1, and leaves as 1 at r = 2, with h = 4 and an ambient of 3."""
    exact = Exact(temperature=3.25 - log((x**2 + y**2) / 4) / 2)
    mesh = annulus((1, 1.4, 2), np.linspace(0, 2 * np.pi, 6)).with_random_frames(1)
    session = exact.session(mesh, **STEADY, thermal=lambda *centre: (
        Condition("F", 2) if np.hypot(*centre) < 1.1 else Condition("C", 3, 4)))
    assert exact.error(nek(session), "T") < 1e-9


def test_outflow_has_no_conduction_through_it(nek, split):
    exact = Exact((1, 0), 0, cos(2 * (x - 1)) * exp(y))
    session = exact.forced_session(
        unit_box(2), fluid=by_side(Condition("V", 1, 0), x={1: OUTFLOW}),
        thermal=by_side(exact.temperature_condition(), x={1: OUTFLOW}),
        IFSPLIT=split, VISCOS=0.1, RHOCP=3, CONDUCT=0.5, NORDER=12, DT=-2e-3, NSTEPS=300)
    assert exact.error(nek(session), "T") < 1e-9


@pytest.mark.parametrize("counts", [(1, 2), (2, 2), (1, 2, 1), (2, 1, 2)], ids=str)
def test_periodic(nek, counts):
    dim = len(counts)
    exact = Exact(temperature=exp(y) * sin(2 * pi * x + 1) * cos(2 * pi * (dim - 2) * z + 0.5))
    mesh = box(*(np.linspace(0, 1, n + 1)**1.2 for n in counts)).with_random_frames(2)
    session = exact.forced_session(mesh, periods=np.eye(dim)[::2], **STEADY)
    assert exact.error(nek(session, NORDER=16), "T") < 1e-9


@pytest.mark.sanitize
def test_convection_diffusion_in_a_given_flow(nek):
    """No flow is solved for: the initial conditions give the velocity."""
    exact = Exact(temperature=exp(-0.05 * t) * sin(x - t) * cos(2 * (y + t / 2)))
    mesh = distorted_box((0, 0), (2 * np.pi, np.pi), (3, 3))
    session = exact.session(mesh, thermal=PERIODIC, periods=((2 * np.pi, 0), (0, np.pi)),
                            IFADVC=True, RHOCP=2, CONDUCT=0.02, NORDER=10, DT=-2e-3, NSTEPS=250)
    session.initial |= {"UX": "1", "UY": "-0.5"}
    assert exact.error(nek(session), "T") < 1e-6


def test_nafems_t3_transient_bar(nek):
    """Cameron, Casey and Simpson, NAFEMS thermal benchmarks (1986): 36.60; by series, 36.603116."""
    ends = {0: Condition("T", 0), 0.1: Condition("T", "100*SIN(PI*TIME/40)")}
    session = Session(box((0, 0.05, 0.08, 0.1), (0, 0.02)), thermal=by_side(INSULATED, x=ends),
                      settings=dict(CONDUCT=35, RHOCP=7200 * 440.5, NORDER=9, TORDER=3,
                                    DT=-0.05, FINTIME=32, HELMHOLTZ=1e-5))
    assert value_at(nek(session), 0.08, 0) == pytest.approx(36.603116, abs=1e-4)


def test_nafems_t4_plate_with_convection(nek):
    """From the same source: 18.3; to more digits, 18.253757. The corner (0.6, 0) is singular."""
    mesh = box((0, 0.4, 0.56, 0.594, 0.6), (0, 0.006, 0.04, 0.2, 0.6, 1))
    thermal = by_side(Condition("C", 0, 750), x={0: INSULATED}, y={0: Condition("T", 100)})
    session = Session(mesh, dict(IFTRAN=False, CONDUCT=52, NORDER=10, HELMHOLTZ=1e-7),
                      thermal=thermal)
    assert value_at(nek(session), 0.6, 0.2) == pytest.approx(18.253757, abs=1e-4)


def test_periodic_faces_far_thinner_than_they_are_wide(command, nek):
    command("pre", "case", "-e", "equation unsteady off flow off heat on; set QVOL=2e6;"
            "box 0,1:3 0,1e-3:20 0,1:2; bc left PERIODIC; bc floor PERIODIC; bc rest TEMP 0; check")
    dump = nek(None, NORDER=3)
    y = dump["X"][1]
    assert dump["T"].ravel() == pytest.approx((1e6 * y * (1e-3 - y)).ravel(), abs=1e-6)
