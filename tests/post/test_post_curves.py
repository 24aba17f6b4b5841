"""Wall profiles, wall units, differences, and formulas in histories and sweeps."""
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from conftest import BIN
from fields import nodes, read_csv, ring, scrambled, variables, warped, write_dump
from lobatto.mesh import box
from lobatto.session import INSULATED, OUTFLOW, WALL, Condition, Session, by_side
from window import Window

PI = np.pi


@pytest.fixture
def post(command):
    return lambda commands, name="case": variables(command("post", name, "-e", commands).stdout)


@pytest.fixture
def table(post, tmp_path):
    """The columns of the curve, which its saved script must give again."""
    def draw(commands, name="case"):
        post(commands + "; save curve.csv; save curve.post", name)
        post("include curve.post; save again.csv", name)
        assert (tmp_path / "again.csv").read_text() == (tmp_path / "curve.csv").read_text()
        columns = np.genfromtxt(tmp_path / "curve.csv", delimiter=",", skip_header=1, ndmin=2)
        return columns[np.isfinite(columns[:, -1])].T
    return draw


def body(a, b):
    """Round a circle of radius 1 about (4, 1), with no corner of an element at its front."""
    x, y = ring(a, b + 0.03)
    return x + 4, y + 1


def at_rest_on_the_body(x, y, *z):
    gap = np.hypot(x - 4, y - 1) - 1
    return [np.where(gap > 1e-9, gap, 0), 0, 0][:2 + len(z)]


@pytest.mark.sanitize
def test_round_a_closed_wall(table, tmp_path):
    write_dump(tmp_path / "case.fld", scrambled(nodes(body, (2, 5), 12), 1), U=at_rest_on_the_body,
               P=lambda x, y: (x - 4) + 2 * (y - 1))
    for choices, zero, sense in [("", PI, -1), ("direction anticlockwise;", PI, 1),
                                 ("start 9,6; direction reversed;", PI / 4, 1)]:
        angle, distance, *_, p = table(f"quantity p; walls; {choices} against angle")
        polar = zero + sense * np.radians(angle)
        assert [angle[0], angle[-1]] == approx([0, 360], abs=1e-6)
        assert distance == approx(np.radians(angle), abs=1e-7)
        assert p == approx(np.cos(polar) + 2 * np.sin(polar), abs=1e-6)
    chord, _, x, y, p = table("quantity p; walls; let c = 2; against (x - 3)/c")
    assert chord == approx((x - 3) / 2) and p == approx(x + 2 * y - 6)


def test_open_walls_and_their_pieces(command, table, tmp_path):
    write_dump(tmp_path / "case.fld", scrambled(nodes(lambda a, b: (3 * a, b), (3, 2), 5), 2),
               U=lambda x, y: [y * (1 - y), 0], P=lambda x, y: x + 10 * y)
    distance, x, y, _ = table("quantity p; walls; format profile; direction x")
    assert distance == approx(x + 3 * y)
    distance, x, y, _ = table("quantity p; walls; format profile; start 3,0.5")
    assert distance == approx(3 - x) and set(y) == {0, 1}
    distance, x, y, _ = table("quantity p; walls; format profile; start 1.3,0; direction -x")
    assert distance == approx(1.3 - x, abs=1e-7)
    assert "no angle" in command("post", "case", "-e", "walls; against angle; plot",
                                 status=2).stderr


def test_the_cut_of_a_wall_by_a_plane(post, table, tmp_path):
    def cylinder(a, b, c):
        return *body(a, b + 0.04 * c), 4 * c
    write_dump(tmp_path / "case.fld", scrambled(nodes(cylinder, (1, 5, 2), 10), 3),
               U=at_rest_on_the_body, P=lambda x, y, z: x + 2 * y + z)
    for z in 0, 1.3, 2, 4:  # at the ends, inside faces, and along their edges
        angle, distance, *_, p = table(f"quantity p; cut z {z}; against angle")
        assert [angle[0], angle[-1], distance[-1]] == approx([0, 360, 2 * PI], abs=2e-5)
        assert p == approx(6 + z - np.cos(np.radians(angle)) + 2 * np.sin(np.radians(angle)),
                           abs=1e-5)
    # An ellipse with half-axes 1 and sqrt(2); and two straight lines.
    assert post("quantity 1 + 0*p; cut 1,0,1 4,1,2; plot")["integral"] == approx(7.64039558, 1e-6)
    distance, x, y, z, _ = table("quantity p; cut y 1.5; start 0,0,0")
    assert distance == approx(z, abs=1e-6) and abs(x - 4) == approx(0.75 ** 0.5, abs=1e-6)


def test_distance_to_curved_walls(post, tmp_path):
    """Between two circles at rest, with the kink inside an element."""
    def flow(x, y):
        r = np.hypot(x, y)
        return [np.where(abs(r - 2) < 1 - 1e-9, 1, 0), 0]
    write_dump(tmp_path / "case.fld", scrambled(nodes(ring, (3, 7), 10), 4), U=flow)
    for x, y in [(0.3, 1.02), (-1.4, 1.4), (1.43, -1.43), (-2.9, -0.1)]:
        assert post(f"quantity walldistance; value {x},{y}")["value"] \
            == approx(1 - abs(np.hypot(x, y) - 2), abs=1e-7)


def test_wall_units_follow_the_mean_stress(post, table, tmp_path):
    """A channel with a cross-flow, which adds to the size of the stress but not to its mean."""
    Session(box([0, 1], [0, 1, 2], [0, 1]), {"VISCOS": 0.5, "DENSITY": 4}, fluid=WALL,
            periods=[(1, 0, 0), (0, 0, 1)]).write(tmp_path / "case.rea")
    write_dump(tmp_path / "case.fld", nodes(lambda a, b, c: (a, 2 * b, c), (1, 2, 1), 6),
               U=lambda x, y, z: [9 * y * (2 - y), 0, 9 * y * (2 - y) * (x - 0.5)])
    found = post("wall units")
    assert [found["tauw"], found["utau"], found["viscouslength"]] == approx([9, 1.5, 1 / 12])
    yplus, *_, uplus = table("wall units; quantity ux/utau; resolution profile 7;"
                             "average planes y; against yplus")
    assert max(yplus) == approx(12) and uplus == approx(yplus - yplus ** 2 / 24, abs=1e-9)


# Differences

@pytest.mark.sanitize
def test_the_difference_on_another_mesh(command, post, tmp_path):
    """The other run has detail that this one's nodes could not hold."""
    write_dump(tmp_path / "case.fld", nodes(lambda *a: a, (2, 2), 3), U=lambda x, y: [x, y],
               P=lambda x, y: x, T=lambda x, y: x * y)
    write_dump(tmp_path / "fine.fld", scrambled(nodes(warped, (3, 2), 13), 5),
               U=lambda x, y: [y, x], P=lambda x, y: 7 + 2 * x,
               T=lambda x, y: x * y + np.sin(2 * PI * x) * np.sin(2.5 * y))
    found = post("quantity temp; difference fine; value 0.3,0.6")
    assert [found["maxnorm"], found["l2norm"], found["value"]] == approx(
        [1, np.sqrt((1 - np.sin(5) / 5) / 4), -np.sin(0.6 * PI) * np.sin(1.5)], abs=1e-7)
    assert post("difference fine")["maxnorm"] == approx(2 ** 0.5, abs=1e-7)  # the speeds agree
    done = command("post", "case", "-e", "quantity p; difference fine")
    assert variables(done.stdout)["maxnorm"] == approx(0.5) and "shifted" in done.stderr
    assert post("quantity p; difference fine; difference fine level=keep")["maxnorm"] == approx(8)


def test_points_outside_the_other_mesh_have_no_value(command, tmp_path):
    write_dump(tmp_path / "case.fld", nodes(lambda a, b: (2 * a, b), (4, 1), 4), T=lambda x, y: 5)
    write_dump(tmp_path / "half.fld", nodes(lambda *a: a, (3, 3), 5), T=lambda x, y: 3)
    done = command("post", "case", "-e", "difference half; format profile; save a.csv")
    found = variables(done.stdout)
    assert [found["maxnorm"], found["rmsnorm"], found["missing"]] == approx([2, 2, 0.5])
    assert "2 of the 4 elements" in done.stderr and "50%" in done.stderr
    assert "no value" in command("post", "case", "-e", "quantity diff(temp, half); value 1.5,0.5",
                                 status=2).stderr


def test_each_run_has_its_own_values_and_level(post, tmp_path):
    for name, viscosity in ("case", 1), ("thick", 3):
        Session(box([0, 1], [0, 1]), {"VISCOS": viscosity},
                fluid=by_side(WALL, x={1: OUTFLOW})).write(tmp_path / f"{name}.rea")
        for k in 1, 2:
            write_dump(tmp_path / f"{name}0.f0000{k}", nodes(lambda *a: a, (1, 1), 4), k, k,
                       U=lambda x, y: [k * y, 0], P=lambda x, y: viscosity)
    for formula, exact in {"diff(p, thick)": -2, "diff(VISCOS*ux, thick)": -2,
                           "diff(ux, dump=1)": 0.5, "diff(ux, thick); dump 1": 0,
                           "other(ux, thick, time=1)": 0.5}.items():
        assert post(f"quantity {formula}; value 0.5,0.5")["value"] == approx(exact)
    assert post("quantity diff(shearx, thick); value 0.5,0")["value"] == approx(-4)


# Histories and sweeps

def test_a_phase_portrait_and_the_statistics_of_a_history(post, table, tmp_path):
    write_dump(tmp_path / "case.fld", nodes(lambda *a: a, (1, 1), 3), T=lambda x, y: x)
    t = np.linspace(0, 4, 801) ** 2 / 4  # crowded at the start
    np.savetxt(tmp_path / "case.his", np.c_[t, 3 + 2 * np.sin(2 * PI * t), np.cos(2 * PI * t)],
               header="time body.fx body.fy")
    x, time, y = table("history body.fy; span 1 2; against body.fx - mean(body.fx)")
    assert 1 <= time[0] < time[-1] <= 2 and (x / 2) ** 2 + y ** 2 == approx(1, abs=1e-4)
    found = post("history body.fx; span 0.3 3.3; measure history")
    assert [found[name] for name in ("mean", "rms", "minimum", "maximum", "integral")] \
        == approx([3, 2 ** 0.5, 1, 5, 9], abs=2e-4)
    strouhal, amplitude = table("history body.fx; format spectrum; against frequency/5")
    assert strouhal[np.argmax(amplitude)] == approx(0.2, abs=0.01)


def rod(**settings):
    """With a flux of 1 at one end, and the temperature 0 at the other."""
    return Session(box([0, 1], [0, 1]), {"NORDER": 4, "CONDUCT": 1, "RHOCP": 1, **settings},
                   thermal=by_side(INSULATED, x={0: Condition("T", 0), 1: Condition("F", "Q")}),
                   constants={"A": 1, "Q": "A**2"}, probes={"end": (1, 0.5)})


def test_a_continued_history_has_the_constants_of_each_part(command, nek, post, table):
    nek(rod(IFTRAN=1, DT=-0.25, NSTEPS=0, FINTIME=1))
    command("nek", "case", "--continue", "--set", "A=3", "--set", "FINTIME=2")
    assert post("let b = Q*CONDUCT; print b = {b}")["b"] == 9
    time, q = table("history Q + 0*end.temp")
    assert time[-1] == 2 and q == approx(np.where(time <= 1, 1, 9))


def test_each_run_of_a_sweep_has_its_own_constants(command, post, tmp_path):
    rod(IFTRAN=0).write(tmp_path / "case.rea")
    command("neksweep", "case", "A=1,2,3", "CONDUCT=1,2", "--set", "RHOCP=5", "-o", "runs", "-j", 1)
    rod(RHOCP=7).write(tmp_path / "case.rea")
    post("let b = 2; quantity b*RHOCP*end.temp; against Q; save a.csv", "runs/summary.csv")
    q, thin, _, thick = read_csv(tmp_path / "a.csv")
    assert q == approx([1, 4, 9]) and thin == approx(10 * q) and thick == approx(5 * q)
    shutil.rmtree(tmp_path / "runs" / "A_2-CONDUCT_1")
    assert "A_2-CONDUCT_1" in command("post", "runs/summary.csv", "-e", "against Q",
                                      status=2).stderr


def test_a_released_sweep_gives_its_parameters(post, tmp_path):
    folder = Path(__file__).parents[1] / "released" / "0.1.0" / "sweep" / "rod-CONDUCT"
    post("quantity NORDER*middle.temp/NORDER; against 1/CONDUCT; save a.csv",
         folder / "summary.csv")
    x, y = read_csv(tmp_path / "a.csv")
    assert x == approx([1, 0.5]) and y == approx(x)


def test_the_menu_of_curves(tmp_path):
    write_dump(tmp_path / "case.fld", nodes(body, (2, 5), 8), U=at_rest_on_the_body,
               T=lambda x, y: (x - 4) ** 2)
    shutil.copy(tmp_path / "case.fld", tmp_path / "twin.fld")
    with Window([BIN / "post", "case"], tmp_path) as window:
        window.command("quantity temp")
        window.menu("Curves", "Difference", "From Another Run...")
        window.fill("twin")
        window.wait_for_message("maxnorm")
        window.menu("Curves", "Difference", "No Difference")
        window.menu("Curves", "Average", "Round an Axis...")
        window.fill()
        window.command("save rings.csv")
        window.menu("Curves", "Wall Profile", "Along All Walls")
        window.menu("Curves", "Wall Profile", "Centre...")
        window.fill("4,1")
        window.menu("Curves", "Plot Against", "Angle")
        window.command("save wall.csv")
    radius, *_, mean = read_csv(tmp_path / "rings.csv")
    assert mean == approx(radius ** 2 / 2, abs=1e-4)
    angle, *_, temperature = read_csv(tmp_path / "wall.csv")
    assert temperature == approx(np.cos(np.radians(angle)) ** 2, abs=1e-4)


def test_a_constant_with_the_name_of_a_quantity(command, tmp_path):
    Session(box([0, 1], [0, 1]), {"VISCOS": 2}, fluid=WALL,
            constants={"SPEED": 4}).write(tmp_path / "case.rea")
    write_dump(tmp_path / "case.fld", nodes(lambda *a: a, (1, 1), 4), U=lambda x, y: [y, 0])
    for formula, value, warns in [("ux/SPEED", 1, True), ("ux/constant(SPEED)", 1 / 8, False),
                                  ("speed", 0.5, False), ("2*velocity", 1, False)]:
        done = command("post", "case", "-e", f"quantity {formula}; value 0.5,0.5")
        assert variables(done.stdout)["value"] == approx(value)
        assert ("constant(SPEED)" in done.stderr) == warns
