"""Signals, kills, a full disk and a second run: every file stays whole, and the run can go on."""
import ctypes
import os
import random
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from conftest import BIN, ROOT, uses_mpich
from lobatto.results import read_dump, read_history
from processes import family, going, is_in_use, kill, wait_for_line, wait_until
from test_continue import assert_same_results, channel, read_records, seeded, solve_unbroken

EXAMPLES = ROOT / "examples"
KILLS = int(os.environ.get("LOBATTO_KILLS", 8))
ENDLESS = dict(NSTEPS=2e9, IOSTEP=0, DT=-1e-3, DIVERGENCE=1e-6, HELMHOLTZ=1e-6)


def assert_files_are_whole(folder):
    for path in folder.glob("*case*"):
        if path.suffix in (".chk", ".chk~"):
            read_records(path)
        elif path.suffix.startswith(".f"):
            read_dump(path)
        elif path.suffix in (".his", ".trk"):
            lines = path.read_text().replace("#", "").split("\n")
            assert lines.pop() == "" and len({len(line.split()) for line in lines}) == 1


@pytest.mark.parametrize("how, ranks", [
    pytest.param("SIGTERM", 1, marks=pytest.mark.sanitize), ("SIGTERM", 2), ("SIGINT", 1),
    ("SIGINT", 2), ("SIGHUP", 2), ("SIGUSR2", 1), ("file", 1), ("file", 2)])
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
    assert sorted(os.listdir(tmp_path)) == [f"case.{end}"
                                            for end in "chk chk~ fld his json rea used".split()]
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


@pytest.mark.parametrize("ranks, count", [(1, KILLS), (2, KILLS // 4)])
def test_kills_at_random_moments(command, tmp_path, monkeypatch, ranks, count):
    """Most of this run's time goes on writing files. Once it is complete, it is begun again.

    A kill takes all its processes or one: nek, the launcher or a rank."""
    whole = solve_unbroken(command, tmp_path, seeded(NSTEPS=40, IOSTEP=2))
    for place in ("TMPDIR", "OMPI_MCA_btl_vader_backing_directory"):  # for what MPI leaves behind
        monkeypatch.setenv(place, str(tmp_path / "mpi"))
    (tmp_path / "mpi").mkdir()
    began = time.monotonic()
    command("nek", "case", "-n", ranks)
    duration, chance, kills, options = time.monotonic() - began, random.Random(1), 0, []
    while kills < count or options:
        with going(tmp_path, "case", "-n", ranks, *options) as process:
            victims = []
            try:
                process.wait(chance.uniform(0, duration) if kills < count else 300)
            except subprocess.TimeoutExpired:
                victims = family(process.pid)
            kill(chance.choice([victims, chance.sample(victims, min(len(victims), 1))]))
            try:
                said = process.communicate(timeout=10)[1]
            except subprocess.TimeoutExpired:  # now and then Open MPI's launcher hangs as it ends
                kill(member for victim in victims for member in family(victim))
                said = process.communicate(timeout=120)[1]
        wait_until(lambda: not is_in_use(tmp_path))
        assert_files_are_whole(tmp_path)
        killed = victims and process.returncode != 0
        kills += bool(killed)
        options = ["--continue"] if killed else []
        if process.returncode == 0:
            assert_same_results(tmp_path, whole)
        elif not killed:
            assert "no such file; leave out" in said and not list(tmp_path.glob("case.chk*"))


def test_a_killed_rank_is_reported(tmp_path):
    if uses_mpich():
        pytest.skip("MPICH's launcher reports it in its own words")
    channel(**ENDLESS).write(tmp_path / "case.rea")
    with going(tmp_path, "case", "-n", 2) as process:
        wait_for_line(process, "step 1 ")
        kill(family(process.pid)[-1:])
        said = process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert said.count("a rank was ended by signal 9") + said.count("their launcher hung") == 1


def test_a_launcher_that_outlives_its_ranks_is_stopped(tmp_path, monkeypatch):
    """Open MPI's does so only now and then, so here it is suspended."""
    if uses_mpich():
        pytest.skip("MPICH's ranks run under a proxy")
    for place in ("TMPDIR", "OMPI_MCA_btl_vader_backing_directory"):  # for what MPI leaves behind
        monkeypatch.setenv(place, str(tmp_path))
    channel(**ENDLESS).write(tmp_path / "case.rea")
    with going(tmp_path, "case", "-n", 2) as process:
        wait_for_line(process, "step 1 ")
        process.send_signal(signal.SIGUSR1)
        wait_for_line(process, "checkpoint at")
        _, launcher, *ranks = family(process.pid)
        os.kill(launcher, signal.SIGSTOP)
        kill(ranks)
        try:
            said = process.communicate(timeout=60)[1]
        except subprocess.TimeoutExpired:
            kill([launcher])
            raise
    assert process.returncode == 1 and "their launcher hung and was stopped" in said


def limited(tmp_path, prepare, *arguments):
    return subprocess.run([BIN / "nek", *arguments], cwd=tmp_path, text=True, capture_output=True,
                          preexec_fn=prepare, timeout=300)


@pytest.mark.parametrize("session, full, size", [
    (channel, "case.chk", 15000), (channel, "case.his", 40000), (seeded, "case.trk", 50000)])
def test_a_limit_on_the_size_of_files(command, tmp_path, session, full, size):
    whole = solve_unbroken(command, tmp_path, session(NSTEPS=120))
    command("nek", "case", "--set", "NSTEPS=4")
    done = limited(tmp_path, lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
                   "case", "--continue")
    assert done.returncode == 1 and done.stderr.startswith(f"{full}: cannot be written")
    assert_files_are_whole(tmp_path)
    command("nek", "case", "--continue")
    assert_same_results(tmp_path, whole)


ON_A_SMALL_DISK = """mount -t tmpfs -o size=$1k none disk || exit 77
    shift; cp case.rea disk; (cd disk && "$@"); status=$?; cp -a disk/. .; exit $status"""


@pytest.mark.parametrize("kilobytes, ranks", [(24, 1), (100, 2), (260, 1), (300, 2)])
def test_a_full_disk(command, tmp_path, kilobytes, ranks):
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("no disk can be mounted here")
    whole = solve_unbroken(command, tmp_path, seeded(NSTEPS=40, IOSTEP=2))
    (tmp_path / "disk").mkdir()
    done = subprocess.run(["unshare", "-rm", "sh", "-c", ON_A_SMALL_DISK, "sh", str(kilobytes),
                           BIN / "nek", "case", "-n", str(ranks)],
                          cwd=tmp_path, text=True, capture_output=True, timeout=300)
    if done.returncode == 77:
        pytest.skip("no disk can be mounted here")
    assert done.returncode == 1 and done.stderr.count("free some disk space") == 1, done.stderr
    assert_files_are_whole(tmp_path)
    command("nek", "case", *["--continue"] * (tmp_path / "case.chk").exists())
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
    except subprocess.TimeoutExpired:
        raise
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
    assert contents(aside) == first and len(first) > len(second) == 7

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


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 2])
def test_a_request_stops_a_steady_solve_with_a_checkpoint(command, tmp_path, ranks):
    shutil.copy(EXAMPLES / "cavity" / "cavity.rea", tmp_path / "case.rea")
    mild = ("--set", "VISCOS=0.1", "--set", "TOLREL=1e-9")
    command("nek", "case", *mild)
    whole = read_dump(tmp_path / "case.fld")
    # Far too little viscosity for the mesh, so that the search is long.
    with going(tmp_path, "case", "-n", ranks, "--set", "VISCOS=1e-7") as process:
        wait_for_line(process, "iteration 1 ")
        process.terminate()
        said = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and said.count("--continue") == 1
    assert read_records(tmp_path / "case.chk")["transient"] == 0
    unsteady = ("--set", "IFTRAN=T", "--set", "NSTEPS=1")
    assert "IFTRAN" in command("nek", "case", "--continue", *unsteady, status=2).stderr
    again = command("nek", "case", "--continue", *mild).stdout
    assert "Continuing" in again
    assert read_dump(tmp_path / "case.fld")["U"] == pytest.approx(whole["U"], abs=1e-7)
    assert len(read_history(tmp_path / "case.his")["time"]) == 1
