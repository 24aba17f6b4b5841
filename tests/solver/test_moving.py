"""Moving geometry against exact solutions. The published cases are in tests/validation."""
import re
from dataclasses import replace

import numpy as np
import pytest
from sympy import cos, sin

from exact import GEOMETRIES, TIGHT, Exact, Sample, distorted_box, statement, t, x, y
from lobatto.mesh import annulus, box, spherical_shell
from lobatto.moving import drop, free_surface, node_at, node_volumes, stefan
from lobatto.results import read_dump, read_history
from lobatto.session import (AXIS, INSULATED, OUTFLOW, SYMMETRY, WALL, Condition, Scalar, Session,
                             by_side)

geometries = pytest.mark.parametrize("geometry", GEOMETRIES)


def column(geometry, ends, side=SYMMETRY, **settings):
    """From x = 0 to 2, with the conditions `ends` there and `side` at y = 1."""
    axisymmetric = geometry == "axisymmetric"
    mesh = box(np.linspace(0, 2, 5), (0, 0.6, 1), *[(0, 1)] * (geometry == "solid"))
    fluid = by_side(SYMMETRY, x=dict(zip((0, 2), ends)),
                    y={0: AXIS if axisymmetric else SYMMETRY, 1: side})
    return Session(mesh, TIGHT | dict(IFAXIS=axisymmetric, NORDER=6, VISCOS=0.2) | settings, fluid)


def with_layers(session, sigma):
    session.groups = lambda x, *others: -int(x > 1)
    session.materials = {-1: dict(DENSITY=0.25, VISCOS=0.05)}
    session.interface = ("MSI", [sigma])
    return session


def moving_wall(*velocity):
    return Condition("MV", *map(statement, velocity))


def moved(nek, session, **settings):
    """The positions at the start, and the dump at the end."""
    return nek(session, NSTEPS=1, FINTIME=0, DT=-1e-12)["X"], nek(None, **settings)


@geometries
@pytest.mark.parametrize("steps", [1, 20])
def test_uniform_flow_stays_uniform(nek, geometry, steps):
    sample = Sample(geometry)
    exact = Exact((0.5, 0 if sample.axisymmetric else 0.2, -0.1)[:sample.dim], 0, 1.5)
    session = exact.session(
        sample.mesh, periods=[] if sample.axisymmetric else np.eye(sample.dim)[1:],
        fluid=sample.sides(SYMMETRY, x={0: exact.velocity_condition(),
                                        1: moving_wall(*exact.velocity)}),
        thermal=sample.sides(INSULATED), IFAXIS=sample.axisymmetric, NORDER=7, DT=-0.01,
        NSTEPS=steps, VISCOS=0.1)
    dump = nek(session)
    assert dump["X"][0].max() == pytest.approx(1 + 0.005 * steps, abs=1e-12)
    assert max(exact.error(dump, "U"), exact.error(dump, "T")) < 1e-10


@geometries
@pytest.mark.parametrize("steps", [1, 20])
def test_layers_under_gravity_stay_at_rest(nek, geometry, steps):
    surface = Condition("MS", 3, 0, 0, 0.1)
    session = with_layers(column(geometry, (WALL, surface), DT=-0.005, NSTEPS=steps), 0.2)
    session.forcing = dict(FFX="-10")
    dump = nek(session)
    height = dump["X"][0]
    assert np.abs(dump["U"]).max() < 1e-10
    assert dump["P"][0] == pytest.approx(
        3 + np.maximum(2.5 * (2 - height), 2.5 + 10 * (1 - height)), abs=1e-8)


@pytest.mark.parametrize("geometry, order", [("plane", 1), ("plane", 2),
                                             *[(geometry, 3) for geometry in GEOMETRIES]])
def test_order_in_time_when_every_wall_follows_the_fluid(nek, geometry, order):
    sample = Sample(geometry)
    steady = sample.exact
    exact = Exact(tuple(u * cos(12 * t) for u in steady.velocity), steady.pressure * cos(4 * t),
                  steady.temperature * (1 + sin(9 * t)))
    session = exact.forced_session(
        sample.mesh, fluid=sample.sides(moving_wall(*exact.velocity)),
        thermal=sample.sides(exact.temperature_condition()), IFAXIS=sample.axisymmetric,
        VISCOS=0.3, CONDUCT=0.3, NORDER=10 if sample.dim == 2 else 9, TORDER=order, FINTIME=0.2,
        TOLREL=1e-7)
    for_steps = [nek(session, DT=-step) for step in (0.02, 0.005)]
    for name in "UT":
        coarse, fine = (exact.error(dump, name) for dump in for_steps)
        assert np.log2(coarse / fine) / 2 > order - 0.5, name


def test_a_mesh_that_coasts_between_solves_keeps_the_order_and_comes_back(nek, tmp_path):
    """A wall bulges and flattens again twice, under a fluid that varies in time and space."""
    exact = Exact((0.3 * sin(2 * np.pi * t) * sin(np.pi * y), 0), 0, sin(3 * x + y) * cos(5 * t))
    wall = exact.velocity_condition()
    session = exact.forced_session(
        box(np.linspace(0, 1, 4), np.linspace(0, 1, 3)),
        fluid=by_side(wall, x={1: moving_wall(*exact.velocity)}),
        thermal=by_side(exact.temperature_condition()), VISCOS=0.3, CONDUCT=0.3, NORDER=11,
        TORDER=3, FINTIME=2, TOLREL=1e-9)
    start, coarse = moved(nek, session, DT=-0.004)
    fine = nek(session, DT=-0.002)
    assert np.log2(exact.error(coarse, "T") / exact.error(fine, "T")) > 2.7
    assert np.abs(fine["X"] - start).max() < 2e-3


@pytest.mark.parametrize("order", [1, 2, 3])
def test_order_in_time_of_a_wall_that_slows_as_it_goes(nek, order):
    session = column("plane", (OUTFLOW, Condition("MV", "-X", "0")), TORDER=order, FINTIME=0.5)
    coarse, fine = (nek(session, DT=-step, NORDER=4)["X"][0].max() - 2 * np.exp(-0.5)
                    for step in (0.02, 0.01))
    assert np.log2(coarse / fine) == pytest.approx(max(order, 2), abs=0.15)


@geometries
def test_piston_stays_flat_in_a_cylinder_without_slip(nek, geometry):
    session = column(geometry, (OUTFLOW, Condition("MV", "-COS(TIME)", "0")), side=WALL,
                     DT=-0.01, NSTEPS=50)
    start, dump = moved(nek, session)
    assert dump["X"][0][start[0] > 2 - 1e-9] == pytest.approx(2 - np.sin(0.5), abs=1e-5)


@pytest.mark.parametrize("shape", ["circle", "sphere", "octant"])
def test_pressure_jumps_in_a_coated_drop(nek, shape):
    session = drop(shape, 0, NORDER=9, DT=-1e-3, NSTEPS=5, VISCOS=0.1)
    coat = (spherical_shell((1, 1.5), 2).without(lambda *centre: min(centre) < 0)
            if shape == "octant" else annulus((1, 1.5), (0, np.pi / 4, np.pi / 2)))
    session.mesh += coat
    bare = session.fluid
    session.fluid = lambda *centre: free_surface(0.6) if min(centre) > 1e-9 else bare(*centre)
    session.groups = lambda *centre: -int(np.linalg.norm(centre) < 0.9)
    session.materials, session.interface = {-1: dict(DENSITY=3, VISCOS=1)}, ("MSI", [2])
    dump = nek(session)
    inner = np.linalg.norm(dump["X"], axis=0).mean(axis=1) < 1
    curvatures = 1 if shape == "circle" else 2
    assert dump["P"][0][inner] == pytest.approx(2.4 * curvatures, rel=1e-3)
    assert dump["P"][0][~inner] == pytest.approx(0.4 * curvatures, rel=1e-3)


@geometries
@pytest.mark.parametrize("angle", [65, 110])
def test_meniscus_takes_the_contact_angle(nek, geometry, angle):
    session = column(geometry, (WALL, free_surface(1, angle)), side=Condition("SHL", 0, 0),
                     VISCOS=0.5, DT=0.05, FINTIME=6, NORDER=5, DIVERGENCE=1e-6, HELMHOLTZ=1e-6)
    start, dump = moved(nek, session)
    along, across = dump["X"][:2, start[0] > 2 - 1e-9]
    radius = 1 / np.cos(np.radians(angle))
    assert np.ptp(along + radius * np.sqrt(1 - (across / radius)**2)) < 1e-3
    assert dump["P"].mean() == pytest.approx(-(1 + (geometry == "axisymmetric")) / radius, rel=2e-3)


@geometries
def test_pinned_surface_bulges_by_what_is_pumped_in(nek, geometry):
    inflow = Condition("V", "(1 - Y*Y)*4*TIME*EXP(-4*TIME)", "0")
    session = column(geometry, (inflow, free_surface(1)), side=WALL, VISCOS=0.5, DT=0.02,
                     FINTIME=4, NORDER=5, DIVERGENCE=1e-6, HELMHOLTZ=1e-6)
    start, dump = moved(nek, session)
    along, across = dump["X"][:2, start[0] > 2 - 1e-9]
    axisymmetric = geometry == "axisymmetric"
    assert along[across > 1 - 1e-9] == pytest.approx(2, abs=1e-12)
    assert node_volumes(dump, axisymmetric).sum() == pytest.approx(
        2 * np.pi + np.pi / 8 if axisymmetric else 2 + 1 / 6, rel=1e-4)
    cap = along.max() - 2
    assert dump["P"].mean() == pytest.approx((1 + axisymmetric) * 2 * cap / (1 + cap**2), rel=0.02)


@geometries
def test_tension_that_varies_drives_a_shear_flow(nek, geometry):
    """The surface y = 1 is pulled with the stress 0.1 against a pressure gradient or a floor."""
    sample = Sample(geometry)
    profile = 0.05 * y**2 if sample.axisymmetric else 0.1 * y
    exact = Exact((profile, 0, 0)[:sample.dim], 0.3 * x if sample.axisymmetric else 0, x)
    # In a thread the ambient pressure makes up for the tension's own share of the pressure.
    ambient = "0.2*X - 1" if sample.axisymmetric else "0"
    session = exact.forced_session(
        sample.mesh, periods=np.eye(sample.dim)[2:], IFAXIS=sample.axisymmetric,
        fluid=sample.sides(exact.velocity_condition(),
                           y={1: Condition("MS", ambient, "0", "0", "1 + 0.1*TEMP")}),
        thermal=sample.sides(exact.temperature_condition()), NORDER=7, DT=-1e-3, NSTEPS=50)
    assert exact.error(nek(session), "U") < 1e-6


@pytest.mark.parametrize("shear, sigma", [("0", "1 + 0.1*PS1"), ("-0.1", "1")])
def test_a_scalar_or_a_given_shear_pulls_on_a_surface(nek, shear, sigma):
    exact = Exact((0.1 * y, 0))
    session = exact.session(
        box((0, 0.5, 1), (0, 1)), DT=-1e-3, NSTEPS=50,
        fluid=by_side(exact.velocity_condition(), y={1: Condition("MS", "0", shear, "0", sigma)}))
    session.scalars = [Scalar(Condition("T", "X"), initial="X", convected=False)]
    assert exact.error(nek(session), "U") < 1e-7


@pytest.mark.parametrize("flag, drift", [(" ", 0), ("-", 0.1)])
def test_minus_makes_the_nodes_of_a_surface_follow_the_fluid(nek, flag, drift):
    session = Session(box((0, 0.5, 1), (0, 1)), dict(DT=-0.01, NSTEPS=10), periods=[(1, 0)],
                      fluid=by_side(Condition("V", 1, 0), y={1: free_surface().flagged(flag)}),
                      initial=dict(UX="1"))
    start, dump = moved(nek, session)
    assert (dump["X"] - start)[0][start[1] > 1 - 1e-9] == pytest.approx(drift, abs=1e-6)


@pytest.mark.parametrize("curved, flag, slides", [(False, " ", True), (False, "-", False),
                                                  (True, " ", False), (True, "+", True)])
def test_flags_choose_whether_the_mesh_slides_on_a_wall(nek, curved, flag, slides):
    """A wall beside it swings to and fro in its own surface, and drags the mesh along."""
    if curved:
        mesh, wall = annulus((1, 2), np.linspace(0, 2 * np.pi, 7)), moving_wall(-y, x)
        periods, place = [], lambda x, y: np.hypot(x, y) - 1
    else:
        mesh, wall = box((0, 0.5, 1), (0, 1)), moving_wall(1, 0)
        periods, place = [(1, 0)], lambda x, y: y
    session = Session(mesh, dict(DT=-0.01, NSTEPS=10, NORDER=8), periods=periods,
                      fluid=lambda x, y: wall if place(x, y) < 0.5 else WALL.flagged(flag))
    start, dump = moved(nek, session)
    far = place(*start) > 1 - 1e-6
    assert place(*dump["X"])[far] == pytest.approx(1, abs=3e-4)
    shift = np.abs(dump["X"] - start)[:, far].max()
    assert shift > 0.02 if slides else shift < 1e-12


def test_step_keeps_to_the_capillary_limit(nek):
    session = column("plane", (WALL, free_surface(5)), DENSITY=2, DT=1, NSTEPS=1, NORDER=5)
    spacing = 0.4 * (1 - np.sqrt(3 / 7)) / 2
    assert 0.9 < nek(session).time / np.sqrt(2 / 5 * (spacing / np.pi)**3) <= 1


@pytest.mark.parametrize("dim, axisymmetric", [(2, True), (3, False)])
def test_stefan_front_in_the_other_geometries(nek, tmp_path, dim, axisymmetric):
    root = 0.3777597882
    session = stefan(root, 0.1, 0.2, 1, 8, 2e-3, dim)
    if axisymmetric:
        plain = session.thermal
        session.thermal = lambda x, y: AXIS if y == 0 else plain(x, y)
    nek(session, IFAXIS=axisymmetric)
    assert read_history(tmp_path / "case.his")["point1.x"][-1] == pytest.approx(
        2 * root * np.sqrt(0.2), rel=1e-4)


def stirred(capability, geometry):
    ends = {"wall": (OUTFLOW, Condition("MV", "-SIN(3*TIME)*(1 - Y*Y)", "0")),
            "surface": (WALL, free_surface(0.05))}.get(capability, (WALL, WALL))
    session = column(geometry, ends, DT=-0.01, NSTEPS=20, NORDER=5, TOLREL=1e-6)
    session.forcing = dict(FFX="10*Y*Y - 5")
    if capability == "layer":
        with_layers(session, 0.02)
    if capability == "front":
        session.thermal = by_side(INSULATED, x={0: Condition("T", "1 + Y*Y"),
                                                2: Condition("T", 0)},
                                  y={0: AXIS} if geometry == "axisymmetric" else {})
        session.initial = dict(TEMP="MAX(1 - X, 0)*(1 + Y*Y)")
        session.groups, session.interface = lambda x, *others: int(x > 1), ("MLI", [0, 2])
    return session


@pytest.mark.parametrize("geometry", [pytest.param("plane", marks=pytest.mark.sanitize),
                                      *GEOMETRIES[1:]])
@pytest.mark.parametrize("capability", ["wall", "surface", "layer", "front"])
def test_ranks_and_a_restart_give_the_same_shape(nek, capability, geometry):
    session = stirred(capability, geometry)
    start, whole = moved(nek, session)
    travel = np.abs(whole["X"] - start).max()
    assert travel > 0.01
    half = nek(session, name="half", NSTEPS=10)
    shared = nek(session, name="shared", NSTEPS=10, ranks=3)
    session.initial, session.restart = {}, ["shared.fld"]
    again = nek(session, name="again", NSTEPS=10)
    assert again.time == pytest.approx(whole.time)
    for name, scale in dict(X=travel, U=np.abs(whole["U"]).max()).items():
        assert np.abs(shared[name] - half[name]).max() < 1e-4 * scale, name
        assert np.abs(again[name] - whole[name]).max() < 5e-3 * scale, name


@pytest.mark.parametrize("geometry, ranks", [pytest.param("plane", 1, marks=pytest.mark.sanitize),
                                             ("solid", 2)])
def test_restart_on_another_mesh(nek, geometry, ranks):
    """A piston lengthens the box by 0.1, and the run goes on in a new mesh of that size."""
    sample = Sample(geometry)
    exact = Exact((1, 0, 0)[:sample.dim], 0, sample.exact.temperature * cos(3 * t))
    settings = dict(NORDER=8, DT=-0.005, NSTEPS=20, CONDUCT=0.01, DIVERGENCE=1e-7, HELMHOLTZ=1e-8)

    def session(mesh):
        return exact.forced_session(
            mesh, fluid=lambda x, *others: (exact.velocity_condition() if x < 1e-9 else
                                            moving_wall(*exact.velocity) if 0 < min(others)
                                            and max(others) < 1 - 1e-9 else SYMMETRY), **settings)

    nek(session(sample.mesh), name="first")
    mesh = distorted_box([0] * sample.dim, (1.1, 1, 1)[:sample.dim], (3, 2, 1)[:sample.dim])
    dump = nek(replace(session(mesh), initial={}, restart=["first.fld INT"]), ranks=ranks)
    assert (dump.time, dump["X"][0].max()) == pytest.approx((0.2, 1.2))
    assert exact.error(dump, "T") < 1e-5


@pytest.mark.sanitize
@pytest.mark.parametrize("ranks", [1, 2])
def test_tangling_stops_the_run_and_saves_the_last_valid_state(command, tmp_path, ranks):
    session = column("plane", (OUTFLOW, Condition("MV", -1, 0)), DT=0.03, FINTIME=3, NORDER=4,
                     COURANT=0.5, DIVERGENCE=1e-6, HELMHOLTZ=1e-6)
    session.history = [node_at(session, 2, 1)]
    session.write(tmp_path / "case.rea")
    done = command("nek", "case", "-n", ranks, status=1)
    assert "The mesh is degrading" in done.stdout
    assert re.search(r"tangles in element \d+ near \(.*INT", done.stderr)
    dump = read_dump(tmp_path / "case.fld")
    assert 1.8 < dump.time < 2 and node_volumes(dump).min() > 0
    assert dump["X"][0].max() == pytest.approx(2 - dump.time)
    history = read_history(tmp_path / "case.his")
    assert history["point1.x"] == pytest.approx(2 - history["time"])
