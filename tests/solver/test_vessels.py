"""Inflows by flow rate, outlets with circuits, and what post makes of them."""
import numpy as np
import pytest
from pytest import approx

from fields import nodes, printed, warped, write_dump
from lobatto.results import read_history
from pulsatile import DENSITY, VISCOSITY, pipe_harmonic, windkessel

BLOOD = f"new; set DENSITY={DENSITY} VISCOS={VISCOSITY} TOLREL=1e-7 NSTEPS=1 FINTIME=0 DT=-0.01;"
ALONG_X = "boundary name left in; boundary name right out;"
PIPE = "pipe 0.4 2 1; extrude 0,0.5; boundary name floor in; boundary name ceiling out;"
# Two channels of width 1 and lengths 1 and 2 lead away from an inflow in the floor between them.
FORK = ("box -1.5,-0.5,0.5,2.5 0,1; boundary name 2:1 in; boundary name left near;"
        "boundary name right far; inflow in FLOW=5 + 4*SIN(2*PI*TIME); bc near,far OUTFLOW;"
        "bc rest WALL; set TORDER=3 NORDER=6;")
CIRCUITS = "outlet near RP=121 C=1.5e-5 RD=1212 P0=3000; outlet far RP=200 C=1e-4 RD=900 PD=500;"


@pytest.fixture
def solve(command, nek, tmp_path):
    """Returns the dump and the history."""
    def run(commands, **options):
        command("pre", "case", "-e", BLOOD + commands)
        return nek(None, **options), read_history(tmp_path / "case.his")
    return run


@pytest.mark.parametrize("ranks, tilt, tolerance", [
    pytest.param(1, 30, 0.03, marks=pytest.mark.sanitize), (3, 0, 1e-4)])
def test_womersley_profile_on_a_disc(solve, ranks, tilt, tolerance):
    """Tilted, its arcs become parabolas."""
    dump, history = solve(PIPE + f"rotate {tilt} axis=x; inflow in FLOW=2*SIN(2*PI*TIME)**2 "
                          "PROFILE=womersley PERIOD=0.5; bc out OUTFLOW; bc rest WALL;"
                          "object add end in; integral end", NORDER=10, DT=-0.1, ranks=ranks)
    axis = np.array([0, -np.sin(np.radians(tilt)), np.cos(np.radians(tilt))])
    at = np.abs(np.tensordot(axis, dump["X"], 1)) < 1e-9
    r = np.linalg.norm(dump["X"][:, at], axis=0)
    wave = pipe_harmonic(r, 0.4, 4 * np.pi, DENSITY, VISCOSITY)[0] * np.exp(0.4j * np.pi)
    speed = 2 * (0.16 - r**2) / (np.pi * 0.4**4) - wave.real
    assert dump["U"][:, at] == approx(np.outer(axis, speed), abs=tolerance)
    assert history["end.flow"] == approx(-2 * np.sin(0.2 * np.pi)**2, rel=1e-11)


def test_developed_profile_in_a_quarter_of_a_square(solve, split):
    dump, _ = solve("box 0,1 0,0.5:2 0,0.5:2;" + ALONG_X + "inflow in FLOW=0.25; bc out OUTFLOW;"
                    "bc bottom,floor SYMMETRY; bc rest WALL", NORDER=8, IFSPLIT="FT"[split])
    odd = np.arange(1, 200, 2)
    mean = (1 - 192 / np.pi**5 * np.sum(np.tanh(odd * np.pi / 2) / odd**5)) / 12
    centre = 1 / 8 - 4 / np.pi**3 * np.sum((-1)**(odd // 2) / odd**3 / np.cosh(odd * np.pi / 2))
    assert dump["U"][0][np.abs(dump["X"]).sum(0) == 0] == approx(centre / mean, rel=1e-6)


@pytest.mark.sanitize
def test_steady_flat_profile_has_the_exact_flow_rate(solve):
    dump, history = solve("equation unsteady off; box 0,2:2 0,1:2;" + ALONG_X + "inflow in FLOW=3 "
                          "PROFILE=flat; bc out OUTFLOW; bc rest WALL; object add end out;"
                          "integral end", NORDER=5)
    x, y = dump["X"]
    # The two nodes at the walls stand for a fortieth of the width each.
    assert dump["U"][0][(x == 0) & (y > 0) & (y < 1)] == approx(3 / 0.95)
    assert history["end.flow"] == approx(3, rel=1e-6)


def network(time):
    """The flows of FORK and CIRCUITS once they are periodic, with ducts of no impedance."""
    def impedances(omega):
        return (121 + 1212 / (1 + 1j * omega * 1212 * 1.5e-5),
                200 + 900 / (1 + 1j * omega * 900 * 1e-4))
    (near, far), (near_ac, far_ac) = impedances(0), impedances(2 * np.pi)
    return ((5 * far + 500) / (near + far)
            - 4j * far_ac / (near_ac + far_ac) * np.exp(2j * np.pi * time)).real


def test_two_circuits_share_the_flow(solve):
    """The fluid is light and thin enough for its own impedance not to count."""
    _, history = solve(FORK + CIRCUITS, NSTEPS=400, DT=-0.005, DENSITY=1e-4, VISCOS=1e-6)
    time = history["time"]
    assert history["near.flow"] + history["far.flow"] == approx(5 + 4 * np.sin(2 * np.pi * time))
    assert history["near.flow"][time > 1] == approx(network(time[time > 1]), abs=1e-4)


def test_stable_at_physiological_values_and_alike_on_two_ranks(solve):
    """With returning flow, and a step twice the fluid's inertance over the resistance."""
    session = FORK + CIRCUITS + ("equation advection on; set IFBACKFLOW=T; probe end 2.5,0.5;"
                                 "inflow in FLOW=0.2 + 0.5*SIN(2*PI*TIME)")
    runs = [solve(session, NSTEPS=150, DT=-0.02, ranks=ranks)[1] for ranks in (1, 2)]
    assert runs[0]["far.flow"][-50:].min() < 0
    late = runs[0]["time"] > 1
    assert runs[0]["near.pressure"][late] == approx(runs[0]["far.pressure"][late], abs=10)
    assert runs[0]["end.pressure"][late] == approx(runs[0]["far.pressure"][late], abs=1)
    for column, values in runs[0].items():
        assert runs[1][column] == approx(values, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_order_in_time(solve, order):
    def error(steps):
        _, history = solve("box 0,1 0,1;" + ALONG_X + "bc bottom,top SYMMETRY; inflow in FLOW="
                           "SIN(9*TIME); outlet out C=1e-4 RD=1212 PD=100 P0=700",
                           TORDER=order, NSTEPS=steps, DT=-0.2 / steps)
        return np.abs(history["out.pc"]
                      - windkessel(history["time"], {9: -1j}, 1e-4, 1212, 100, 700)).max()
    assert np.log2(error(40) / error(80)) == approx(order, abs=0.25)


@pytest.mark.sanitize
def test_the_level_of_the_pressure_does_not_move_the_fluid(solve):
    """On curved elements of low order, where quadrature leaves a constant with a gradient."""
    bent = PIPE + "deform X=X*(1 + Z*Z) + Z*Z Y=Y + X*X*Z; bc wall WALL; inflow in FLOW=1;"
    low, high = (solve(bent + f"outlet out RP={resistance}", NORDER=5, NSTEPS=5, TORDER=3)[0]
                 for resistance in (0, 1e5))
    assert high["U"] == approx(low["U"], abs=1e-5)
    assert high["P"] - low["P"] == approx(1e5, rel=1e-3)


@pytest.mark.parametrize("edit", ["presolve", "set IFSTRS=T IFSPLIT=T",
                                  "presolve; equation advection on characteristics on"])
def test_resistances_divide_a_steady_flow(solve, edit):
    _, history = solve(FORK + "inflow in FLOW=4; outlet near RP=1e5; outlet far RP=3e5;" + edit,
                       NSTEPS=30, VISCOS=0.5)
    assert [history[column][-1] for column in ("near.flow", "far.pressure")] == approx(
        [3, 3e5], rel=1e-4)


def test_a_restart_goes_on_with_its_circuits(solve, tmp_path):
    whole = solve(FORK + CIRCUITS, NSTEPS=60, DT=-0.005)[1]
    solve(FORK + CIRCUITS, NSTEPS=50, DT=-0.005)
    (tmp_path / "case.fld").rename(tmp_path / "half.fld")
    rest = solve(FORK + CIRCUITS + "restart half", NSTEPS=10, DT=-0.005)[1]
    for column in ("near.flow", "near.pc", "far.pc"):
        assert rest[column][-10:] == approx(whole[column][-10:], rel=2e-3)


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 2])
def test_continuing_gives_the_unbroken_run(solve, command, tmp_path, ranks):
    whole = solve(FORK + CIRCUITS, NSTEPS=12, TOLREL=1e-10)[1]
    solve(FORK + CIRCUITS, NSTEPS=6, TOLREL=1e-10)
    command("nek", "case", "--continue", "-n", ranks, "--set", "NSTEPS=12", "--set", "TOLREL=1e-10")
    for column, values in read_history(tmp_path / "case.his").items():
        assert values == approx(whole[column], rel=1e-8)


@pytest.mark.sanitize
@pytest.mark.parametrize("commands, message", [
    ("bc near WALL", "give them OUTFLOW"),
    ("boundary name near neat", "did you mean neat?"),
    ("equation unsteady off", "needs an unsteady session"),
    ("outlet far RP=1 C=1", "give RD"),
    ("inflow in FLOW=TIME PROFILE=womersley PERIOD=1", "needs a FLOW that repeats"),
    ("inflow in FLOW=1/TIME", "not a finite number at time 0")])
def test_refusals(command, commands, message):
    command("pre", "case", "-e", BLOOD + FORK + CIRCUITS + commands)
    assert message in command("nek", "case", status=2).stderr


@pytest.mark.sanitize
def test_averages_of_the_wall_shear(command, tmp_path):
    """The shear at y = 0 is x + cos t, up to t = 2 pi."""
    for k, time in enumerate([*np.linspace(0, 2 * np.pi, 41), 7]):
        write_dump(tmp_path / f"case0.f{k + 1:05}", nodes(lambda *x: x, (1, 1), 3), time=time,
                   U=lambda x, y: (2 * y * (x + np.cos(time)) * (1 if time < 7 else 100), 0 * x))

    def value(quantity, x):
        return printed(command("post", "case", "-e", "set VISCOS=0.5; average 0 2*PI;"
                               f"quantity {quantity}; value {x},0").stdout)[0]
    size = 1 / 6 + np.sqrt(3) / np.pi
    assert [value(name, 0.5) for name in ("tawss", "meanshearx", "osi")] == approx(
        [size, 0.5, (1 - 0.5 / size) / 2], rel=3e-3)
    assert "two dumps or more" in command(
        "post", "case", "-e", "set VISCOS=1; average 6.5 8; plot osi", status=2).stderr


def data_sets(path):
    return [part.splitlines() for part in path.read_text().split("    -1\n")[1::2]]


@pytest.mark.sanitize
@pytest.mark.parametrize("dim", [2, 3])
def test_universal_file(command, tmp_path, dim):
    write_dump(tmp_path / "case.fld", nodes(warped, (2,) * dim, 3), time=1.5,
               U=lambda *x: [-c for c in x], T=lambda *x: x[0] * x[1])
    command("post", "case", "-e", "save a.unv speed")
    points, cells, *results = data_sets(tmp_path / "a.unv")
    x = np.array([[line[k:k + 25] for k in (0, 25, 50)] for line in points[2::2]], float)
    assert len(x) == 5**dim and len(cells[1::2]) == 4**dim
    exact = {"velocity": -x, "temperature": x[:, :1] * x[:, 1:2],
             "speed": np.linalg.norm(x, axis=1, keepdims=True)}
    assert [(lines[0], lines[2]) for lines in results] == [("  2414", name) for name in exact]
    for lines in results:
        assert float(lines[12][:13]) == 1.5
        assert [int(line) for line in lines[14::2]] == [int(line[:10]) for line in points[1::2]]
        assert np.loadtxt(lines[15::2], ndmin=2) == approx(exact[lines[2]], rel=1e-5, abs=1e-12)
    corners = x[np.loadtxt(cells[2::2], int) - 1][..., :dim]
    assert (np.linalg.det(corners[:, [1, 3, 4][:dim]] - corners[:, :1]) > 0).all()
    assert f"{4**dim} elements" in command("pre", "back", "-e", "import a.unv; info").stdout
