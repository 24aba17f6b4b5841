"""The names that `import lobatto` gives, from python/ and from tools/ alike."""
from lobatto._builder import Builder
from lobatto._errors import DoubtfulWarning, Error, InputError, RunError, SessionWarning
from lobatto._library import version
from lobatto._mesh import Mesh
from lobatto._result import Result, open  # noqa: F401
from lobatto._simulation import Simulation, solve
from lobatto._verdict import Verdict
from lobatto._words import at

# Without open, which `from lobatto import *` would put in the place of Python's own.
__all__ = ["Builder", "DoubtfulWarning", "Error", "InputError", "Mesh", "Result", "RunError",
           "SessionWarning", "Simulation", "Verdict", "at", "solve", "version"]
