"""The names that `import lobatto` gives, from python/ and from tools/ alike."""
from lobatto._builder import Builder
from lobatto._errors import DoubtfulWarning, Error, InputError, RunError, SessionWarning
from lobatto._library import version
from lobatto._mesh import Mesh
from lobatto._result import Result, open
from lobatto._simulation import Simulation, solve
from lobatto._verdict import Verdict
from lobatto._words import at

__all__ = ["Builder", "DoubtfulWarning", "Error", "InputError", "Mesh", "Result", "RunError",
           "SessionWarning", "Simulation", "Verdict", "at", "open", "solve", "version"]
