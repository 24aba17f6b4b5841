"""Runs the built commands in a temporary folder."""
import os
import subprocess
from pathlib import Path

import pytest

from lobatto.results import read_dump

ROOT = Path(__file__).parents[1]
BIN = Path(os.environ.get("LOBATTO_BIN", ROOT / "bin"))

# Open MPI must run as root, with more ranks than cores, and beside other tests.
os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                  OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
                  OMPI_MCA_hwloc_base_binding_policy="none", OPENBLAS_NUM_THREADS="1",
                  HWLOC_COMPONENTS="-gl")


def uses_mpich():
    return b"libmpich" in (BIN / "nek").read_bytes()


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    """Compiled user routines stay out of the home folder."""
    monkeypatch.setenv("LOBATTO_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def command(tmp_path):
    """command("nek", "case", status=2) runs it in tmp_path and checks its exit status."""
    def run(program, *arguments, status=0):
        done = subprocess.run([BIN / program, *map(str, arguments)], cwd=tmp_path, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
        assert done.returncode == status, f"in {tmp_path}:\n{done.stdout[-2000:]}\n{done.stderr}"
        return done
    return run


@pytest.fixture
def nek(command, tmp_path):
    """nek(session, ranks=2, NORDER=8) writes NAME.rea, solves it and returns the final dump.

    With None for the session, it solves the NAME.rea that is there.
    """
    def solve(session, name="case", ranks=1, **overrides):
        if session is not None:
            session.write(tmp_path / f"{name}.rea")
        options = ["-n", ranks] if ranks > 1 else []
        for key, value in overrides.items():
            options += ["--set", f"{key}={value}"]
        command("nek", name, *options)
        return read_dump(tmp_path / f"{name}.fld")
    return solve


@pytest.fixture
def solve(command, nek):
    """solve(commands, NORDER=8) builds a new session with pre, and goes on as nek does."""
    def run(commands, **options):
        command("pre", "case", "-e", "new;" + commands)
        return nek(None, **options)
    return run


@pytest.fixture(params=[False, True], ids=["uzawa", "split"])
def split(request):
    """The value of IFSPLIT: a test that takes it runs with both schemes."""
    return request.param
