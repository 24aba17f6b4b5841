"""What a user of nek sees: options, progress, steps, tolerances, dumps and histories."""
import os
import pty
import re
import subprocess

import numpy as np
import pytest
from numpy.polynomial import legendre
from sympy import exp, sin

from conftest import BIN
from exact import Exact, distorted_box, kovasznay, t, x, y
from lobatto.mesh import box
from lobatto.results import read_dump, read_history
from lobatto.session import INSULATED, PERIODIC, Condition, HistoryNode, Session

# With NORDER 5, the nodes nearest the ends of an element of length 1 are this far from them.
SPACING = (1 - np.sqrt(3 / 7)) / 2


def stream(**settings):
    """Moves along x at speed 2 with the temperature X - 2 TIME + 3 Y, which is held exactly."""
    exact = Exact((2 + 0 * x, 0 * x), temperature=x - 2 * t + 3 * y)
    session = exact.session(box((0, 1, 2), (0, 1, 2)), **settings)
    session.probes = {"spot": (0.3, 1.4)}
    return session


def times(tmp_path):
    return read_history(tmp_path / "case.his")["time"]


def dumps(tmp_path):
    return [read_dump(path) for path in sorted(tmp_path.glob("case0.f*"))]


@pytest.mark.parametrize("arguments, words", [
    ([], "no session"), (["absent"], "absent.rea"), (["case", "--fast"], "no option --fast"),
    (["case", "-n"], "needs a value"), (["case", "-n", "0"], "number of ranks"),
    (["case", "-n", "two"], "number of ranks"), (["case", "--set"], "needs a value"),
    (["case", "VISCOS=2"], "put --set before"), (["case", "other"], "one session"),
    (["case", "--set", "VISCUS=2"], "VISCUS"), (["case", "--set", "NORDER=3"], "NORDER")], ids=str)
def test_usage_errors(command, tmp_path, arguments, words):
    stream(DT=-0.01, NSTEPS=1).write(tmp_path / "case.rea")
    done = command("nek", *arguments, status=2)
    assert words in done.stderr and not done.stdout
    assert os.listdir(tmp_path) == ["case.rea"]


def test_the_launcher_of_another_mpi_is_refused(command, monkeypatch):
    """It leaves each rank alone in the world."""
    monkeypatch.setenv("MV2_COMM_WORLD_SIZE", "1")
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "2")
    assert "cannot reach each other" in command("nek", "case", status=2).stderr


def test_help_and_version(command):
    assert "--set KEY=VALUE" in command("nek", "--help").stdout
    assert re.fullmatch(r"nek \d+\.\d+\.\d+\n", command("nek", "--version").stdout)


def test_check_describes_and_writes_nothing(command, tmp_path):
    stream(DT=-0.01, NSTEPS=1).write(tmp_path / "case.rea")
    said = command("nek", "case.rea", "--check", "--set", "NORDER=7", "-n", 3).stdout
    for words in ("Navier-Stokes", "4 elements", "196 points", "MB on 3 ranks", "ready to run"):
        assert words in said
    assert os.listdir(tmp_path) == ["case.rea"]


@pytest.mark.parametrize("iocomm, ranks, steps", [(0, 1, [1, *range(5, 101, 5)]),
                                                  (30, 2, [1, 30, 60, 90, 100])])
def test_log_has_plain_lines_and_a_summary(command, tmp_path, iocomm, ranks, steps):
    stream(DT=-0.01, NSTEPS=100, IOCOMM=iocomm).write(tmp_path / "case.rea")
    log = command("nek", "case", "run", "-n", ranks).stdout
    assert "\033" not in log
    lines = re.findall(r"^step (\d+)  time (\S+)  dt 0.01  Courant (\S+)  iterations u \d+ p \d+ "
                       r"T \d+  \d+:\d\d left$", log, re.M)
    assert set(steps) <= {int(line[0]) for line in lines} and len(lines) < len(steps) + 3
    for step, time, courant in lines:
        assert float(time) == pytest.approx(0.01 * int(step))
        assert float(courant) == pytest.approx(2 * 0.01 / SPACING, abs=0.005)
    assert "Reached time 1 in 100 steps" in log and log.endswith("The result is in case.fld.\n")
    parts = re.findall(r"^  (\D+?) +[\d.]+ s +\d+ %", log, re.M)
    assert parts == ["set-up", "explicit terms", "velocity", "pressure", "heat, scalars", "output"]


@pytest.mark.parametrize("ranks", ["1", "2"])
def test_terminal_has_one_line_redrawn(tmp_path, ranks):
    stream(DT=-0.01, NSTEPS=100).write(tmp_path / "case.rea")
    screen, terminal = pty.openpty()
    with subprocess.Popen([BIN / "nek", "case", "-n", ranks], cwd=tmp_path, stdout=terminal,
                          stdin=subprocess.DEVNULL) as process, open(screen, "rb", 0) as reader:
        os.close(terminal)
        shown = b""
        while b"The result is in" not in shown:
            shown += reader.read(4096)
    assert process.returncode == 0
    line, = (line for line in shown.split(b"\n") if b"Courant 0." in line)
    assert re.match(rb"\r.*step 1 .*\r.*step 100  time 1 .* left", line)


def test_fintime_wins_over_nsteps_and_is_met_exactly(nek, tmp_path):
    assert nek(stream(DT=-0.01, NSTEPS=7)).step == 7
    assert times(tmp_path) == pytest.approx(0.01 * np.arange(1, 8))
    dump = nek(None, FINTIME=0.105)
    assert (dump.step, dump.time) == (11, 0.105)
    assert np.diff(times(tmp_path))[-3:] == pytest.approx(0.025 / 3)


@pytest.mark.parametrize("dt, courant, step", [
    (0, 0.4, 0.95 * 0.4 * SPACING / 2), (1, 0, 0.95 * 0.25 * SPACING / 2), (0.002, 0.4, 0.002),
    (-0.03, 0.01, 0.03)])
def test_dt_and_courant_choose_the_step(nek, tmp_path, dt, courant, step):
    nek(stream(DT=dt, COURANT=courant, NSTEPS=6))
    assert np.diff(times(tmp_path), prepend=0) == pytest.approx(step, rel=1e-6)


def test_first_step_and_growth(nek, tmp_path):
    nek(stream(DT=1, NSTEPS=5, p84=1e-4, p85=1.5))
    assert np.diff(times(tmp_path), prepend=0) == pytest.approx(1e-4 * 1.5**np.arange(5))


def test_step_follows_a_flow_that_speeds_up(nek, tmp_path):
    session = Exact((1 + 2 * t + 0 * x, 0 * x)).session(box((0, 1), (0, 1)), COURANT=0.3, FINTIME=2)
    session.probes = {"spot": (0.5, 0.5)}
    nek(session)
    at = times(tmp_path)[:-3]
    courant = (1 + 2 * at[:-1]) * np.diff(at) / SPACING
    assert 0.85 * 0.3 <= courant.min() and courant.max() <= 0.3 * 1.001


@pytest.mark.parametrize("settings, expected", [
    (dict(DT=-0.01, IOSTEP=4), [0.04, 0.08, 0.1]),
    (dict(DT=0.007, IOTIME=0.03), [0.03, 0.06, 0.09, 0.1]),
    (dict(DT=-0.01, IOTIME=0.025), [0.03, 0.05, 0.08, 0.1]),
    (dict(DT=-0.01, IOTIME=0.05, IOSTEP=7), [0.05, 0.07, 0.1]),
    (dict(DT=-0.01), [0.1])], ids=str)
def test_dump_series_and_index(nek, tmp_path, settings, expected):
    last = nek(stream(FINTIME=0.1, **settings))
    series = dumps(tmp_path)
    assert [dump.time for dump in series] == pytest.approx(expected)
    for dump in series:
        along, across = last["X"]
        assert dump["T"][0] == pytest.approx(along - 2 * dump.time + 3 * across, abs=1e-6)
    assert (tmp_path / "case.nek5000").read_text().split() == [
        "filetemplate:", "case%01d.f%05d", "firsttimestep:", "1", "numtimesteps:", str(len(series))]


def test_tolerances_bound_the_error_of_the_iterations(nek):
    session = kovasznay(40).session(distorted_box((-0.5, -0.5), (1, 1.5), (3, 4)), VISCOS=1 / 40,
                                    DT=-2e-3, NSTEPS=20, NORDER=6)
    converged = nek(session)["U"]

    def error(**tolerances):
        dump = nek(None, DIVERGENCE=0, HELMHOLTZ=0, **tolerances)
        return np.sqrt(np.mean((dump["U"] - converged)**2))

    loose, tight = error(TOLREL=1e-2), error(TOLREL=1e-6)
    assert 100 * tight < loose < 1e-2 and tight < 1e-6
    assert 100 * tight < error(TOLREL=1e-6, TOLABS=1e4) < 1e-2


@pytest.mark.parametrize("ranks", [1, 3])
def test_history_nodes_and_probes(nek, tmp_path, ranks):
    session = stream(DT=-0.01, NSTEPS=7, HISTEP=3)
    session.history = [HistoryNode(3, (1, 2, 0))]
    nek(session, ranks=ranks)
    table = read_history(tmp_path / "case.his")
    assert list(table) == ["time", *(f"{point}.{field}" for point in ("point1", "spot")
                                     for field in ("ux", "uy", "pressure", "temp"))]
    assert table["time"] == pytest.approx([0.03, 0.06, 0.07])
    assert table["point1.temp"] == pytest.approx(1 + SPACING + 4.5 - 2 * table["time"])
    assert table["spot.temp"] == pytest.approx(0.3 + 4.2 - 2 * table["time"])
    assert table["spot.ux"] == pytest.approx(2)


@pytest.mark.sanitize
def test_a_probe_list_keeps_its_layout(nek, tmp_path):
    (tmp_path / "case.his").write_text("2\n0.5 0.25\n2 2\n")
    for _ in range(2):
        nek(stream(DT=-0.01, NSTEPS=3))
        lines = (tmp_path / "case.his").read_text().splitlines()
        assert lines[:3] == ["2", "0.5 0.25", "2 2"]
        expected = [[at, 2, 0, 0, base - 2 * at] for at in (0.01, 0.02, 0.03) for base in (1.25, 8)]
        assert np.loadtxt(lines[3:]) == pytest.approx(np.array(expected), abs=1e-6)
        assert read_history(tmp_path / "case.table.his")["spot.temp"][-1] == pytest.approx(4.44)


def test_probes_in_curved_elements(nek, tmp_path):
    exact = Exact(temperature=exp(x) * sin(y))
    session = exact.session(distorted_box((0, 0), (1, 1), (3, 3)), IFTRAN=False, NORDER=10)
    places = [*np.random.default_rng(1).random((12, 2)), (0, 0), (1, 0.5)]
    session.probes = {f"at{k}": place for k, place in enumerate(places)}
    nek(session)
    values = np.ravel(list(read_history(tmp_path / "case.his").values()))[1:]
    assert values == pytest.approx([np.exp(a) * np.sin(b) for a, b in places], abs=1e-9)


def test_filter_damps_the_highest_modes(nek):
    """On -1 < X < 1, 8 (P4 - P2) and 2 (P3 - P1) are the two highest of the filter's modes."""
    session = Session(box((-1, 1), (0, 1)), dict(CONDUCT=1e-14, DT=-1, NSTEPS=1, TORDER=1, p101=1,
                                                 p103=0.2), thermal=INSULATED,
                      initial=dict(TEMP="(35*X**4 - 42*X**2 + 7) + (5*X**3 - 5*X) + X**2"))
    dump = nek(session)
    at = dump["X"][0]
    expected = legendre.legval(at, [0, -2 * 0.95, -8 * 0.8, 2 * 0.95, 8 * 0.8]) + at**2
    assert dump["T"][0] == pytest.approx(expected, abs=1e-9)


def test_dealiasing_off_is_another_consistent_quadrature(nek, split):
    exact = kovasznay(40)
    session = exact.session(distorted_box((-0.5, -0.5), (1, 1.5), (2, 4)), VISCOS=1 / 40, DT=-1e-3,
                            NSTEPS=10, IFSPLIT=split, NORDER=6)
    assert np.abs(nek(session)["U"] - nek(None, p99=-1)["U"]).max() > 1e-6
    assert exact.error(nek(None, p99=-1, NORDER=14), "U") < 1e-7


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_unit_of_length_does_not_matter(nek, split, scale):
    def solve(length):
        phase = f"2*PI*X/{length}", f"2*PI*Y/{length}"
        breaks = length * np.array([0, 0.25, 0.625, 1])
        return nek(Session(
            box(breaks, breaks), fluid=PERIODIC, thermal=PERIODIC, periods=length * np.eye(2),
            initial=dict(UX="1 + SIN({})*COS({})".format(*phase), TEMP=f"COS({phase[0]})",
                         UY="-COS({})*SIN({})".format(*phase)),
            settings=dict(VISCOS=0.01 * length, CONDUCT=0.02 * length, FINTIME=0.1 * length,
                          NORDER=8, IFSPLIT=split, TOLREL=1e-7)))

    plain, scaled = solve(1.0), solve(scale)
    assert scaled.step == plain.step > 10
    for name in "UPT":
        assert scaled[name] == pytest.approx(plain[name], abs=1e-6)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_conduction_on_a_curved_mesh_at_any_scale(nek, scale):
    mesh = distorted_box((0, 0, 0), (scale,) * 3, (2, 2, 2))
    dump = nek(Session(mesh, dict(IFTRAN=False, NORDER=8, TOLREL=1e-7),
                       thermal=Condition("T", f"(X*X - Y*Z - Z*Z)/{scale}**2")))
    a, b, c = dump["X"] / scale
    assert dump["T"][0] == pytest.approx(a * a - b * c - c * c, abs=1e-7)
