"""Builds sessions and reads results for the tests, the examples and the benchmark.

Nothing here shares code with the solver, so each checks the other's idea of the file formats.

The package in python/ has the same name. So that either can be first on the path, its names, such
as lobatto.solve, are found here too, when they are first asked for.
"""
import importlib
from pathlib import Path
from typing import Any

_HERE = Path(__file__).resolve().parent
_PACKAGE = _HERE.parents[1] / "python" / "lobatto"
__path__.append(str(_PACKAGE))


def __getattr__(name: str) -> Any:
    ours = (_HERE / f"{name}.py").exists() or (name.startswith("_") and name != "__all__")
    if not ours and _PACKAGE.is_dir():
        package = importlib.import_module("lobatto._public")
        if hasattr(package, name):
            return getattr(package, name)
    raise AttributeError(f"module 'lobatto' has no attribute '{name}'")
