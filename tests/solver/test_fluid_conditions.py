"""Each fluid boundary condition and force gives the exact solution that it should."""
import numpy as np
import pytest
from numpy.polynomial import Polynomial
from sympy import cos, exp, pi, sin

from exact import TIGHT, Exact, curl, distorted_box, statement, t, x, y, z
from lobatto.mesh import annulus, box
from lobatto.session import AXIS, OUTFLOW, PERIODIC, SYMMETRY, WALL, Condition, Session, by_side

# Long enough for a flow across a gap of 1 to settle from rest.
FROM_REST = TIGHT | dict(VISCOS=0.5, NORDER=6, DT=-0.01, NSTEPS=600)
# Long enough for a wrong condition to be felt throughout, starting from the solution.
FROM_SOLUTION = dict(VISCOS=0.1, NORDER=12, DT=-5e-4, NSTEPS=1000)


def unit_square():
    return distorted_box((0, 0), (1, 1), (2, 2))


def channel(dim, along=2):
    """The unit gap in y, with unit periods in the other directions."""
    breaks = [np.linspace(0, 1, along + 1), (0, 0.4, 1), (0, 1)][:dim]
    return dict(mesh=box(*breaks).with_random_frames(5), periods=np.eye(dim)[::2])


@pytest.mark.sanitize
@pytest.mark.parametrize("dim", [2, 3])
def test_wall_and_constant_velocity(nek, split, dim):
    lid = (0.5, 0, -0.25)[:dim]
    session = Session(**channel(dim), settings=FROM_REST | dict(IFSPLIT=split),
                      fluid=by_side(WALL, y={1: Condition("V", *lid)}))
    assert Exact([u * y for u in lid]).error(nek(session), "U") < 1e-9


@pytest.mark.parametrize("advection", [True, False], ids=["navier-stokes", "stokes"])
def test_body_force_is_per_unit_mass(nek, split, advection):
    settings = FROM_REST | dict(IFSPLIT=split, IFNAV=advection, DENSITY=4, VISCOS=2)
    session = Session(**channel(2), settings=settings, fluid=WALL,
                      constants={"PUSH": 1}, forcing={"FFX": "PUSH", "FFY": "-3"})
    exact, dump = Exact((2 * y * (1 - y), 0), -12 * y), nek(session, PUSH=2)
    assert exact.error(dump, "U") < 1e-9
    assert exact.floating_pressure_error(dump) < 1e-8


def test_stokes_flow_leaves_out_advection(nek, split):
    exact = Exact(curl(sin(2 * x) * exp(y) + x * y**3), x * cos(y))
    session = exact.forced_session(unit_square(), **FROM_SOLUTION, IFSPLIT=split, IFNAV=False)
    assert exact.error(nek(session), "U") < 1e-8


@pytest.mark.parametrize("letters, stream_function", [
    ("O", y - 0.3 * x + (x - 1)**3 * sin(2 * y)),  # leaves at a slant
    ("ON", y + (x - 1)**2 * sin(2 * y) / 2),  # leaves squarely, yet dv/dx is not 0
], ids=["outflow", "outflow-normal"])
def test_outflow(nek, split, letters, stream_function):
    """At x = 1 the pressure and du/dx both vanish, so the two schemes' conditions coincide."""
    exact = Exact(curl(stream_function), (1 - x) * cos(y))
    fluid = by_side(exact.velocity_condition(), x={1: Condition(letters)})
    dump = nek(exact.forced_session(unit_square(), fluid=fluid, **FROM_SOLUTION, IFSPLIT=split))
    assert exact.error(dump, "U") < 1e-8
    assert exact.error(dump, "P") < 1e-6


def test_uzawa_outflow_balances_pressure_and_viscous_stress(nek):
    """p = mu du/dx at x = 1, where neither is 0."""
    u, v = curl(y + sin(x - 1) * sin(2 * y) / 3)
    exact = Exact((u, v), FROM_SOLUTION["VISCOS"] * u.diff(x) + (1 - x) * y)
    fluid = by_side(exact.velocity_condition(), x={1: OUTFLOW})
    dump = nek(exact.forced_session(unit_square(), fluid=fluid, **FROM_SOLUTION))
    assert exact.error(dump, "U") < 1e-8
    assert exact.error(dump, "P") < 1e-6


@pytest.mark.sanitize
@pytest.mark.parametrize("outlet", ["O", "ON"])
def test_pipe_flow_from_rest(nek, split, outlet):
    """Hagen-Poiseuille: axis, wall, inflow and outflow meet at the four corners."""
    fluid = by_side(WALL, y={0: AXIS}, x={0: Condition("V", "1 - Y**2", "0"), 2: Condition(outlet)})
    session = Session(box((0, 0.8, 2), (0, 0.6, 1)).with_random_frames(6), fluid=fluid,
                      settings=FROM_REST | dict(IFSPLIT=split, IFAXIS=True))
    exact, dump = Exact((1 - y**2, 0), 2 * (2 - x)), nek(session)
    assert exact.error(dump, "U") < 1e-8
    assert exact.error(dump, "P") < 1e-7


@pytest.mark.parametrize("dim", [2, 3])
def test_symmetry(nek, split, dim):
    """The planes through the origin are mirrors, and meet in edges and a corner."""
    if dim == 2:
        exact = Exact(curl(sin(2 * x) * sin(y) / 2), cos(x) * cos(2 * y))
    else:
        exact = Exact((sin(x) * cos(y) * cos(z), -cos(x) * sin(y) * cos(z) / 4,
                       -3 * cos(x) * cos(y) * sin(z) / 4), cos(x) * cos(y) * cos(z))
    fluid = by_side(exact.velocity_condition(), **{axis: {0: SYMMETRY} for axis in "xyz"[:dim]})
    mesh = distorted_box([0] * dim, [1] * dim, (2, 2, 1)[:dim])
    session = exact.forced_session(mesh, fluid=fluid, **FROM_SOLUTION, IFSPLIT=split)
    assert exact.error(nek(session, NORDER=10, NSTEPS=400), "U") < 1e-7


@pytest.mark.parametrize("as_statement", [False, True], ids=["constant", "statement"])
def test_local_velocity_on_circles(nek, split, as_statement):
    """A source and a vortex. The normal points out of the fluid, and the tangent is z x n."""
    square = x**2 + y**2
    exact = Exact(((0.5 * x - y) / square, (0.5 * y + x) / square), -0.625 / square)
    inner, outer = Condition("VL", -0.5, -1), Condition("VL", 0.25, 0.5)
    if as_statement:
        outer = Condition("VL", "0.5 / SQRT(X**2 + Y**2)", "1 / SQRT(X**2 + Y**2)")
    mesh = annulus((1, 1.4, 2), np.linspace(0, 2 * np.pi, 7)).with_random_frames(7)
    session = exact.session(mesh, fluid=lambda *at: inner if np.hypot(*at) < 1.1 else outer,
                            **FROM_SOLUTION, IFSPLIT=split)
    assert exact.error(nek(session), "U") < 1e-8


def test_local_velocity_drives_a_tilted_duct(nek, split):
    """Plug flow from rest along a slanted 3-D duct, given only by its normal part at the inlet."""
    turn, _ = np.linalg.qr([[2, 1, 0.5], [-1, 2, 0.3], [0.4, -0.7, 2]])
    turn *= np.linalg.det(turn)
    mesh = box((0, 0.4, 1), (0, 1), (0, 1)).mapped(lambda *at: np.tensordot(turn, at, 1))
    exact = Exact(tuple(0.5 * turn[:, 0]))

    def fluid(*centre):
        along = np.dot(centre, turn[:, 0])
        return Condition("VL", -0.5, 0, 0) if along < 1e-9 else exact.velocity_condition()

    session = Session(mesh.with_random_frames(8), FROM_REST | dict(IFSPLIT=split), fluid=fluid)
    assert exact.error(nek(session, NSTEPS=300), "U") < 1e-9


@pytest.mark.parametrize("counts", [(1, 1), (2, 1), (2, 2), (3, 2), (1, 1, 1), (2, 1, 2)], ids=str)
def test_periodic(nek, split, counts):
    """Decaying eddies (Taylor-Green's, or the Beltrami flow of Arnold) drift through the sides."""
    dim, viscosity, drift = len(counts), 0.05, (1, 0.6, -0.4)
    a, b, c = (s - speed * t + 0.3 for s, speed in zip((x, y, z), drift))
    eddies = ([sin(a) * cos(b) * exp(-viscosity * t), -cos(a) * sin(b) * exp(-viscosity * t)]
              if dim == 2 else [sin(c) + cos(b), sin(a) + cos(c), sin(b) + cos(a)])
    exact = Exact([speed + u * exp(-viscosity * t) / 10 for speed, u in zip(drift, eddies)])
    mesh = box(*(2 * np.pi * np.linspace(0, 1, n + 1)**1.2 for n in counts)).with_random_frames(9)
    session = exact.session(mesh, fluid=PERIODIC, periods=2 * np.pi * np.eye(dim), IFSPLIT=split,
                            VISCOS=viscosity, NORDER=16, DT=-5e-3, NSTEPS=60)
    assert exact.error(nek(session), "U") < 1e-6


@pytest.mark.parametrize("degrees", [0, 30, 90, -135])
def test_buoyancy_in_an_inclined_slot(nek, split, degrees):
    """The force per mass is BETAG T (-sin a, cos a), with T = 2 y - 1 across the slot."""
    angle, s = np.radians(degrees), 2 * y - 1
    session = Session(**channel(2), fluid=WALL,
                      thermal=by_side(Condition("T", -1), y={1: Condition("T", 1)}),
                      settings=FROM_REST | dict(IFSPLIT=split, BETAG=12, GTHETA=degrees,
                                                DENSITY=2, VISCOS=1))
    exact = Exact((np.sin(angle) * (s**3 - s), 0), 6 * np.cos(angle) * s**2, s)
    dump = nek(session)
    assert exact.error(dump, "T") < 1e-9
    assert exact.error(dump, "U") < 1e-9
    assert exact.floating_pressure_error(dump) < 1e-8


def test_heated_cavity_nusselt_number(nek, split):
    """Ra = 1e4, Pr = 0.71: de Vahl Davis (1983) gives 2.243, a Chebyshev solution 2.244816."""
    breaks = (0, 0.2, 0.5, 0.8, 1)
    thermal = by_side(Condition("I"), x={0: Condition("T", 0.5), 1: Condition("T", -0.5)})
    dump = nek(Session(box(breaks, breaks), fluid=WALL, thermal=thermal, settings=dict(
        VISCOS=0.71, BETAG=7100, IFSPLIT=split, NORDER=9, TORDER=2, DT=-2.5e-4, NSTEPS=2400,
        DIVERGENCE=1e-7, HELMHOLTZ=1e-8)))

    def on_hot_wall(values):
        return values.reshape(4, 4, 9, 9)[:, 0]  # [element, j, i]

    nusselt = 0
    for xs, ys, temperature in zip(*map(on_hot_wall, (*dump["X"], *dump["T"]))):
        slopes = [Polynomial.fit(xs[0], row, 8).deriv()(0) for row in temperature]
        heat = Polynomial.fit(ys[:, 0], slopes, 8).integ()
        nusselt -= heat(ys[-1, 0]) - heat(ys[0, 0])
    assert nusselt == pytest.approx(2.244816, abs=1e-4)


def closed_channel(excess, split):
    """No outflow; what is drawn off exceeds what is fed in by this fraction."""
    profile = sin(pi * y)
    ends = {0: Condition("V", statement(profile), "0"),
            1: Condition("V", statement((1 + excess) * profile), "0")}
    return Session(unit_square(), FROM_REST | dict(IFSPLIT=split, NORDER=8, DT=-2e-3, NSTEPS=50),
                   fluid=by_side(WALL, x=ends))


def test_small_net_flux_is_absorbed(nek, split):
    balanced, nearly = (nek(closed_channel(excess, split)) for excess in (0, 1e-6))
    assert np.abs(nearly["U"] - balanced["U"]).max() < 1e-5


def test_large_net_flux_is_refused(command, tmp_path, split):
    closed_channel(0.5, split).write(tmp_path / "case.rea")
    assert "outflow" in command("nek", "case", status=2).stderr.lower()
