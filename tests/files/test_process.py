"""nek among signals, launchers, odd paths and broken output; and the library's manners."""
import fcntl
import os
import re
import signal
import subprocess
import termios
import time

import pytest

from conftest import BIN
from lobatto.results import read_dump
from processes import going, wait_for_line, wait_until
from test_continue import channel, read_records
from test_no_lost_runs import ENDLESS

# What changes a process or prints, and the files of the library that have a reason to use it.
RUDE = """exit _exit _Exit quick_exit atexit abort setenv unsetenv putenv signal __sysv_signal
    bsd_signal sigaction sigprocmask pthread_sigmask raise mallopt sbrk brk madvise setsockopt dup2
    chdir umask setlocale srand srandom rand initstate ompi_mpi_comm_world MPI_Init MPI_Init_thread
    MPI_Finalize MPI_Abort stdin stdout stderr printf __printf_chk puts putchar""".split()
JUSTIFIED = {
    "process_guard.o": {"sigaction", "pthread_sigmask", "initstate"},  # undoes what METIS does
    "memory.o": {"abort"},  # if an allocation fails, and the program has set no handler
    "program.o": {"stdout", "printf", "__printf_chk"},  # --help and --version, for a main
    "usr.o": {"stdout"}}  # flushes, so that what a Fortran user file prints comes in order


def test_the_library_leaves_its_process_alone():
    places = [BIN.parent / "libcore.a", BIN.parent / "build/libcore.a"]
    listing = subprocess.run(["nm", "-A", "-u", next(filter(os.path.exists, places))], text=True,
                             capture_output=True, check=True).stdout
    uses = re.findall(r":(\w+\.o): +U (\w+)", listing)
    assert ("comm.o", "MPI_Allreduce") in uses
    assert not [(file, name) for file, name in uses
                if name in RUDE and name not in JUSTIFIED.get(file, ())]


def is_taking_signals(process):
    with open(f"/proc/{process.pid}/status") as status:
        caught = int(re.search(r"SigCgt:\s*(\w+)", status.read())[1], 16)
    return caught >> (signal.SIGUSR2 - 1) & 1


@pytest.mark.parametrize("ranks, multigrid", [(1, "1e9"), (1, "0"), (2, "1e9")])
def test_any_number_of_signals_leaves_a_checkpoint(command, tmp_path, monkeypatch, ranks,
                                                   multigrid):
    """They rain from before the set-up, which on this mesh calls METIS, to the end."""
    monkeypatch.setenv("LOBATTO_AMG_FROM", multigrid)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    command("pre", "case", "-e", """dimension 3; equation flow off heat on
            set NORDER=3 NSTEPS=1000000 DT=-1; box 0,1:17 0,2:17 0,1:17; bc all TEMP Z*TIME""")
    with going(tmp_path, "case", "-n", ranks) as process:
        deadline = time.monotonic() + 120
        while not is_taking_signals(process) and time.monotonic() < deadline:
            time.sleep(0.001)
        while process.poll() is None and time.monotonic() < deadline:
            for number in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1, signal.SIGUSR2):
                process.send_signal(number)
            time.sleep(0.003)
        said = process.communicate(timeout=1)[1]
    assert process.returncode == 1 and "stopped on request" in said
    assert read_records(tmp_path / "case.chk")["step"] == read_dump(tmp_path / "case.fld").step


def run_into(tmp_path, sink, program, *arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with open("/dev/full", "w") as full, open(writer) as pipe:
        return subprocess.run([BIN / program, *map(str, arguments)], cwd=tmp_path, text=True,
                              stdout=full if sink == "full" else pipe, stderr=subprocess.PIPE,
                              preexec_fn=(lambda: os.close(1)) if sink == "closed" else None,
                              timeout=300)


@pytest.mark.parametrize("program", ["nek", "nekb", "pre", "post", "neksweep", "nekconvert"])
@pytest.mark.parametrize("sink", ["full", "pipe", "closed"])
def test_lost_output_is_an_error(tmp_path, program, sink):
    assert run_into(tmp_path, sink, program, "--help").returncode != 0


@pytest.mark.parametrize("sink, ranks", [
    pytest.param("full", 1, marks=pytest.mark.sanitize), ("pipe", 1), ("closed", 1), ("full", 2),
    ("pipe", 2)])
def test_lost_output_costs_no_results(tmp_path, sink, ranks):
    channel().write(tmp_path / "case.rea")
    done = run_into(tmp_path, sink, "nek", "case", "-n", ranks)
    assert done.returncode == 1 and done.stderr.count("output could not be written") == 1
    assert read_dump(tmp_path / "case.fld").step == 14
    assert (tmp_path / "case.his").read_text().count("\n") == 15


def test_nekb_refuses_a_log_on_a_full_disk(command, tmp_path):
    channel().write(tmp_path / "case.rea")
    (tmp_path / "case.log").symlink_to("/dev/full")
    assert "cannot write the log" in command("nekb", "case", status=1).stderr


@pytest.mark.parametrize("folder, io", [
    ("/".join(["deep" * 50] * 19), "ompio"), ("at 12:30", "romio321")], ids=["long", "colon"])
def test_ranks_write_to_any_path(command, tmp_path, monkeypatch, folder, io):
    monkeypatch.setenv("OMPI_MCA_io", io)
    (tmp_path / folder).mkdir(parents=True)
    for place in (tmp_path, tmp_path / folder):
        channel(3, NORDER=4, NSTEPS=4, IOSTEP=2).write(place / "case.rea")
    command("nek", "case", "--set", "NSTEPS=5")
    command("nek", f"{folder}/case", "-n", 3)
    command("nek", f"{folder}/case", "--continue", "--set", "NSTEPS=5")
    for name in ("case0.f00002", "case.fld"):
        expected = read_dump(tmp_path / name)["U"]
        assert read_dump(tmp_path / folder / name)["U"] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_slurm_job_without_srun(command, tmp_path, monkeypatch, ranks):
    for name, value in dict(JOBID=7, JOB_ID=7, STEP_ID=0, STEPID=0, NODELIST="localhost").items():
        monkeypatch.setenv(f"SLURM_{name}", str(value))
    monkeypatch.setenv("LOBATTO_AMG_FROM", "0")
    channel(NSTEPS=2).write(tmp_path / "case.rea")
    command("nek", "case", "-n", ranks)
    assert read_dump(tmp_path / "case.fld").step == 2


def test_the_users_random_numbers_are_not_disturbed(command, tmp_path):
    channel(NSTEPS=1).write(tmp_path / "case.rea")
    (tmp_path / "case.user.c").write_text("""#include <stdio.h>
        #include <stdlib.h>
        #include "lobatto_user.h"
        static int due;
        void user_start(const LobattoRun *run) { srand(5); due = rand(); srand(5); }
        LobattoVerdict user_step(const LobattoRun *run)
        {
            if (run->step == 0)
                puts(rand() == due ? "as seeded" : "disturbed");
            return LOBATTO_GO_ON;
        }""")
    assert command("nek", "case", "-n", 2).stdout.count("as seeded") == 2


def test_a_second_ctrl_c_at_the_keyboard_ends_the_run_at_once(tmp_path):
    channel(**ENDLESS).write(tmp_path / "case.rea")
    (tmp_path / "case.user.c").write_text("""#include <stdio.h>
        #include <unistd.h>
        #include "lobatto_user.h"
        LobattoVerdict user_step(const LobattoRun *run)
        {
            dprintf(1, "stuck\\n");
            for (;;)
                pause();
        }""")
    keyboard, terminal = os.openpty()
    with subprocess.Popen([BIN / "nek", "case"], cwd=tmp_path, text=True, stdout=subprocess.PIPE,
                          preexec_fn=lambda: fcntl.ioctl(terminal, termios.TIOCSCTTY, 0),
                          start_new_session=True) as process:
        try:
            wait_for_line(process, "stuck")
            os.write(keyboard, b"\x03")
            time.sleep(0.5)
            assert process.poll() is None
            wait_until(lambda: os.write(keyboard, b"\x03") and process.poll() is not None)
            assert process.returncode == -signal.SIGINT
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)


def ranks_used(done):
    return int(re.search(r"Memory .* on (\d+) rank", done.stdout)[1])


def test_automatic_ranks_follow_the_cores_and_the_size(command, tmp_path):
    """400 elements are work for one rank at NORDER 5, and for two at NORDER 8."""
    command("pre", "case", "-e", """equation flow off heat on; set NORDER=5 NSTEPS=2 DT=-1
            box 0,1:20 0,1:20; bc all TEMP X*TIME""")
    assert ranks_used(command("nek", "case", "-n", "auto")) == 1
    larger = ["case", "-n", "auto", "--set", "NORDER=8"]
    most = ranks_used(command("nek", *larger, "--check", "--set", "NORDER=16"))
    assert most <= len(os.sched_getaffinity(0))
    assert ranks_used(command("nek", *larger)) == min(2, most)
    core = min(os.sched_getaffinity(0))
    pinned = subprocess.run([BIN / "nek", *larger], cwd=tmp_path, text=True, capture_output=True,
                            preexec_fn=lambda: os.sched_setaffinity(0, [core]))
    assert ranks_used(pinned) == 1
    assert "absent.rea" in command("nek", "absent", "-n", "auto", status=2).stderr


def test_a_long_run_says_what_more_ranks_would_gain(command, tmp_path):
    command("pre", "case", "-e", """equation flow off heat on; set NORDER=8 NSTEPS=100000000 DT=-1
            box 0,1:20 0,1:20; bc all TEMP X*SIN(TIME)""")
    if ranks_used(command("nek", "case", "-n", "auto", "--check")) == 1:
        pytest.skip("there is one core")
    assert "-n auto" not in command("nek", "case", "--set", "NSTEPS=3").stdout
    with going(tmp_path, "case") as process:
        assert "1.8 times as fast on 2" in wait_for_line(process, "Note: this long run")
