"""Signals, kills, a full disk and a second run: every file stays whole, and the run can go on."""
import ctypes
import os
import random
import resource
import signal
import subprocess
import time
from contextlib import contextmanager

import numpy as np
import pytest

from conftest import BIN
from lobatto.results import read_dump, read_history
from test_continue import assert_same_results, channel, read_records, solve_unbroken
from test_nekb import wait_until

KILLS = int(os.environ.get("LOBATTO_KILLS", 8))
ENDLESS = dict(NSTEPS=2e9, IOSTEP=0, DT=-1e-3, DIVERGENCE=1e-6, HELMHOLTZ=1e-6)


@contextmanager
def going(folder, *arguments, program="nek"):
    with subprocess.Popen([BIN / program, *map(str, arguments)], cwd=folder, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          start_new_session=True) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for_line(process, start):
    return next(line for line in process.stdout if line.startswith(start))


def assert_files_are_whole(folder):
    for path in folder.glob("*case*"):
        if path.suffix in (".chk", ".chk~"):
            read_records(path)
        elif path.suffix.startswith(".f"):
            read_dump(path)
        elif path.suffix == ".his":
            lines = path.read_text().replace("#", "").split("\n")
            assert lines.pop() == "" and len({len(line.split()) for line in lines}) == 1


@pytest.mark.parametrize("how, ranks", [
    pytest.param("SIGTERM", 1, marks=pytest.mark.sanitize), ("SIGINT", 1), ("SIGINT", 2),
    ("file", 2)])
def test_a_request_stops_the_run_with_a_checkpoint(command, tmp_path, how, ranks):
    """A signal goes to the whole group, as from a terminal."""
    channel(**ENDLESS).write(tmp_path / "case.rea")
    with going(tmp_path, "case", "-n", ranks) as process:
        wait_for_line(process, "step 1 ")
        process.send_signal(signal.SIGUSR1)
        wait_for_line(process, "checkpoint at")
        assert read_records(tmp_path / "case.chk")["step"] >= 1
        if how == "file":
            (tmp_path / "case.stop").touch()
        else:
            os.killpg(process.pid, getattr(signal, how))
        said = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and said.count("--continue") == 1
    step = read_dump(tmp_path / "case.fld").step
    assert f"at step {step}," in said and read_records(tmp_path / "case.chk")["step"] == step
    assert sorted(os.listdir(tmp_path)) == [f"case.{end}" for end in "chk chk~ fld his rea".split()]
    command("nek", "case", "--continue", "--set", f"NSTEPS={step + 2}")
    assert read_history(tmp_path / "case.his")["time"] == pytest.approx(
        1e-3 * np.arange(1, step + 3))


def test_a_second_run_is_refused_and_checkpoints_come_by_the_clock(command, tmp_path):
    channel(**ENDLESS).write(tmp_path / "case.rea")
    (tmp_path / "case.log").write_text("in use")
    (tmp_path / "case.stop").touch()  # left from before
    with going(tmp_path, "case", "--checkpoint", 1) as process:
        wait_for_line(process, "step 1 ")
        for second in (["nek", "case"], ["nek", "./case.rea", "--continue"], ["nekb", "case"]):
            assert f"already, by process {process.pid}" in command(*second, status=2).stderr
        wait_for_line(process, "checkpoint at")
    assert (tmp_path / "case.log").read_text() == "in use"
    (tmp_path / f".lobatto-{process.pid}-0.tmp").touch()
    command("nek", "case", "--set", "NSTEPS=1")
    assert not list(tmp_path.glob(".*")) and not (tmp_path / "case.lock").exists()


def test_kills_at_random_moments(command, tmp_path):
    """Most of this run's time goes on writing files. Once it is complete, it is begun again."""
    began = time.monotonic()
    whole = solve_unbroken(command, tmp_path, channel(NSTEPS=40, IOSTEP=2, IFAVG=True, p68=15))
    duration, chance, kills, options = time.monotonic() - began, random.Random(1), 0, []
    while kills < KILLS or options:
        with going(tmp_path, "case", *options) as process:
            try:
                process.wait(chance.uniform(0, duration) if kills < KILLS else 300)
            except subprocess.TimeoutExpired:
                process.kill()
            said = process.communicate()[1]
        assert_files_are_whole(tmp_path)
        killed = process.returncode == -signal.SIGKILL
        kills += killed
        options = ["--continue"] if killed else []
        if process.returncode == 0:
            assert_same_results(tmp_path, whole)
        elif not killed:
            assert "no such file; leave out" in said and not list(tmp_path.glob("case.chk*"))


def limited(tmp_path, prepare, *arguments):
    return subprocess.run([BIN / "nek", *arguments], cwd=tmp_path, text=True, capture_output=True,
                          preexec_fn=prepare, timeout=300)


@pytest.mark.parametrize("full, size", [("case.chk", 15000), ("case.his", 30000)])
def test_a_full_disk(command, tmp_path, full, size):
    """A limit on the size of files stands in for it."""
    whole = solve_unbroken(command, tmp_path, channel(NSTEPS=120))
    command("nek", "case", "--set", "NSTEPS=4")
    done = limited(tmp_path, lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
                   "case", "--continue")
    assert done.returncode == 1 and done.stderr.startswith(f"{full}: cannot be written")
    assert_files_are_whole(tmp_path)
    command("nek", "case", "--continue")
    assert_same_results(tmp_path, whole)


def test_a_checkpoint_that_cannot_be_written_ends_all_ranks_with_one_message(command, tmp_path):
    channel().write(tmp_path / "case.rea")
    (tmp_path / "case.chk").mkdir()
    said = command("nek", "case", "-n", 3, status=1).stderr
    assert said.startswith("case.chk: cannot be written") and said.count("cannot") == 1


def obey_permissions():
    """Root does so only without CAP_DAC_OVERRIDE."""
    drop_capability, override = 24, 1
    if os.geteuid() == 0 and ctypes.CDLL(None).prctl(drop_capability, override, 0, 0, 0) != 0:
        raise PermissionError


def test_a_read_only_folder(command, tmp_path):
    channel().write(tmp_path / "case.rea")
    command("nek", "case", "--set", "NSTEPS=4")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    tmp_path.chmod(0o555)
    try:
        for options in ([], ["--continue"]):
            done = limited(tmp_path, obey_permissions, "case", *options)
            assert done.returncode == 1 and "make the folder writable" in done.stderr
    except subprocess.SubprocessError:
        pytest.skip("root cannot give up its rights here")
    finally:
        tmp_path.chmod(0o755)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.sanitize
def test_running_again_sets_the_results_aside(command, tmp_path):
    def contents(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir()
                if path.is_file() and path.suffix not in (".rea", ".txt")}

    session, aside = channel(DT=-0.01), tmp_path / "case.old"
    session.write(tmp_path / "case.rea")
    assert "case.old" not in command("nek", "case", "--set", "IFAVG=T").stdout
    first = contents(tmp_path)
    assert "case.old" in command("nek", "case", "--set", "NSTEPS=3").stdout
    second = contents(tmp_path)
    assert contents(aside) == first and len(first) > len(second) == 5

    (aside / "notes.txt").write_text("mine")
    command("nek", "case", "--set", "NORDER=99", status=2)
    assert contents(tmp_path) == second and contents(aside) == first
    session.restart = ["case.fld"]
    session.forcing = dict(FFX="SQRT(0.045 - TIME)")
    session.write(tmp_path / "case.rea")
    for _ in range(2):  # it fails before its first dump
        command("nek", "case", status=1)
        assert contents(aside) == second
    command("nek", "case", "--set", "NSTEPS=1")
    assert read_dump(tmp_path / "case.fld").time == pytest.approx(0.04)
    assert contents(aside) == second and (aside / "notes.txt").read_text() == "mine"


def test_a_sweep_continues_a_run_that_was_cut_short(tmp_path):
    channel(**ENDLESS).write(tmp_path / "case.rea")
    folder = tmp_path / "case-VISCOS/VISCOS_1"
    log = folder / "case.log"
    for options, continued in (([], 0), ([], 1), (["--set", "CONDUCT=2"], 0)):
        log.unlink(missing_ok=True)
        with going(tmp_path, "case", "VISCOS=1", *options, program="neksweep") as sweep:
            try:
                wait_until(lambda: log.exists() and "\nstep " in log.read_text())
            finally:
                sweep.terminate()
                sweep.wait(60)
        assert log.read_text().count("Continuing from") == continued
        step = read_records(folder / "case.chk")["step"]
        assert len(read_history(folder / "case.his")["time"]) == step
