"""A run that goes wrong stops at once, says where and why, and spares what it has written."""
import re
import shutil
import subprocess

import numpy as np
import pytest

from conftest import BIN, uses_mpich
from lobatto.mesh import Curve, box
from lobatto.results import read_dump
from lobatto.session import INSULATED, OUTFLOW, PERIODIC, WALL, Condition, Session, by_side

UNIT = np.linspace(0, 1, 5)
PLACE = r"in element \d+ at \(\S+, \S+\)"


def cavity(**settings):
    return Session(box(UNIT, UNIT), dict(NORDER=7) | settings,
                   fluid=by_side(WALL, y={1: Condition("V", 1, 0, 0)}))


@pytest.fixture
def failure(command, tmp_path):
    def run(session, status=1, ranks=1):
        session.write(tmp_path / "case.rea")
        return command("nek", "case", "-n", ranks, status=status).stderr
    return run


def assert_last_dump_is_whole(message, tmp_path):
    number = int(re.search(r"Dump (\d+), the last, is intact", message)[1])
    latest, numbered = (read_dump(tmp_path / name) for name in ("case.fld", f"case0.f{number:05}"))
    assert latest.step == numbered.step and len(list(tmp_path.glob("case0.f*"))) == number
    assert all(np.isfinite(values).all() for values in latest.fields.values())
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 3])
def test_too_long_a_fixed_step(failure, tmp_path, split, ranks):
    message = failure(cavity(VISCOS=1e-4, DT=-0.2, NSTEPS=10000, IOSTEP=2, IFSPLIT=split),
                      ranks=ranks)
    found = re.match(rf"case.rea: the velocity is running away after step (\d+) .* {PLACE}, with "
                     r"Courant number (\S+); shorten DT", message)
    assert found and int(found[1]) < 100 and float(found[2]) > 1, message
    assert message.count("running away") == 1 and "diverging" in message
    assert_last_dump_is_whole(message, tmp_path)


def test_too_large_a_courant_number_for_the_temperature(failure):
    session = Session(box(UNIT, UNIT), dict(IFADVC=True, CONDUCT=1e-6, COURANT=2, NSTEPS=10000),
                      thermal=PERIODIC, periods=np.eye(2), initial=dict(UX="1", TEMP="SIN(2*PI*X)"))
    assert re.search(rf"temperature is running away after step \d\d?\d? .* {PLACE}, with Courant "
                     r"number 1.9; lower COURANT", failure(session))


def test_a_blow_up_that_shrinks_the_step(failure):
    """The solution of du/dt = u^2 is infinite at time 1."""
    session = Session(box(UNIT, UNIT), dict(FINTIME=2), fluid=PERIODIC, periods=np.eye(2),
                      initial=dict(UX="1"), forcing=dict(FFX="UX**2"))
    assert "running away" in failure(session)


@pytest.mark.parametrize("double_dumps, words", [
    (1, rf"no longer a finite number after step .* {PLACE}; check the signs"),
    (0, r"in element \d+ is not finite or too large; the solution has diverged")], ids=["8", "4"])
def test_overflow_is_caught(failure, tmp_path, double_dumps, words):
    """The growth is resolved, so nothing stops it sooner."""
    session = Session(box(UNIT, UNIT), dict(DT=-0.2, NSTEPS=9000, IOSTEP=200, p63=double_dumps),
                      thermal=INSULATED, initial=dict(TEMP="1"), forcing=dict(QVOL="TEMP"))
    message = failure(session)
    assert re.search(words, message), message
    assert_last_dump_is_whole(message, tmp_path)


@pytest.mark.parametrize("ranks", [1, 4])
def test_a_value_that_is_not_a_number_on_one_rank(failure, tmp_path, ranks):
    session = Session(box(UNIT, UNIT), dict(DT=-0.1, NSTEPS=100, IOSTEP=2),
                      thermal=Condition("T", "SQRT(2.55 - X - Y - TIME)"))
    message = failure(session, ranks=ranks)
    assert re.match(r"case.rea:\d+: TEMP = .* at \((1|0.95\d+), (1|0.95\d+)\) when TIME is 0.6",
                    message), message
    assert_last_dump_is_whole(message, tmp_path)
    assert read_dump(tmp_path / "case.fld").step == 4


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_dump_that_cannot_be_written(failure, tmp_path, ranks):
    (tmp_path / "case0.f00002").mkdir()
    message = failure(cavity(DT=-1e-3, NSTEPS=9, IOSTEP=2), ranks=ranks)
    assert "case0.f00002" in message and "Dump 1, the last, is intact" in message
    assert read_dump(tmp_path / "case.fld").step == 2


@pytest.mark.parametrize("dt", [-0.004, 0.1])
def test_an_impulsive_start_is_no_fault(nek, split, dt):
    channel = Session(box(4 * UNIT, UNIT), dict(VISCOS=0.02, DT=dt, NSTEPS=60, IFSPLIT=split),
                      fluid=by_side(WALL, x={0: Condition("V", 1, 0, 0), 4: OUTFLOW}))
    assert 1 < nek(channel)["U"].max() < 1.6


def test_growth_from_rest_at_a_large_stable_courant_number_is_no_fault(nek, split):
    """Both pass a Courant number of 5; the first is plane Poiseuille flow."""
    channel = Session(box(UNIT, UNIT), dict(DT=-0.1, NSTEPS=60, IFSPLIT=split), fluid=WALL,
                      periods=[(1, 0)], forcing=dict(FFX="24"))
    assert nek(channel)["U"].max() == pytest.approx(3, rel=1e-4)
    assert nek(cavity(VISCOS=0.1, DT=-0.2, NSTEPS=100, IFSPLIT=split)).step == 100


@pytest.mark.parametrize("ranks", [1, 4])
def test_a_curve_that_turns_an_element_inside_out(failure, ranks):
    session = cavity(DT=-0.01, NSTEPS=1)
    session.curves = [Curve(3, 0, "m", (0.875, 0.4, 0))]
    message = failure(session, status=2, ranks=ranks)
    assert re.match(r"case.rea:\d+: element 4 .*\(0\.\d+, 0\.\d+\)", message), message


def test_a_probe_outside_the_mesh(failure):
    session = cavity(DT=-0.01, NSTEPS=1)
    session.probes = {"lost": (1.5, 0.5)}
    assert re.match(r"case.rea:\d+: the probe at \(1.5, 0.5\) is outside", failure(session, 2, 2))


@pytest.mark.parametrize("options, warnings", [
    ([], 1), (["-n2"], 1), (["--set=IFBACKFLOW=T"], 0), (["--set=FINTIME=0.9"], 0)], ids=str)
def test_backflow_gets_one_warning(command, options, warnings):
    """The flow turns round at time 1."""
    command("pre", "case", "-e", "equation advection on; set DT=-0.02 FINTIME=2; box 0,2:2 0,1;"
            "bc left VELOCITY 4*Y*(1 - Y)*SIN(PI*TIME), 0; bc right OUTFLOW; bc rest WALL")
    assert command("nek", "case", *options).stdout.count("IFBACKFLOW=T") == warnings


@pytest.mark.parametrize("holders, odd_rank", [("a", 1), ("b", 0), ("ab", 1)])
def test_ranks_that_share_no_folder(tmp_path, holders, odd_rank):
    """Each rank starts in a folder of its own, as on nodes with disks of their own."""
    for node in "ab":
        (tmp_path / node).mkdir()
    for node in holders:
        cavity(DT=-1e-3, NSTEPS=2).write(tmp_path / node / "case.rea")
    start = 'cd "$(echo "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" | tr 01 ab)" && exec "$0" case'
    launcher = uses_mpich() and shutil.which("mpiexec.mpich") or "mpiexec"
    done = subprocess.run([launcher, "-n", "2", "sh", "-c", start, BIN / "nek"], cwd=tmp_path,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
    assert done.returncode == 2 and "step" not in done.stdout
    assert re.findall(r"rank (\d), on \S+, does not see", done.stderr) == [str(odd_rank)]
    assert [file.name for file in tmp_path.glob("[ab]/*")] == ["case.rea"] * len(holders)
