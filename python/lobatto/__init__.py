"""Lobatto: spectral-element simulations of incompressible flow and heat transfer.

    result = lobatto.solve("cavity", VISCOS=1 / 400)
    result.probe([(0.5, 0.5)])["ux"]

`Builder` builds a session, `solve` and `Simulation` solve one, and `open` reads stored results.
The C library is loaded when one of them is first used.
"""
from pathlib import Path as _Path

from lobatto._public import *  # noqa: F401, F403
from lobatto._public import __all__, open as open  # noqa: F401

# lobatto.mesh, moving, results, session and validation. A wheel has copies of them in this folder.
_tools = _Path(__file__).resolve().parents[2] / "tools" / "lobatto"
if (_tools / "results.py").is_file():
    __path__.append(str(_tools))  # noqa: F405
