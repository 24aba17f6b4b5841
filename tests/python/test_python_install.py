"""The package from make install and from a wheel, with nothing of the source tree on the path.

Both use the library that is built already.
"""
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from conftest import BIN, ROOT
from python_cases import python

PROGRAM = """if True:
    import lobatto, lobatto.mesh, lobatto.moving, lobatto.session, lobatto.validation
    from lobatto.results import read_dump
    case = lobatto.Builder()
    case.run("equation unsteady off flow off heat on; box 0,1 0,1; bc all TEMP 7; save case")
    assert abs(lobatto.solve("case").mean("temp") - 7) < 1e-6
    assert abs(read_dump("case.fld")["T"] - 7).max() < 1e-6
    loaded = next(line for line in open("/proc/self/maps") if "liblobatto" in line)
    print(loaded.split(None, 5)[5], end="")"""


def make(*arguments):
    alone = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    subprocess.run(["make", "-o", "all", f"BIN={BIN}", f"PYTHON={sys.executable}", *arguments],
                   cwd=ROOT, env=alone, check=True, capture_output=True)


def test_make_install_and_uninstall(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    prefix = tmp_path / "my tools"
    make("install", f"PREFIX={prefix}")
    site = prefix / "lib/python{}.{}/site-packages".format(*sys.version_info)
    for folder in (site, prefix / "share/lobatto/tools"):
        (tmp_path / folder.name).mkdir()
        loaded = python(PROGRAM, tmp_path / folder.name, path=[folder])
        assert loaded == f"{prefix}/lib/liblobatto.so.1\n"
    make("uninstall", f"PREFIX={prefix}")
    assert not [path for path in prefix.rglob("*") if path.is_symlink() or not path.is_dir()]


@pytest.mark.parametrize("project", [".", "python"])
def test_a_wheel(project, tmp_path):
    tree = tmp_path / "tree"
    for folder in ("python", "tools/lobatto"):
        shutil.copytree(ROOT / folder, tree / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tree)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation",
                    "--outdir", tmp_path,
                    tree / project], check=True, capture_output=True, cwd=tmp_path,
                   env={**os.environ, "LOBATTO_LIBRARY": str(BIN.parent / "lib/liblobatto.so.1")})
    shutil.rmtree(tree)
    wheel, = tmp_path.glob("lobatto-*-py3-none-linux_*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    assert (tmp_path / "site/lobatto/py.typed").exists()
    assert python(PROGRAM, tmp_path, path=[tmp_path / "site"]) == (
        f"{tmp_path}/site/lobatto/liblobatto.so.1\n")
