"""pre's `check` refuses what the solver's set-up refuses, in the same words."""
import os
import shutil
import subprocess

import pytest

from conftest import BIN

FLOW = "set NORDER=5 DT=-0.1 NSTEPS=1; box 0,2:2 0,1:2; bc all WALL; "
SLAB = "equation unsteady off flow off heat on; set NORDER=5; box 0,2:2 0,1:1; "
CLOSED = FLOW + "bc left VELOCITY Y*(1-Y), 0; "
READY = "The session is ready to run"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """No check leaves anything behind."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    yield
    assert not list(folder.glob("lobatto-*"))


@pytest.mark.parametrize("commands, part", [
    pytest.param(CLOSED, "net", marks=pytest.mark.sanitize),
    (SLAB + "bc all FLUX 1; ", "nothing fixes the level"),
    ("set NORDER=5 DT=-0.1 NSTEPS=1 FLOWAXIS=1 P55=1; box 0,1:3 0,1:1; box 2,3:3 0,1:1; "
     "bc 1:4,6:2 PERIODIC; bc rest WALL; ", "open path"),
    (SLAB + "bc all TEMP 1/X; ", "finite"),
    (FLOW + "initial UX=LOG(X-1); ", "finite"),
    (SLAB + "bc all TEMP 300; material set all CONDUCT=1-X; ", "must be positive"),
    ("equation unsteady off elasticity on; box 0,2:2 0,1:1; "
     "material set all YOUNG=1e6 POISSON=0.3; bc all TRACTION 1,0; ", "held"),
])
def test_check_refuses_as_nek_does(command, tmp_path, commands, part):
    command("pre", "saved", "-e", commands)
    reason = command("nek", "saved", status=2).stderr.split(": ", 1)[1]
    assert part in reason
    done = command("pre", "s", "-e", commands + "check", status=2)
    assert done.stderr == "'check' has failed: " + reason
    assert READY not in done.stdout and not (tmp_path / "s.rea").exists()


@pytest.mark.parametrize("rest", ["save", "save other", "exit", "quit", "new", "open other",
                                  "set VISCOS=2", "bc right OUTFLOW; undo"])
def test_a_refusal_ends_the_script_with_nothing_saved(command, tmp_path, rest):
    command("pre", "s", "-e", CLOSED + "check; " + rest, status=2)
    assert not list(tmp_path.glob("*.rea"))


def test_a_refusal_has_the_line_of_the_check(command, tmp_path):
    (tmp_path / "s.pre").write_text(CLOSED + "\ncheck\nprint later\n")
    assert command("pre", "s", "--script", "s.pre", status=2).stderr.startswith("s.pre:2: ")


def test_a_script_may_mend_the_session_after_check(command):
    """Release 0.1.0 ran this one."""
    said = command("pre", "s", "-e", CLOSED + "check; bc right OUTFLOW").stdout
    assert said.index("Warning: nek cannot run this yet") < said.index(READY)
    command("nek", "s")


def test_tables_and_restarts_are_found_and_results_stay(command, tmp_path):
    folder = tmp_path / "a b:c"
    folder.mkdir()
    (folder / "k.csv").write_text("0,2\n2,3\n")
    command("pre", "a b:c/s", "-e", SLAB + "bc all TEMP X; table K k.csv; "
            "material set all CONDUCT=K(X)")
    command("nek", "a b:c/s")
    command("pre", "a b:c/s", "-e", "restart s.fld")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = command("pre", "a b:c/s", "-e", "check")
    assert READY in done.stdout and done.stderr == ""
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    (folder / "k.csv").write_text("0,2\n2,-3\n")
    assert "must be positive" in command("pre", "a b:c/s", "-e", "check", status=2).stderr


def test_a_long_set_up_is_tried_only_on_request(command):
    large = CLOSED + "set NORDER=16; refine 8; presolve; "
    assert "'check all'" in command("pre", "s", "-e", large + "check; quit").stderr
    assert "net" in command("pre", "s", "-e", large + "check all", status=2).stderr


def test_a_launcher_of_pre_is_not_taken_for_that_of_nek(command, monkeypatch):
    for name, value in ("OMPI_COMM_WORLD_SIZE", "4"), ("PMI_SIZE", "4"), ("PMI_RANK", "0"):
        monkeypatch.setenv(name, value)
    done = command("pre", "s", "-e", FLOW + "check")
    assert READY in done.stdout and done.stderr == ""


def test_without_nek_check_says_what_it_left_out(tmp_path):
    alone = shutil.copy(BIN / "pre", tmp_path)
    done = subprocess.run([alone, "s", "-e", CLOSED + "check"], cwd=tmp_path, text=True,
                          capture_output=True, env={**os.environ, "PATH": str(tmp_path)})
    assert done.returncode == 0 and "has not been tried: nek could not be started" in done.stderr
