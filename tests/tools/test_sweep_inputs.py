"""neksweep makes a run again when anything that it read has changed, and waits for none in vain.

The plate is insulated and runs for one unit of time, so it ends at its first temperature plus its
source.
"""
import csv
import os
import shutil
import signal
import subprocess
import time

import pytest

from conftest import BIN, ROOT, uses_mpich

PLATE = """new; equation flow off heat on; set NORDER=3 DT=-0.5 NSTEPS=2 TORDER=1 TOLREL=1e-10
box 0,1:1 0,1:1; bc rest INSULATED; probe mid 0.5,0.5
"""
ROUTINE = """#include <stdio.h>
#include "lobatto_user.h"
%s
void user_initial(const LobattoPoint *point, double *values) { %s; }
"""


@pytest.fixture
def plate(command):
    command("pre", "plate", "-e", PLATE)


@pytest.fixture
def sweep(command, tmp_path):
    """Returns the last temperatures, and what was printed."""
    def run(values="QVOL=0", *options, status=0):
        done = command("neksweep", "plate", values, "-o", "out", "-j", 1, *options, status=status)
        return temperatures(tmp_path), done.stdout + done.stderr
    return run


def temperatures(folder):
    rows = csv.DictReader((folder / "out/summary.csv").read_text().splitlines())
    return [round(float(row["mid.temp"]), 6) if row["status"] == "done" else row["status"]
            for row in rows]


def assert_made_again(outcome, expected, words):
    assert outcome[0] == expected and words in outcome[1] and "done before" not in outcome[1]


@pytest.fixture
def heater(command, tmp_path):
    def rate(value):
        (tmp_path / "power.csv").write_text(f"0,{value}\n9,{value}\n")
    rate(3)
    command("pre", "plate", "-e", PLATE + "table POWER power.csv; force QVOL=POWER(TIME)")
    return rate


@pytest.mark.sanitize
def test_a_table_counts_by_content(sweep, heater, tmp_path):
    assert sweep("RHOCP=1,3")[0] == [3, 1]
    then = (tmp_path / "power.csv").stat()
    heater(6)
    os.utime(tmp_path / "power.csv", ns=(then.st_atime_ns, then.st_mtime_ns))
    assert_made_again(sweep("RHOCP=1,3,6"), [6, 2, 1], "power.csv has changed")
    heater(6)
    assert sweep("RHOCP=1,3,6")[1].count("done before") == 3


def test_headers_at_any_depth_and_user_files_that_come_and_go(sweep, plate, tmp_path):
    assert sweep()[0] == [0]
    (tmp_path / "parts").mkdir()
    for depth in range(12):
        (tmp_path / f"parts/{depth}.h").write_text(f'#include "{depth + 1}.h"\n')
    (tmp_path / "12.h").write_text('#define LAST "last.txt"\n#include LAST\n')
    (tmp_path / "last.txt").write_text("#define FIRST 4\n")
    (tmp_path / "plate.user.c").write_text(ROUTINE % ('#include "parts/0.h"', "*values = FIRST"))
    assert_made_again(sweep(), [4], "user file")
    (tmp_path / "last.txt").write_text("#define FIRST 5\n")
    assert_made_again(sweep(), [5], "last.txt has changed")
    (tmp_path / "parts/12.h").write_text("#define FIRST 6\n")
    assert_made_again(sweep(), [6], "12.h has appeared")
    assert "done before" in sweep()[1]
    (tmp_path / "plate.user.c").unlink()
    assert_made_again(sweep(), [0], "user file")


def test_what_a_routine_in_c_opens(sweep, plate, tmp_path):
    (tmp_path / "plate.user.c").write_text(ROUTINE % ("", """
        FILE *in = fopen("first.dat", "r"), *out = fopen("diary.txt", "a");
        if (in && fscanf(in, "%lf", values)) fclose(in);
        fputs("called", out); fclose(out)"""))
    assert sweep()[0] == [0]
    (tmp_path / "first.dat").write_text("8")
    assert_made_again(sweep(), [8], "first.dat has appeared")
    assert "done before" in sweep()[1]


def test_what_a_routine_in_fortran_includes_and_reads(sweep, plate, tmp_path):
    (tmp_path / "plate.user").write_text("""\
      subroutine useric(i, j, k, ieg)
      include 'SIZE'
      include 'NEKUSE'
      INCLUDE 'more'
      character*4 word
      word = '1'
      read(word, *) one
      open(31, file='first.dat')
      read(31, *) first
      close(31)
      temp = one*first + extra
      end
""")
    (tmp_path / "more").write_text("      parameter (extra=10)\n")
    (tmp_path / "first.dat").write_text("1\n")
    assert sweep()[0] == [11] and "done before" in sweep()[1]
    (tmp_path / "first.dat").write_text("2\n")
    assert_made_again(sweep(), [12], "first.dat has changed")
    (tmp_path / "more").write_text("      parameter (extra=20)\n")
    assert_made_again(sweep(), [22], "more has changed")


def with_solver(folder, script):
    """A neksweep whose nek runs the script first."""
    (folder / "bin").mkdir(exist_ok=True)
    if not (folder / "bin/neksweep").exists():
        shutil.copy(BIN / "neksweep", folder / "bin")
    (folder / "bin/nek").write_text(f'#!/bin/sh\n{script}\nexec "{BIN}/nek" "$@"\n')
    (folder / "bin/nek").chmod(0o755)
    return folder / "bin/neksweep"


def test_another_solver(command, sweep, plate, tmp_path):
    command(with_solver(tmp_path, ""), "plate", "QVOL=0", "-o", "out")
    assert_made_again(sweep(), [0], "nek has changed")


def test_a_change_during_the_sweep_leaves_no_mixture(command, sweep, heater, tmp_path):
    program = with_solver(tmp_path, r'case $1 in *_3/*) printf "0,6\n9,6\n" > power.csv;; esac')
    arguments = ("plate", "RHOCP=1,3,6", "-o", "out", "-j", 1)
    assert "power.csv has changed" in command(program, *arguments, status=1).stderr
    first, _, last = temperatures(tmp_path)
    assert (first, last) == ("pending", 1)


def test_runs_of_an_earlier_release(sweep, heater, tmp_path):
    """Those have no list of their input."""
    sweep("RHOCP=1")
    (tmp_path / "out/RHOCP_1/plate.inputs").unlink()
    said = sweep("RHOCP=1")[1]
    assert "done before" in said and "1 of the 1 results come from an earlier release" in said
    heater(5)
    assert_made_again(sweep("RHOCP=1"), [5], "power.csv is newer")


def test_the_released_runs_are_kept_with_a_note(command, tmp_path):
    shutil.copytree(ROOT / "tests/released/0.1.0/sweep", tmp_path, dirs_exist_ok=True)
    assert "2 of the 3 results come from" in command("neksweep", "rod", "CONDUCT=1,2,3").stdout


def test_no_end_of_a_run_is_missed_beside_other_threads(plate, tmp_path, monkeypatch):
    """The runs end while the sweep is stopped, and so is not waiting for them."""
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    program = with_solver(tmp_path, "")
    with subprocess.Popen([program, "plate", "QVOL=1:12", "-o", "out", "-j", "2"], cwd=tmp_path,
                          stdout=subprocess.PIPE) as process:
        try:
            for _ in range(6):
                process.stdout.readline()
                process.send_signal(signal.SIGSTOP)
                time.sleep(0.1)
                process.send_signal(signal.SIGCONT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert temperatures(tmp_path) == list(range(1, 13))


def test_a_run_that_reads_its_input_and_stops(command, plate, tmp_path):
    program = with_solver(tmp_path, "cat; kill -STOP $$")
    assert "set going again" in command(program, "plate", "QVOL=2", "-o", "out").stderr
    assert temperatures(tmp_path) == [2]


def test_a_third_interruption_kills_a_run_that_will_not_end(plate, tmp_path):
    program = with_solver(tmp_path, "trap 'echo >> heard' TERM; echo > heard\n"
                                    "while :; do sleep 0.02; done")
    with subprocess.Popen([program, "plate", "QVOL=1", "-o", "out"], cwd=tmp_path,
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        heard = tmp_path / "heard"
        for count in (1, 2, 3):
            while process.poll() is None and not (heard.exists() and heard.stat().st_size >= count):
                time.sleep(0.02)
            process.terminate()
        assert process.wait(60) == 1
    assert temperatures(tmp_path) == ["pending"]


def test_under_a_launcher_in_a_long_path_with_colons(heater, tmp_path):
    folder = tmp_path / "run 09:40" / ("deep" * 60)
    folder.mkdir(parents=True)
    launcher = "mpiexec.mpich" if uses_mpich() else "mpiexec"
    subprocess.run([launcher, "-n", "1", BIN / "neksweep", "plate", "RHOCP=1,3,6", "--chain",
                    "-o", folder / "out"],
                   cwd=tmp_path, check=True, timeout=120, stdin=subprocess.DEVNULL)
    assert temperatures(folder) == [3, 4, 4.5]
