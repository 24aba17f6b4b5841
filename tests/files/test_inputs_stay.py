"""A restart file from elsewhere is never changed or moved, whatever its name."""
import shutil

import pytest

from fortran import routine
from lobatto.results import read_dump
from test_continue import channel


@pytest.fixture
def restart_from(command, tmp_path):
    """Puts the state at time 0.02 of a run in another folder under a name, and restarts from it."""
    def prepare(name, maker="other", line=None, **settings):
        (tmp_path / "far").mkdir(exist_ok=True)
        channel(NSTEPS=2, DT=-0.01).write(tmp_path / f"far/{maker}.rea")
        command("nek", f"far/{maker}")
        shutil.copy(tmp_path / f"far/{maker}.fld", tmp_path / name)
        session = channel(**{"NSTEPS": 2, "DT": -0.01, **settings})
        session.initial, session.restart = {}, [line or name]
        session.write(tmp_path / "case.rea")
        original = (tmp_path / name).read_bytes()
        return lambda: (tmp_path / name).read_bytes() == original
    return prepare


@pytest.mark.parametrize("history, ranks", [
    pytest.param("none", 1, marks=pytest.mark.sanitize), ("namesake", 2), ("has run", 1)])
def test_name_fld_from_elsewhere_stays(command, tmp_path, restart_from, history, ranks):
    if history == "has run":
        channel(NSTEPS=1).write(tmp_path / "case.rea")
        command("nek", "case")
    intact = restart_from("case.fld", maker="case" if history == "namesake" else "other")
    for _ in range(3):
        said = command("nek", "case", "-n", ranks).stdout
        assert "goes to case.latest.fld" in said and "The result is in case.latest.fld" in said
        assert intact() and read_dump(tmp_path / "case.latest.fld").time == pytest.approx(0.04)
    assert read_dump(tmp_path / "case.old/case.latest.fld").time == pytest.approx(0.04)
    command("nek", "case", "--continue", "--set", "NSTEPS=3")
    assert intact() and read_dump(tmp_path / "case.latest.fld").time == pytest.approx(0.05)


def test_other_commands_find_the_latest_state(command, tmp_path, restart_from):
    intact = restart_from("case.fld")
    command("nek", "case")
    for path in tmp_path.glob("case0.f*"):
        path.unlink()
    for name in ("case", "case.latest.fld"):
        said = command("post", name, "-e", "info").stdout
        assert "0.04" in said and "without their session" not in said
    command("neksweep", "case", "VISCOS=1,2", "-o", "runs")
    times = [read_dump(path).time for path in tmp_path.glob("runs/*/case.fld")]
    assert intact() and times == pytest.approx([0.04, 0.04])


def test_a_session_goes_on_from_its_latest_state(command, tmp_path, restart_from):
    intact = restart_from("case.fld")
    command("nek", "case")
    rea = tmp_path / "case.rea"
    rea.write_text(rea.read_text().replace("case.fld", "case.latest.fld"))
    for time in (0.06, 0.08):
        command("nek", "case")
        assert intact() and read_dump(tmp_path / "case.latest.fld").time == pytest.approx(time)


@pytest.mark.parametrize("name, line, following", [
    ("case0.f00002", None, "case0.f00003"), ("case0.f00000", None, "case0.f00001"),
    ("case0.f00001", "link.fld", "case0.f00002"), ("case.fld01", None, "case0.f00001"),
    ("avgcase0.f00001", None, "avgcase0.f00002"), ("owncase0.f00001", None, "owncase0.f00002")])
def test_a_restart_file_in_a_series_stays(command, tmp_path, restart_from, name, line, following):
    intact = restart_from(name, line=line, IFAVG=True)
    (tmp_path / "link.fld").symlink_to(name)
    if name.startswith("own"):
        (tmp_path / "case.user").write_text(
            routine("userchk", "if (istep.eq.3) call outpost(vx, vy, vz, pr, t, 'own')"))
    for options in ([], [], [], ["--continue", "--set", "NSTEPS=3"]):
        command("nek", "case", *options)
        assert intact()
    assert (tmp_path / following).exists()


@pytest.mark.parametrize("name", ["case.old/case.fld", "case.latest.fld"])
def test_a_restart_file_that_would_be_replaced_is_refused(command, tmp_path, restart_from, name):
    channel(NSTEPS=1).write(tmp_path / "case.rea")
    for _ in range(2):
        command("nek", "case")
    intact = restart_from(name)
    assert name in command("nek", "case", status=2).stderr
    assert intact() and read_dump(tmp_path / "case.fld").step == 1
