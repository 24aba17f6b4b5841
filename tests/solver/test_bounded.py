"""The physical bounds of temperatures and scalars, and IFBOUNDED, which keeps to them."""
import json
import struct

import numpy as np
import pytest
from numpy.polynomial import legendre

from fields import lobatto_points
from lobatto.mesh import box
from lobatto.results import read_dump, read_history
from lobatto.session import (AXIS, INSULATED, OUTFLOW, PERIODIC, SYMMETRY, WALL, Condition, Scalar,
                             Session, by_side)

BOUNDED = dict(IFBOUNDED=True, IFADVC=True, CONDUCT=1e-8, NORDER=7, TOLABS=0, p63=1)
INF = float("inf")


def even(length, count):
    return np.linspace(0, length, count + 1)


def by_element(dump, values):
    return values.reshape(-1, *[dump.norder] * len(dump["X"]))


def apply_along_each_axis(matrix, values):
    for _ in range(values.ndim - 1):
        values = np.tensordot(values, matrix, (1, 1))
    return values


def overshoot(dump, low, high, name="T", elements=slice(None)):
    """As a share of the range, at the nodes and between them."""
    degree = dump.norder - 1
    to_fine = (legendre.legvander(np.cos(even(np.pi, 30)), degree)
               @ np.linalg.inv(legendre.legvander(lobatto_points(dump.norder), degree)))
    fine = apply_along_each_axis(to_fine, by_element(dump, dump[name][0])[elements])
    return max(low - min(fine.min(), dump[name].min()),
               max(fine.max(), dump[name].max()) - high) / (high - low)


def integral(dump, values):
    """Over rectangular elements."""
    n = dump.norder
    weights = 1 / (n * (n - 1) * legendre.Legendre.basis(n - 1)(lobatto_points(n))**2)
    sums = apply_along_each_axis(weights[None], by_element(dump, values))
    return sums.ravel() @ np.ptp(dump["X"], axis=2).prod(axis=0)


def stored_bounds(path):
    """[field, side], from the checkpoint's record."""
    raw = path.read_bytes()
    offset = struct.unpack_from("<q", raw, raw.rindex(b"bounds\0") + 80)[0]
    return np.frombuffer(raw, "<f8", 8, offset).reshape(-1, 2)


# The bounds ---------------------------------------------------------------------------------------

def slab(left, **extra):
    return Session(box(even(1, 2), (0, 1)), dict(DT=-0.01, NSTEPS=10, NORDER=6),
                   thermal=by_side(INSULATED, x={0: left}), initial=dict(TEMP="2 + X"), **extra)


@pytest.mark.parametrize("session, expected", [
    (slab(INSULATED), (2, 3)),
    (slab(Condition("T", "2 + 3*SIN(10*PI*TIME)")), (2, 5)),
    (slab(Condition("C", -1, 4)), (-1, 3)),
    (slab(Condition("C", -1, 0)), (2, 3)),
    (slab(Condition("R", 7, 1e-3)), (2, 7)),
    (slab(Condition("F", 1)), (2, INF)),
    (slab(Condition("F", "0.05 - TIME")), (-INF, INF)),
    (slab(Condition("F", "-0.3*TEMP**2")), (0, 3)),
    (slab(Condition("F", "2*(8 - TEMP)")), (2, 8)),
    (slab(INSULATED, forcing=dict(QVOL="-SIN(PI*X)")), (-INF, 3)),
    (slab(INSULATED, forcing=dict(QVOL="TEMP*(1 - TEMP/6)")), (2, 6)),
    (slab(INSULATED, forcing=dict(QVOL="-SQRT(TEMP)")), (0, 3))])
def test_bounds_follow_the_maximum_principle(nek, tmp_path, session, expected):
    nek(session)
    assert stored_bounds(tmp_path / "case.chk")[1] == pytest.approx(expected, abs=2e-3)


def test_a_product_of_a_reaction_cannot_be_negative(nek, tmp_path):
    """Though the unresolved reactant is."""
    session = slab(INSULATED)
    session.scalars = [Scalar(INSULATED, source="PS2"),
                       Scalar(by_side(INSULATED, x={0: Condition("T", 1)}), 1e-2, source="-PS2")]
    assert nek(session)["S2"].min() < -1e-4
    assert stored_bounds(tmp_path / "case.chk")[2:].tolist() == [[0, INF], [0, 1]]


@pytest.mark.parametrize("material, highest", [
    ("EXCHANGE2=3 PARTITION2=4 field=scalar1", 4),
    ("EXCHANGE2=1e4 field=scalar1; material set all EXCHANGE3=1e7 field=scalar2", INF)])
def test_an_exchange_is_bounded_by_its_equilibrium(command, nek, tmp_path, material, highest):
    """A chain too stiff to be followed has no upper bound, rather than one that is too low."""
    command("pre", "case", "-e", f"""
        new; equation flow off; scalars 3; box 0,1 0,1; set DT=-0.01 NSTEPS=3; initial PS1=X
        bc all INSULATED field=scalar1; bc all INSULATED field=scalar2
        bc all INSULATED field=scalar3; material set all {material}""")
    nek(None)
    low, high = stored_bounds(tmp_path / "case.chk")[2:].T
    assert low.tolist() == [0, 0] and high[1] == pytest.approx(highest, rel=1e-5)


# In time ------------------------------------------------------------------------------------------

def drifting(initial, dim=2, count=5, **settings):
    """Once through a periodic box."""
    return Session(box(*[even(1, count)] * dim), BOUNDED | dict(FINTIME=1, COURANT=0.5) | settings,
                   thermal=PERIODIC, periods=np.eye(dim).tolist(),
                   initial=dict(zip(("UX", "UY", "UZ")[:dim], ("1", "-1", "1")), TEMP=initial))


def block(dim):
    return "300 + 50*" + "*".join(f"MERGE(1, 0, ABS({x} - 0.5) < 0.27)" for x in "XYZ"[:dim])


def block_excess(dump):
    return 50 * (abs(dump["X"] - 0.5) < 0.27).all(axis=0)


@pytest.mark.parametrize("dim, settings, smear", [
    pytest.param(2, {}, 0.25, marks=pytest.mark.sanitize), (2, dict(TORDER=3), 0.25),
    (2, dict(IFCHAR=True, COURANT=2), 0.25), (3, dict(count=3, NORDER=6), 0.6)])
def test_a_block_drifts_whole_and_sharp(nek, dim, settings, smear):
    dump = nek(drifting(block(dim), dim, **settings))
    excess, content = dump["T"][0] - 300, integral(dump, block_excess(dump))
    assert overshoot(dump, 300, 350) < 0.01
    assert integral(dump, excess) == pytest.approx(content, rel=1e-6)
    assert integral(dump, abs(excess - block_excess(dump))) < smear * content


def test_the_limiter_does_not_shorten_the_automatic_step(nek):
    free = nek(drifting(block(2), FINTIME=0.3, IFBOUNDED=False))
    assert nek(drifting(block(2), FINTIME=0.3)).step <= 1.05 * free.step


def test_the_block_overshoots_without_the_limiter(nek):
    assert overshoot(nek(drifting(block(2), IFBOUNDED=False)), 300, 350) > 0.1


def test_smooth_extremes_converge_spectrally(nek):
    """They lie on the bounds, and begin between the nodes."""
    errors = []
    for norder in (5, 7, 9, 11):
        dump = nek(drifting("SIN(2*PI*(X - 0.07))*SIN(2*PI*(Y - 0.03))", count=3, NORDER=norder,
                            CONDUCT=1e-14, TORDER=3, DT=-2e-4, FINTIME=0.1, TOLREL=1e-9))
        x, y = dump["X"]
        exact = np.sin(2 * np.pi * (x - 0.17)) * np.sin(2 * np.pi * (y + 0.07))
        errors.append(abs(dump["T"][0] - exact).max())
    assert np.all(np.array(errors) < [2e-2, 2e-4, 5e-7, 5e-8])


def test_ranks_and_a_break_change_nothing(nek, command, tmp_path):
    session = drifting(block(2), DT=-2e-3, FINTIME=0, NSTEPS=40, HELMHOLTZ=1e-11)
    whole = nek(session, "whole")
    nek(session, ranks=3, NSTEPS=20)
    command("nek", "case", "--continue", "-n", 2)
    assert abs(read_dump(tmp_path / "case.fld")["T"] - whole["T"]).max() < 1e-6
    assert stored_bounds(tmp_path / "case.chk")[1].tolist() == [300, 350]


@pytest.mark.parametrize("axisymmetric", [False, True])
def test_the_wall_gives_what_a_sudden_step_stores(nek, tmp_path, axisymmetric):
    """The layer is far thinner than an element, and spreads into a second material."""
    session = Session(
        box((0, 1), (0, 0.5, 0.95, 1)),
        BOUNDED | dict(IFADVC=False, IFAXIS=axisymmetric, DT=-1, NSTEPS=60, TORDER=1, TOLREL=1e-7),
        thermal=by_side(INSULATED, y={0: AXIS if axisymmetric else INSULATED,
                                      1: Condition("T", "MERGE(1, 0, TIME > 0.5)")}),
        groups=lambda x, y: -int(y > 0.95), boundaries={"wall": "Y > 0.999"},
        materials={0: dict(CONDUCT=2e-5, RHOCP=4), -1: dict(CONDUCT=1e-3, RHOCP=1)},
        integrals={"wall": ()})
    assert overshoot(nek(session, IFBOUNDED="F"), 0, 1) > 0.03
    dump = nek(session)
    y = dump["X"][1]
    capacity = np.where(y.mean(axis=1, keepdims=True) > 0.95, 1, 4)
    stored = integral(dump, capacity * dump["T"][0] * (2 * np.pi * y if axisymmetric else 1))
    assert overshoot(dump, 0, 1) < 0.01
    assert -read_history(tmp_path / "case.his")["wall.heat"].sum() == pytest.approx(stored, 1e-5)


def test_the_limiter_conserves_a_latent_heat(nek):
    """The enthalpy is T + 40 tanh((T - 320) / 2)."""
    def enthalpy(temperature):
        return temperature - 300 + 40 * np.tanh((temperature - 320) / 2)

    session = drifting(block(2), FINTIME=0.1, TOLREL=1e-6, DT=-2e-3)
    session.materials = {0: dict(RHOCP="1 + 20/COSH((TEMP - 320)/2)**2")}
    dump = nek(session)
    gain = integral(dump, enthalpy(dump["T"][0]) - enthalpy(300 + block_excess(dump)))
    assert overshoot(dump, 300, 350) < 0.01
    assert abs(gain) < 1e-7


def test_a_front_in_darcy_flow(command, nek):
    """The flux is 1 and the pores a quarter of the volume."""
    command("pre", "case", "-e", """
        new; equation flow off darcy on; scalars 2; scalar 2 convection on; box 0,2:8 0,0.5
        set NORDER=7 FINTIME=0.25 CONDUCT1=1 CONDUCT2=1e-7 IFBOUNDED=T; initial PS1=2-X
        material set all FRACTION=0.25 field=scalar2
        bc all INSULATED field=scalar1; bc left,right TEMP 2-X field=scalar1
        bc all INSULATED field=scalar2; bc left INLET-TEMP 1 field=scalar2""")
    dump = nek(None)
    assert overshoot(dump, 0, 1, "S2") < 0.01
    assert integral(dump, dump["S2"][0]) == pytest.approx(0.5, rel=0.01)
    assert integral(dump, abs(dump["S2"][0] - (dump["X"][0] < 1))) < 0.03


def test_a_front_on_a_moving_mesh(nek):
    """A piston pushes the fluid out, and the front with it."""
    session = Session(
        box(even(2, 8), (0, 0.5)), BOUNDED | dict(IFMVBD=True, FINTIME=0.5, DT=-5e-3),
        fluid=by_side(SYMMETRY, x={0: Condition("MV", 1, 0), 2: OUTFLOW}), thermal=INSULATED,
        initial=dict(UX="1", TEMP="0.5 - 0.5*TANH(1000*(X - 0.875))"))
    dump = nek(session)
    assert overshoot(dump, 0, 1) < 0.01
    assert integral(dump, dump["T"][0]) == pytest.approx(0.5 * 0.875, rel=1e-3)


# Steady -------------------------------------------------------------------------------------------

@pytest.fixture(params=["direct", "iterative"])
def method(request, monkeypatch):
    if request.param == "iterative":
        monkeypatch.setenv("LOBATTO_FACTOR_MB", "0")


def stream(thermal, dim=2, slope=0, **settings):
    return Session(box(even(1, 5), even(1, 5), *[(0, 0.3)] * (dim - 2)),
                   BOUNDED | dict(IFTRAN=False) | settings, thermal=thermal,
                   initial=dict(UX="1", UY=str(slope)),
                   boundaries={"outlet": "X > 0.999", "inlet": "X < 0.001"},
                   integrals={"outlet": (), "inlet": ()})


def slanted_front(**settings):
    """It runs from (0, 0.3) to (1, 0.6)."""
    inlet = Condition("IN", "0.5 + 0.5*TANH(1000*(Y - 0.3))")
    return stream(by_side(INSULATED, x={0: inlet}, y={0: Condition("IN", 0)}), slope=0.3,
                  **settings)


@pytest.mark.parametrize("settings", [pytest.param({}, marks=pytest.mark.sanitize),
                                      dict(dim=3, NORDER=5)])
def test_a_steady_front_across_the_mesh(nek, method, settings):
    dump = nek(slanted_front(**settings))
    x, y = dump["X"][:2]
    error = dump["T"][0] - (y > 0.3 + 0.3 * x)
    gap = 0.2 / (dump.norder - 1)
    volume = integral(dump, np.ones_like(x))
    assert overshoot(dump, 0, 1) < 0.01
    assert integral(dump, abs(error)) / volume < 1.2 * gap


def test_a_steady_front_on_several_ranks(nek):
    assert abs(nek(slanted_front(), ranks=3)["T"] - nek(slanted_front())["T"]).max() < 1e-5


def test_a_layer_at_a_dirichlet_outlet_stays_in_the_last_element(nek, tmp_path):
    """The heat that the stream does not carry out is conducted there."""
    session = stream(by_side(INSULATED, x={0: Condition("T", "1 + Y"), 1: Condition("T", 0)}),
                     CONDUCT=1e-6)
    dump = nek(session)
    x, y = dump["X"]
    history = read_history(tmp_path / "case.his")
    assert overshoot(dump, 0, 2) < 0.01
    assert abs(dump["T"][0] - 1 - y)[x < 0.6].max() < 2e-3
    assert history["outlet.heat"][-1] == pytest.approx(1.5, rel=1e-4)


def test_a_smooth_steady_field_converges_spectrally(nek):
    conductivity, errors = 1e-4, []
    decay = (np.sqrt(1 + (6 * np.pi * conductivity)**2) - 1) / (2 * conductivity)
    exact = Condition("T", f"EXP(-{decay:.17g}*X)*SIN(3*PI*Y)")
    for norder in (5, 7, 9):
        dump = nek(stream(exact, NORDER=norder, CONDUCT=conductivity))
        x, y = dump["X"]
        errors.append(abs(dump["T"][0] - np.exp(-decay * x) * np.sin(3 * np.pi * y)).max())
    assert np.all(np.array(errors) < [4e-5, 4e-7, 2e-9])


@pytest.mark.parametrize("axisymmetric", [False, True])
def test_a_hot_core_thins_the_water(nek, tmp_path, axisymmetric):
    """What comes in is carried out, or goes into the cold wall."""
    inlet = Condition("IN", "300 + 15*(1 - TANH(4000*(Y - 0.002)))")
    session = Session(
        box(even(0.04, 6), even(0.005, 3)),
        BOUNDED | dict(IFTRAN=False, IFAXIS=axisymmetric, NORDER=6, DENSITY=998, RHOCP=4.2e6,
                       CONDUCT=0.006),
        fluid=by_side(WALL, x={0: Condition("V", "0.02*(1 - (Y/0.005)**2)", "0"), 0.04: OUTFLOW},
                      y={0: AXIS if axisymmetric else SYMMETRY}),
        thermal=by_side(INSULATED, x={0: inlet},
                        y={0: AXIS if axisymmetric else INSULATED, 0.005: Condition("T", 300)}),
        materials={0: dict(VISCOS="1e-3*EXP((300 - TEMP)/50)")}, initial=dict(TEMP="300"),
        boundaries={"ends": "X < 1e-6 .OR. X > 0.03999", "wall": "Y > 0.004999"},
        integrals={"ends": (), "wall": ()})
    assert overshoot(nek(session, IFBOUNDED="F"), 300, 330) > 0.015
    assert overshoot(nek(session), 300, 330) < 0.01
    history = read_history(tmp_path / "case.his")
    brought = 4.2e6 * 30 * 0.02 * (np.pi * 0.002**2 if axisymmetric else 0.002)
    lost = history["ends.heat_carried"] + history["ends.heat"] + history["wall.heat"]
    assert abs(lost[-1]) < 3e-4 * brought


def test_a_wall_takes_what_the_outlet_lacks(nek, tmp_path):
    """Its flux follows the field, so nothing may change the field there after the solve."""
    session = stream(by_side(INSULATED, x={0: Condition("IN", 1)}, y={0: Condition("F", "-TEMP")}))
    session.initial = dict(UX="6*Y*(1 - Y)")
    session.boundaries, session.integrals = dict(outlet="X > 0.999", wall="Y < 0.001"), dict(
        outlet=(), wall=())
    assert overshoot(nek(session), 0, 1) < 0.01
    history = read_history(tmp_path / "case.his")
    assert history["wall.heat"][-1] == pytest.approx(1 - history["outlet.heat_carried"][-1], 1e-3)


@pytest.mark.parametrize("sources", [("40*PS1*(1 - PS1)",), ("40*PS2*(1 - PS1)", "40*(PS1 - PS2)")])
def test_a_colony_between_deadly_walls_is_not_cut_down(nek, sources):
    """Nothing but 0 is given, and that is a steady state too."""
    walls = by_side(INSULATED, x={0: Condition("T", 0), 1: Condition("T", 0)})
    session = Session(box(even(1, 3), (0, 1)), dict(IFTRAN=False, NORDER=8), scalars=[
        Scalar(walls, initial="1", source=source, convected=False) for source in sources])
    free = nek(session)["S1"]
    assert free.max() > 0.5 and abs(nek(session, IFBOUNDED="T")["S1"] - free).max() < 1e-6


def test_a_steady_run_says_that_it_has_no_filter(command, tmp_path):
    stream(Condition("T", "Y")).write(tmp_path / "case.rea")
    assert "FILTER plays no part" not in command("nek", "case").stdout
    assert "Note: FILTER plays no part" in command("nek", "case", "--set", "FILTER=0.1").stdout


# Kelvin in Newton's method ------------------------------------------------------------------------

def air_cavity(mean, difference, reference):
    """At a Rayleigh number of 1e4, from no initial condition."""
    width, viscous, thermal = 2, 1.5e-5, 1.5e-5 / 0.71
    breaks = width * np.array([0, 0.25, 0.75, 1])
    sides = {0: Condition("T", mean + difference / 2), width: Condition("T", mean - difference / 2)}
    return Session(
        box(breaks, breaks),
        dict(IFTRAN=False, NORDER=9, DENSITY=1.2, VISCOS=1.2 * viscous, RHOCP=1206, TOLABS=0,
             CONDUCT=1206 * thermal, BETAG=1e4 * viscous * thermal / difference / width**3,
             TREF=reference, NULENGTH=width, NUDELTAT=difference),
        fluid=WALL, thermal=by_side(INSULATED, x=sides), boundaries={"hot": "X < 1e-9"},
        integrals={"hot": ()})


@pytest.mark.parametrize("factor_megabytes, difference", [(100, 2e-4), (100, 20), (0, 0.05)])
def test_kelvin_converges_like_celsius(command, tmp_path, monkeypatch, factor_megabytes,
                                       difference):
    """The Nusselt number is that of Hortmann, Peric and Scheuerer (1990)."""
    monkeypatch.setenv("LOBATTO_FACTOR_MB", str(factor_megabytes))
    counts = []
    for mean, reference in ((0, 0), (310, 310), (310, 0))[:3 if factor_megabytes else 2]:
        air_cavity(mean, difference, reference).write(tmp_path / "case.rea")
        counts.append(command("nek", "case").stdout.count("\niteration"))
        nusselt = read_history(tmp_path / "case.his")["hot.nusselt"][-1]
        assert nusselt == pytest.approx(2.24475, rel=1e-4)
    assert max(counts) <= counts[0] + 2 <= 10


def test_the_corner_of_a_hot_wall_lets_in_no_false_heat(nek, tmp_path):
    """Glycol enters a pipe whose wall is 50 K hotter. Leveque's solution has Nu = 1.615 Gz^(1/3),
    less 1.2 for the curvature (Newman, J. Heat Transfer 91, 1969)."""
    radius, length, speed = 0.008, 0.4, 0.9
    session = Session(
        box(even(length, 10), radius * np.array([0, 0.5, 0.78, 0.92, 1])),
        BOUNDED | dict(IFTRAN=False, IFAXIS=True, NORDER=5, RHOCP=2.7e6, CONDUCT=0.25, IFADVC=True),
        thermal=by_side(INSULATED, x={0: Condition("IN", 300)},
                        y={0: AXIS, radius: Condition("T", 350)}),
        initial=dict(UX=f"2*{speed}*(1 - (Y/{radius})**2)"),
        boundaries=dict(wall=f"Y > {0.999 * radius}"), integrals=dict(wall=()))
    assert overshoot(nek(session, IFBOUNDED="F"), 300, 350) > 0.015
    assert overshoot(nek(session), 300, 350) < 0.01
    graetz = 2.7e6 / 0.25 * speed * (2 * radius)**2 / length
    heat = (1.615 * graetz**(1 / 3) - 1.2) * 0.25 * np.pi * length * 50
    assert -read_history(tmp_path / "case.his")["wall.heat"][-1] == pytest.approx(heat, rel=0.02)


def test_a_fast_reaction_keeps_its_balance(nek, tmp_path):
    """A and B diffuse from opposite walls, and meet in a sheet."""
    def fed(at, value, source):
        return Scalar(by_side(INSULATED, x={at: Condition("T", value)}), conductivity=1e-9,
                      source=source, convected=False)
    session = Session(box(even(1e-3, 8), (0, 1e-4)), dict(IFTRAN=False, NORDER=5, IFBOUNDED=True),
                      scalars=[fed(0, 7, "-50*PS1*PS2"), fed(1e-3, 4, "-50*PS1*PS2"),
                               fed(0, 0, "50*PS1*PS2")])
    dump = nek(session)
    balances = json.loads((tmp_path / "case.json").read_text())["balances"]
    assert min(dump["S1"].min() / 7, dump["S2"].min() / 4) > -0.01
    assert [balances[f"ps{k}"]["made"] for k in (1, 2, 3)] == pytest.approx(
        [-1.1e-9, -1.1e-9, 1.1e-9], rel=1e-6)
