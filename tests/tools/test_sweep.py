"""neksweep, on conduction problems with exact solutions, and post's plot of its summary."""
import csv
import re
import shutil
import signal
import subprocess

import numpy as np
import pytest

from conftest import BIN
from lobatto.mesh import box
from lobatto.session import INSULATED, Condition, HistoryNode, Session, by_side
from window import Window

COLD = Condition("T", 0)


@pytest.fixture
def slab(tmp_path):
    """T = QVOL X (1 - X) / (2 CONDUCT) + HOT X."""
    session = Session(box((0, 0.5, 1), (0, 1)), dict(IFTRAN=False, QVOL=8, TOLREL=1e-10),
                      thermal=by_side(INSULATED, x={0: COLD, 1: Condition("T", "HOT")}),
                      constants={"HOT": 0}, probes={"mid": (0.5, 0.5)},
                      boundaries={"left": "X < 0.001"}, integrals={"left": ()})
    session.write(tmp_path / "case.rea")
    return session


@pytest.fixture
def store(tmp_path):
    """Insulated, so that T rises by QVOL for each unit of time."""
    session = Session(box((0, 1), (0, 1)), dict(DT=-0.5, NSTEPS=2, TORDER=1, TOLREL=1e-10),
                      thermal=INSULATED, probes={"mid": (0.5, 0.5)})
    session.write(tmp_path / "case.rea")
    return session


def summary(folder):
    with open(folder / "summary.csv") as file:
        rows = list(csv.DictReader(file))
    return {name: [row[name] for row in rows] if name in ("status", "folder", "verdict")
            else np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


@pytest.mark.sanitize
def test_a_product_of_keys(command, tmp_path, slab):
    before = (tmp_path / "case.rea").read_bytes()
    command("neksweep", "case", "CONDUCT=1/2,MAX(1,4)", "HOT=0:1", "--set", "QVOL=16", "-j", 2)
    table = summary(tmp_path / "case-CONDUCT-HOT")
    assert list(table)[:4] == ["CONDUCT", "HOT", "status", "time"]
    assert list(table["CONDUCT"]) == [0.5, 0.5, 4, 4] and list(table["HOT"]) == [0, 1, 0, 1]
    np.testing.assert_allclose(table["mid.temp"], 2 / table["CONDUCT"] + table["HOT"] / 2, 1e-7)
    np.testing.assert_allclose(table["left.heat"], 8 + table["CONDUCT"] * table["HOT"], 1e-7)
    assert (tmp_path / "case-CONDUCT-HOT" / table["folder"][3] / "case.fld").exists()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case-CONDUCT-HOT", "case.rea"]
    assert (tmp_path / "case.rea").read_bytes() == before


@pytest.mark.parametrize("key, values, expected", [
    ("HOT", "-0.3:0:0.1", [-0.3, -0.2, -0.1, 0]), ("p9", "1:1/100:x0.1,7", [1, 0.1, 0.01, 7]),
    ("HOT", "3:1.5", [3, 2]), ("IFSPLIT", "T,F", [1, 0])])
def test_ranges(command, tmp_path, slab, key, values, expected):
    command("neksweep", "case", f"{key}={values}", "-o", "runs/", "-j2")
    assert list(summary(tmp_path / "runs")[key]) == expected


@pytest.mark.sanitize
@pytest.mark.parametrize("arguments, words", [
    ("case", "key to sweep"), ("absent HOT=1", "absent.rea"), ("case HOT", "KEY=VALUE"),
    ("case CONDUKT=1,2", "CONDUCT?"), ("case HOT=1,,2", "missing"), ("case HOT=1,two", "two"),
    ("case HOT=1:2:0", "never reach"), ("case HOT=0:2:x2", "never reach"),
    ("case HOT=1:b", "not a range"), ("case HOT=0:1e9", "more than"), ("case HOT=1,1", "once"),
    ("case QVOL=1 p9=2", "twice"), ("case HOT=1 -j 0", "whole number"),
    ("case NORDER=1,99", "NORDER"), ("case HOT=1 --fast", "no option")])
def test_bad_usage_starts_nothing(command, tmp_path, slab, arguments, words):
    assert words.lower() in command("neksweep", *arguments.split(), status=2).stderr.lower()
    assert [path.name for path in tmp_path.iterdir()] == ["case.rea"]


@pytest.mark.sanitize
def test_failed_runs_do_not_stop_the_rest(command, tmp_path, store):
    store.constants, store.forcing = {"A": 1}, {"QVOL": "SQRT(A - TIME) / SQRT(A - TIME)"}
    store.write(tmp_path / "case.rea")
    done = command("neksweep", "case", "NORDER=99,4", "A=5,0.7,6", "--chain", status=1)
    table = summary(tmp_path / "case-NORDER-A")
    assert table["status"] == ["failed"] * 3 + ["done", "failed", "done"]
    np.testing.assert_allclose(table["mid.temp"][3:], [1, np.nan, 2], 1e-7)
    assert "4 of 6" in done.stderr
    reason = re.search("NORDER=4 A=0.7: (.+)", done.stderr)[1]
    assert reason in (tmp_path / "case-NORDER-A/NORDER_4-A_0.7/case.log").read_text()


def test_a_session_that_nek_refuses_is_bad_input(command, tmp_path, store):
    store.probes = {"far": (9, 9)}
    store.write(tmp_path / "case.rea")
    assert "outside the mesh" in command("neksweep", "case", "QVOL=1,2", status=2).stderr


@pytest.mark.sanitize
def test_chains_and_what_is_repeated(command, tmp_path, store):
    def sweep(values, *options):
        out = command("neksweep", "case", "RHOCP=1,2", values, "--chain", "-j", 2, *options).stdout
        return summary(tmp_path / "case-RHOCP-QVOL")["mid.temp"], out.count("was done before")
    assert sweep("QVOL=2,4") == (pytest.approx([2, 6, 1, 3]), 0)
    assert sweep("QVOL=2,4,8") == (pytest.approx([2, 6, 14, 1, 3, 7]), 4)
    assert sweep("QVOL=2,8") == (pytest.approx([2, 10, 1, 5]), 2)
    assert sweep("QVOL=2", "--fresh") == (pytest.approx([2, 1]), 0)
    assert sweep("QVOL=2", "--set", "NSTEPS=4") == (pytest.approx([4, 2]), 0)


def test_odd_names_restarts_and_probe_lists(command, tmp_path, store):
    folder = tmp_path / "it's a $(place); %s"
    folder.mkdir()
    store.restart, store.probes = ["start T TIME=0"], {}
    store.write(folder / "a b.rea")
    (folder / "a b.his").write_text("1\n0.5 0.5\n")
    store.restart = []
    for warmth in (10, 20):
        store.write(folder / "start.rea")
        command("nek", folder / "start", "--set", f"QVOL={warmth}")
        command("neksweep", folder / "a b.rea", "QVOL=1")
        assert summary(tmp_path / "a b-QVOL")["probe1.temp"] == pytest.approx([warmth + 1])
    assert (folder / "a b.his").read_text() == "1\n0.5 0.5\n"


def test_an_interrupted_sweep_resumes(command, tmp_path, store):
    """The second run cannot end, since it would take 2e9 steps."""
    options = ["--set", "HISTEP=1000000", "-j", "1"]
    with subprocess.Popen([BIN / "neksweep", "case", "NSTEPS=1,2e9,3", *options], cwd=tmp_path,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as sweep:
        try:
            assert next(line for line in sweep.stdout if "[1/3]" in line).endswith("done\n")
            assert "still at work" in command("neksweep", "case", "NSTEPS=4", status=2).stderr
        finally:
            sweep.send_signal(signal.SIGTERM)
        assert "2 of 3 runs left" in sweep.communicate(timeout=60)[1] and sweep.returncode == 1
    assert summary(tmp_path / "case-NSTEPS")["status"] == ["done", "pending", "pending"]
    assert command("neksweep", "case", "NSTEPS=1,3", *options).stdout.count("done before") == 1
    assert list(summary(tmp_path / "case-NSTEPS")["time"]) == [0.5, 1.5]


@pytest.mark.sanitize
def test_norder_gives_the_true_errors(command, tmp_path, slab):
    slab.forcing, slab.probes = {"QVOL": "PI**2*SIN(PI*X)"}, {"off": (0.3, 0.5)}
    slab.history = [HistoryNode(0, (1, 1, 0))]
    slab.write(tmp_path / "case.rea")
    assert "Convergence" in command("neksweep", "case", "NORDER=3,12,5,7", "-j", 2).stdout
    table = summary(tmp_path / "case-NORDER")
    coarse = [0, 2, 3]
    true = abs(table["off.temp"] - np.sin(0.3 * np.pi))[coarse]
    np.testing.assert_allclose(table["off.temp_error"][coarse], true, atol=1e-10)
    field = table["temperature_error"]
    assert np.isnan(field[1]) and field[3] < field[2] / 50 < field[0] / 2500
    assert all(true < 1.2 * field[coarse])
    assert "point1.temp" in table and "point1.temp_error" not in table


def test_ranks(command, tmp_path, slab):
    command("neksweep", "case", "HOT=2", "-n", 2)
    assert "2 ranks" in (tmp_path / "case-HOT/HOT_2/case.log").read_text()
    assert summary(tmp_path / "case-HOT")["mid.temp"] == pytest.approx([2])


def test_a_missing_solver_is_reported(tmp_path, slab):
    shutil.copy(BIN / "neksweep", tmp_path)
    done = subprocess.run(["./neksweep", "case", "HOT=1"], cwd=tmp_path, text=True,
                          capture_output=True, env={"PATH": str(tmp_path)})
    assert done.returncode == 1 and "nek could not be started" in done.stderr


# The plot ----------------------------------------------------------------------------------------

SUMMARY = """\
K,B,status,time,mid.temp,folder
100,0,done,0,1,a
1,0,done,0,3,b
10,0,done,0,9,c
1,1,done,0,5,d
10,1,failed,,,e
"""


def marks(path):
    """The centres of the round marks in an SVG, from left to right, scaled to run from 0 to 1."""
    drawing = path.read_text().split("</defs>")[-1]
    starts = re.findall(r' d="M (\S+) (\S+) C ', drawing)
    points = np.array(sorted((float(x), -float(y)) for x, y in starts))
    return (points - points.min(axis=0)) / np.ptp(points, axis=0)


@pytest.mark.sanitize
@pytest.mark.parametrize("options, expected", [
    ([], [(0, 1 / 4), (0, 1 / 2), (1 / 2, 1), (1, 0)]),
    (["--plot", "K*mid.temp", "-e", "against b"], [(0, 0), (0, 87 / 97), (0, 1), (1, 2 / 97)]),
    (["-e", "scale logy"], [(0, 1 / 2), (0, np.log(5) / np.log(9)), (9 / 99, 1), (1, 0)])])
def test_post_puts_a_mark_at_each_run(command, tmp_path, options, expected):
    text = SUMMARY.replace(",", ";").replace(";3;", ';"3,0";') if options else SUMMARY
    (tmp_path / "summary.csv").write_text(text, encoding="utf-8-sig", newline="\r\n")
    command("post", "summary.csv", *options, "-e", "curve marker=circle; legend off",
            "-o", "plot.svg")
    np.testing.assert_allclose(marks(tmp_path / "plot.svg"), expected, atol=1e-3)


@pytest.mark.sanitize
@pytest.mark.parametrize("text, options, words", [
    (SUMMARY, ["--plot", "mid.tmp"], "mid.temp"), (SUMMARY, ["-e", "against kb"], "K B status"),
    (SUMMARY, ["-e", "against B; scale logx"], "positive"), (SUMMARY + "1,2\n", [], "csv:7:"),
    (SUMMARY, ["--probe", "0,0"], "no fields"), ("x,y\n1,2\n", [], "not the heading"),
    ("", [], "not the heading"), (SUMMARY.splitlines()[0], [], "cut off")], ids=range(8))
def test_post_explains_what_it_cannot_plot(command, tmp_path, text, options, words):
    (tmp_path / "summary.csv").write_text(text)
    assert words in command("post", "summary.csv", *options, "-o", "plot.png", status=2).stderr


def test_the_window_offers_keys_and_columns(command, tmp_path):
    (tmp_path / "summary.csv").write_text(SUMMARY)
    with Window([BIN / "post", "summary.csv"], tmp_path) as window:
        window.press("B")
        window.wait_for_message("against B")
        window.press("time")
        window.wait_for_message("quantity time")
        window.drag((300, 200), (400, 300))
        window.command("undo; quantity K; curve marker=circle; legend off; save plot.svg")
    np.testing.assert_allclose(marks(tmp_path / "plot.svg"),
                               [(0, 0), (0, 9 / 99), (0, 1), (1, 0), (1, 9 / 99)], atol=1e-3)
