"""Puts in the wheel what lies outside this folder: the library, which make builds, and the modules
of tools/lobatto that are released."""
from __future__ import annotations

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parents[1]
RELEASED_MODULES = ("mesh", "moving", "results", "session", "validation")
LIBRARY = "liblobatto.so.1"


def version() -> str:
    makefile = ROOT / "Makefile"
    found = makefile.is_file() and re.search(r"^VERSION := (\S+)", makefile.read_text(), re.M)
    if not found:
        raise SystemExit("The package is built within Lobatto's whole source tree; give pip that "
                         "tree or its git URL, or use make wheel")
    return found[1]


def built_library() -> Path:
    """The one that LOBATTO_LIBRARY names, or else this tree's."""
    if os.environ.get("LOBATTO_LIBRARY"):
        return Path(os.environ["LOBATTO_LIBRARY"])
    subprocess.run(["make", "library"], cwd=ROOT, check=True)
    return ROOT / "lib" / LIBRARY


class BuildWithLibrary(build_py):
    def run(self) -> None:
        library = built_library()
        if getattr(self, "editable_mode", False):  # the package then finds all in the tree
            return
        super().run()
        package = Path(self.build_lib) / "lobatto"
        for name in RELEASED_MODULES:
            shutil.copyfile(ROOT / "tools" / "lobatto" / f"{name}.py", package / f"{name}.py")
        subprocess.run(["strip", "--strip-debug", "-o", package / LIBRARY, library], check=True)


class WheelForAnyPython(bdist_wheel):
    """The library ties the wheel to a platform, but ctypes to no release of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", re.sub("[-.]", "_", sysconfig.get_platform())


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


# A folder that lasted would bring modules that have since been removed into the next wheel.
with tempfile.TemporaryDirectory() as work:
    setup(version=version(), distclass=BinaryDistribution, options={"build": {"build_base": work}},
          cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython})
