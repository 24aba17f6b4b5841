"""The benchmark script and the package check."""
import os
import shutil
import subprocess
import sys

import pytest

from conftest import BIN, ROOT
from lobatto.mesh import box
from lobatto.session import Condition, Session

BENCH = ROOT / "tools/bench/run.py"


def slab(temperature):
    return Session(box((0, 1, 2), (0, 1)), dict(IFTRAN=False, HELMHOLTZ=1e-10),
                   thermal=Condition("T", temperature))


@pytest.fixture
def bench(command, tmp_path):
    """Runs the benchmark on a session with T = 3, beside a stand-in peer that runs `script`."""
    for folder in ("sessions/slab", "peers/slab"):
        (tmp_path / folder).mkdir(parents=True)
    slab(3).write(tmp_path / "sessions/slab/slab.rea")

    def run(script=None, status=0):
        options = ["--nek", BIN / "nek", "--repeats", 2]
        if script:
            peer = tmp_path / "peers/slab/nek5000"
            peer.write_text(f"#!/bin/sh\n{script}\n")
            peer.chmod(0o755)
            options += ["--peers", "peers"]
        return command(sys.executable, BENCH, "sessions", *options, status=status)
    return run


def test_bench_compares_with_the_peers_last_dump(bench, nek, tmp_path):
    nek(slab(2), name="peers/slab/other")
    row = bench("cp other.fld slab0.f00001").stdout.splitlines()[-1].split()
    assert (row[0], *row[-2:]) == ("slab", "T", "5.0e-01")
    assert os.listdir(tmp_path / "sessions/slab") == ["slab.rea"]


def test_bench_without_a_peer_compares_with_the_stored_result(bench, nek, tmp_path):
    nek(slab(4))
    shutil.copy(tmp_path / "case.fld", tmp_path / "sessions/slab/peer-end.fld")
    assert bench().stdout.split()[-2:] == ["T", "2.5e-01"]


def test_bench_has_sessions_of_its_own(command, tmp_path):
    """One step of each is enough to show that it is sound."""
    short = tmp_path / "short"
    short.write_text(f'#!/bin/sh\nexec "{BIN}/nek" "$@" --set NSTEPS=1 --set NORDER=4\n')
    short.chmod(0o755)
    table = command(sys.executable, BENCH, "--nek", short, "--pre",
                    BIN / "pre", "--repeats", 1).stdout
    assert [row.split()[0] for row in table.splitlines()[2:]] == [
        "block", "channel", "duct", "stream", "vortices", "wake"]


def test_bench_of_ranks_starts_them_in_both_ways(bench, command, tmp_path):
    spy = tmp_path / "spy"
    spy.write_text('#!/bin/sh\necho "$* ${OMPI_COMM_WORLD_RANK-}${PMI_RANK-}" >> "$0.log"\n')
    spy.chmod(0o755)
    table = command(sys.executable, BENCH, "sessions", "--nek", spy, "--gain",
                    "--ranks", 2, "--repeats", 2).stdout
    calls = sorted(line.strip() for line in (tmp_path / "spy.log").read_text().splitlines())
    assert calls == sorted(2 * ["slab", "slab -n 2", "slab 0", "slab 1"])
    assert len(table.splitlines()[-1].split()) == 6


@pytest.mark.parametrize("script, cause", [("exit 3", "status 3"), ("true", "no dump")])
def test_bench_fails_if_a_run_does(bench, script, cause):
    assert cause in bench(script, status=1).stderr


def test_package_check_names_only_what_is_missing():
    done = subprocess.run([ROOT / "tools/setup/setup.sh", "check", "test"], text=True,
                          capture_output=True, env=os.environ | {"PYTHON": "false"})
    assert done.returncode == 1
    assert "python3-numpy" in done.stderr
    assert "clang-tidy" not in done.stderr and " time" not in done.stderr


@pytest.mark.parametrize("target", [
    "validate", "pictures", "kills", "bench", "bench-ranks", "bench-pre", "bench-post",
    "bench-growth", "bench-large", "bench-moving", "bench-messages"])
def test_targets_that_run_python_install_its_packages_first(target, tmp_path):
    plan = subprocess.check_output(
        ["make", "-n", target, "SESSIONS=x", "PYTHON=snake", f"BUILD={tmp_path}"], cwd=ROOT,
        text=True, env=os.environ | {"MAKEFLAGS": ""})
    assert plan.index("setup.sh install test") < plan.index("snake ")


def test_those_targets_go_on_where_packages_cannot_be_installed():
    done = subprocess.run(["make", "test-packages", "SETUP=false"], cwd=ROOT, text=True,
                          capture_output=True, env=os.environ | {"MAKEFLAGS": ""})
    assert done.returncode == 0 and "Trying without them" in done.stderr
