"""nekb checks a session at once, then solves it in the background."""
import os
import re
import signal
from pathlib import Path

import pytest

from lobatto.mesh import box
from lobatto.results import read_dump
from lobatto.session import Condition, Session
from processes import wait_until


def write_session(path):
    path.parent.mkdir(exist_ok=True)
    Session(box((0, 1, 2), (0, 1)), dict(DT=-0.1, NSTEPS=3), thermal=Condition("T", 1)).write(path)


def process_of(started):
    return int(re.search(r"process (\d+)", started.stdout)[1])


def has_ended(process):
    """A process that nobody has reaped counts as ended."""
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except OSError:
        return True


def finish(started):
    wait_until(lambda: has_ended(process_of(started)))


@pytest.mark.parametrize("stem, arguments", [
    ("cavity", ["cavity"]),
    ("cavity", ["cavity.rea", "run"]),
    ("my runs/a $(b) *%s", ["my runs/a $(b) *%s"]),
    ("cavity", ["-n", "2", "--set", "CONDUCT=2", "cavity"]),
])
def test_solves_and_logs_beside_the_session(command, tmp_path, stem, arguments):
    write_session(tmp_path / f"{stem}.rea")
    started = command("nekb", *arguments)
    finish(started)
    assert f"{stem}.log" in started.stdout
    assert (tmp_path / f"{stem}.log").read_text()
    assert read_dump(tmp_path / f"{stem}.fld").step == 3


def test_keeps_the_previous_log(command, tmp_path):
    write_session(tmp_path / "cavity.rea")
    (tmp_path / "cavity.log").write_text("earlier")
    finish(command("nekb", "cavity"))
    assert (tmp_path / "cavity.log~").read_text() == "earlier"


def test_leaves_the_terminal_session(command, tmp_path):
    write_session(tmp_path / "cavity.rea")
    process = process_of(command("nekb", "cavity", "--set", "NSTEPS=1000000000"))
    try:
        wait_until(lambda: os.getsid(process) == process)
    finally:
        os.kill(process, signal.SIGKILL)


@pytest.mark.parametrize("arguments", [[], ["absent"], ["cavity", "--set", "NORDER=99"],
                                       ["cavity", "--nonsense"]], ids=str)
def test_bad_input_is_reported_at_once_and_spares_the_log(command, tmp_path, arguments):
    write_session(tmp_path / "cavity.rea")
    (tmp_path / "cavity.log").write_text("earlier")
    assert command("nekb", *arguments, status=2).stderr.strip()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cavity.log", "cavity.rea"]
    assert (tmp_path / "cavity.log").read_text() == "earlier"


def test_check_stays_in_the_foreground(command, tmp_path):
    write_session(tmp_path / "cavity.rea")
    assert "temperature" in command("nekb", "cavity", "--check").stdout.lower()
    assert [path.name for path in tmp_path.iterdir()] == ["cavity.rea"]


def test_help_and_version(command):
    assert "NAME.log" in command("nekb", "--help").stdout
    version = command("nek", "--version").stdout.removeprefix("nek ")
    assert command("nekb", "--version").stdout == f"nekb {version}"
