"""A forced flow rate, outflows under backflow, and long steps along characteristics."""
import numpy as np
import pytest
from sympy import cos, exp, pi, sin

from exact import TIGHT, Exact, Sample, curl, statement, t, x, y, z
from lobatto.mesh import box
from lobatto.results import read_dump, read_history
from lobatto.session import AXIS, OUTFLOW, PERIODIC, SYMMETRY, WALL, Condition, Session, by_side

FROM_REST = TIGHT | dict(VISCOS=2, DENSITY=2, NORDER=6, DT=-0.01, NSTEPS=150)


@pytest.mark.parametrize("axis, amount, profile, force", [
    (1, 3, (18 * y * (1 - y), 0), 72),
    (-1, 0.5, (1 - y**2, 0), 8),
    (1, np.pi / 2, (1 - y**2, 0), 8),
    (3, 3, (0, 0, 9 * y * (1 - y)), 36),
], ids=["channel", "pipe by mean", "pipe by rate", "along z"])
def test_forced_flow_rate_from_rest(nek, tmp_path, split, axis, amount, profile, force):
    """The force is per volume: the mean pressure gradient that it stands for."""
    dim, pipe = len(profile), force == 8
    session = Session(box(*[(0, 0.8, 2), (0, 0.4, 1), (0, 3)][:dim]).with_random_frames(3),
                      periods=np.diag([2, 0, 3])[:dim:2, :dim],
                      fluid=by_side(WALL, y={0: AXIS if pipe else WALL}),
                      settings=FROM_REST | dict(IFSPLIT=split, IFAXIS=pipe, p54=axis, p55=amount,
                                                DT=-0.01 / (1 + 4 * (not pipe)), NSTEPS=400))
    assert Exact(profile).error(nek(session, ranks=1 + (axis < 0)), "U") < 1e-8
    assert read_history(tmp_path / "case.his")["drive.force"][-1] == pytest.approx(force, rel=1e-7)


@pytest.mark.parametrize("viscosity", ["0.1", "0.1 + 0.05*SIN(X + TIME)"])
def test_forced_flow_rate_holds_at_every_step_in_a_wavy_channel(nek, tmp_path, split, viscosity):
    mesh = box(np.linspace(0, 2 * np.pi, 7), (-1, 0, 1)).mapped(lambda a,
                                                                b: (a, b * (1 + 0.2 * np.cos(a))))
    session = Session(mesh,
                      TIGHT | dict(IFSPLIT=split, NORDER=10, DT=0.01, NSTEPS=60, p54=1, p55=1.5),
                      fluid=WALL, periods=[(2 * np.pi, 0)], materials={None: {"VISCOS": viscosity}},
                      initial={"UX": "0.4*(1 - Y**2)"},
                      boundaries={"end": "X > 6.28"}, integrals={"end": ()})
    nek(session)
    assert read_history(tmp_path / "case.his")["end.flow"][5:] == pytest.approx(1.5, rel=2e-3)


def test_stable_outflow_lets_no_energy_in(command, nek, tmp_path, split):
    """An eddy straddles the open side, and nothing drives the flow."""
    eddy = curl(sin(pi * x / 2)**2 * sin(pi * y)**2 / 3)
    session = Session(box(*[np.linspace(0, 1, 5)] * 2), fluid=by_side(WALL, x={1: OUTFLOW}),
                      initial=dict(zip(("UX", "UY"), map(statement, eddy))),
                      settings=dict(IFSPLIT=split, VISCOS=1e-3, NORDER=8, DT=-2e-3, NSTEPS=1500,
                                    IOSTEP=100, IFBACKFLOW=True))
    weights = 1 / np.polynomial.Legendre.basis(7)(
        np.r_[-1, np.polynomial.Legendre.basis(7).deriv().roots(), 1])**2

    def energies():
        return [(read_dump(path)["U"]**2 @ np.outer(weights, weights).ravel()).sum()
                for path in sorted(tmp_path.glob("case0.f*"))]

    nek(session)
    assert len(energies()) == 15 and np.all(np.diff(energies()) < 0)
    command("nek", "case", "--set", "IFBACKFLOW=F", status=1)


def test_stable_outflow_leaves_forward_flow_alone(nek, split):
    sample = Sample("plane")
    sample.exact = Exact(curl(y + (x - 1)**3 * sin(2 * y) / 3), (1 - x) * cos(y))
    session = sample.session(fluid=dict(x={1: OUTFLOW}), IFBACKFLOW=True, IFSPLIT=split)
    assert sample.exact.error(nek(session), "U") < 1e-7


def drifting_eddies(dim, **settings):
    """With a temperature that is carried by the eddies and the drift."""
    drift, decay = (1, 0.6, -0.4), exp(-0.02 * t)
    a, b, c = (s - speed * t for s, speed in zip((x, y, z), drift))
    eddies = ([sin(a) * cos(b) * decay, -cos(a) * sin(b) * decay] if dim == 2
              else [sin(c) + cos(b), sin(a) + cos(c), sin(b) + cos(a)])
    exact = Exact([speed + u * decay / 5 for speed, u in zip(drift, eddies)],
                  temperature=sin(a) * sin(b) * decay**2 if dim == 2 else None)
    mesh = box(*[np.linspace(0, 2 * np.pi, 7 - 2 * (dim - 1))] * dim).with_random_frames(5)
    return exact, exact.session(mesh, fluid=PERIODIC, thermal=PERIODIC,
                                periods=2 * np.pi * np.eye(dim),
                                VISCOS=0.02, CONDUCT=0.02, IFCHAR=True, **settings)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_characteristics_keep_their_order_beyond_courant_2(nek, split, order):
    """The Courant numbers are about 4 and 1."""
    exact, session = drifting_eddies(2, NORDER=12, FINTIME=2.4, TORDER=order, IFSPLIT=split)
    coarse, fine = (nek(session, DT=-step) for step in (0.1, 0.025))
    for name in "UT":
        assert np.log2(exact.error(coarse, name) / exact.error(fine, name)) / 2 > order - 0.3, name
        assert exact.error(coarse, name) < 1e-3


@pytest.mark.parametrize("dim", [pytest.param(2, marks=pytest.mark.sanitize), 3])
def test_characteristics_stay_stable_at_a_chosen_courant_number(nek, dim):
    exact, session = drifting_eddies(dim, NORDER=8, FINTIME=10, TORDER=2, COURANT=3)
    dump = nek(session, ranks=2)
    assert dump.step < 100
    assert exact.error(dump, "U") < 0.05


@pytest.mark.parametrize("geometry", ["plane", "axisymmetric"])
def test_characteristics_with_inflow(nek, geometry):
    """A steady flow is kept to the order of the scheme, at Courant numbers of about 2 and 1."""
    sample = Sample(geometry)
    session = sample.session(IFCHAR=True, TORDER=2, NORDER=8, FINTIME=1, VISCOS=0.05, CONDUCT=0.05)
    coarse, fine = (nek(session, DT=-step) for step in (0.04, 0.02))
    for name in "UT":
        assert sample.exact.error(fine, name) < min(3e-3,
                                                    sample.exact.error(coarse, name) / 2.5), name


def test_characteristics_survive_an_impulsive_inflow(nek, split):
    """Fluid at rest in a channel with slip takes on the inflow's speed at once."""
    session = Session(box((0, 1, 2), (0, 1)),
                      dict(IFCHAR=True, IFSPLIT=split, TORDER=3, NORDER=6, DT=-0.01, NSTEPS=60),
                      fluid=by_side(SYMMETRY, x={0: Condition("V", 1, 0), 2: OUTFLOW}))
    assert nek(session)["U"][0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("velocity", [(0.5, 0), ("-0.5", "0")], ids=["number", "statement"])
def test_a_sliding_turbulent_wall_sees_only_the_relative_flow(nek, velocity):
    """The pipe at rest is checked against Prandtl's law in tests/validation."""
    def solve(wall, mean):
        mesh = box(np.linspace(0, 1, 3), (0, 0.25, 0.4, 0.47, 0.5))
        return nek(Session(mesh, dict(VISCOS=1e-5, NORDER=8, p54=-1, p55=mean,
                                      IFAXIS=True, IFSTRS=True, IFMODEL=True, IFTRAN=False),
                           fluid=by_side(PERIODIC, y={0: AXIS, 0.5: wall}), periods=[(1, 0)]))

    speed = float(velocity[0])
    still, sliding = solve(WALL, 1), solve(Condition("WS", *velocity), 1 + speed)
    assert np.ptp(still["U"][0]) > 0.3
    assert sliding["U"][0] - speed == pytest.approx(still["U"][0], abs=1e-4)
