"""What a validation case is made of: runs of the examples, and results set against references.

A case is a file in tests/validation. Its docstring gives a title, a blank line and a description,
and `check(run)` yields its Results. If `run.quick`, it should take a few seconds at most.
`tools/checks/validate.py --only NAME --tighten` then gives each Result its limit.
"""
from __future__ import annotations

import importlib.util
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Iterator, Sequence

import numpy as np
from numpy.polynomial import Chebyshev

from lobatto.results import Dump, read_dump, read_history
from lobatto.session import Session

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "validation"
ROUND_OFF = 1e-11  # with what the solvers' tolerances leave, which varies between processors


@dataclass
class Result:
    """The error is relative, unless the reference is 0. `target` is the most that the case could
    ever allow; lobatto.limits holds it to less. An error below `floor` tells nothing."""

    quantity: str
    reference: float
    value: float
    target: float
    floor: float = ROUND_OFF

    @property
    def error(self) -> float:
        return abs(self.value - self.reference) / (abs(self.reference) or 1)


def published(quantity: str, digits: str, value: float, target: float) -> Result:
    """Against a reference that is known to half a unit in the last of its digits."""
    rounding = 0.5 * 10.0**-len(digits.partition(".")[2]) / abs(float(digits))
    return Result(quantity, float(digits), value, target, max(rounding, ROUND_OFF))


def convergence(name: str, errors: dict[int, float], final: float) -> Iterator[Result]:
    """Errors by NORDER. They must fall by half or more for each point added, down to `final`."""
    orders = sorted(errors)
    targets = [np.inf] + [errors[a] / 2**(b - a) for a, b in zip(orders, orders[1:])]
    targets[-1] = min(targets[-1], final)
    for order, target in zip(orders, targets):
        yield Result(f"{name}, NORDER {order}", 0, errors[order], target)


@dataclass
class Outcome:
    dump: Dump
    history: dict[str, np.ndarray]

    def __getitem__(self, column: str) -> float:
        """The last value in a column of the history."""
        return float(self.history[column][-1])


@dataclass
class Runner:
    commands: Path
    folder: Path
    quick: bool = False
    seconds: float = 0  # of processor time in nek
    said: str = ""  # by the last command

    def __call__(self, source: str | Session, edit: str = "", **settings: float) -> Outcome:
        """Solves a session, or an example such as "nafems/t2" after any `edit` in pre.

        With an empty name, the edit builds the whole session.
        """
        if isinstance(source, Session):
            source.write(self.folder / "case.rea")
        elif source:
            example = ROOT / "examples" / (source if "/" in source else f"{source}/{source}")
            shutil.copy(f"{example}.rea", self.folder / "case.rea")
        if edit:
            self._command("pre", "-e", edit)
        history = self.folder / "case.his"
        history.unlink(missing_ok=True)
        before = os.times()
        self._command("nek", *(word for key, value in settings.items()
                               for word in ("--set", f"{key}={value}")))
        after = os.times()
        self.seconds += (after.children_user + after.children_system
                         - before.children_user - before.children_system)
        return Outcome(read_dump(self.folder / "case.fld"),
                       read_history(history) if history.exists() else {})

    def _command(self, program: str, *arguments: str) -> None:
        done = subprocess.run([self.commands / program, "case", *arguments], cwd=self.folder,
                              text=True, stdin=subprocess.DEVNULL, capture_output=True)
        self.said = done.stdout
        if done.returncode:
            raise RuntimeError(f"{program} failed:\n{done.stdout[-1000:]}{done.stderr}")


def case_names() -> list[str]:
    return sorted(path.stem for path in CASES.glob("*.py") if not path.stem.startswith("test_"))


def load_case(name: str) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"validation_{name}", CASES / f"{name}.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def fit(positions: np.ndarray, values: np.ndarray) -> Chebyshev:
    return Chebyshev.fit(positions, values, len(positions) - 1)


def profile(dump: Dump, values: np.ndarray, through: Sequence[float | None],
            slope: bool = False) -> list[Chebyshev]:
    """values[element, node] on a line, as a polynomial for each element that it crosses.

    The line runs along the axis whose coordinate is None. With `slope`, the values are first
    differentiated across it. Elements must be boxes whose r, s and t lie along x, y and z.
    """
    shape = (dump.norder,) * len(through)
    pieces = {}
    for element, field in enumerate(values):
        grids = [np.unique(np.moveaxis(x.reshape(shape).T, axis, -1)[(0,) * (len(shape) - 1)])
                 for axis, x in enumerate(dump["X"][:, element])]
        if any(at is not None and not grid[0] - 1e-9 <= at <= grid[-1] + 1e-9
               for at, grid in zip(through, grids)):
            continue
        line = field.reshape(shape).T
        for axis, at in reversed(list(enumerate(through))):
            if at is not None:
                weights = [fit(grids[axis], unit).deriv(int(slope))(at)
                           for unit in np.eye(dump.norder)]
                line = np.tensordot(line, weights, (axis, 0))
        along = grids[list(through).index(None)]
        pieces[round(along[0], 9)] = fit(along, line)
    return [pieces[start] for start in sorted(pieces)]


def sampled(pieces: list[Chebyshev]) -> np.ndarray:
    """[position or value, point], finely enough to find extrema to seven digits."""
    return np.concatenate([piece.linspace(5000) for piece in pieces], axis=1)


def integral(pieces: list[Chebyshev]) -> float:
    return sum(piece.integ(lbnd=piece.domain[0])(piece.domain[1]) for piece in pieces)


def growth_rate(time: np.ndarray, amplitude: np.ndarray) -> float:
    """Over the last quarter of a history."""
    late = time > 0.75 * time[-1]
    return float(np.polyfit(time[late], np.log(np.abs(amplitude[late])), 1)[0])


def onset(run: Runner, example: str, column: str, trials: dict[float, dict[str, float]]) -> float:
    """Where the growth rate is 0, on the line through two trials: {number: its settings}."""
    histories = [run(example, "", **settings).history for settings in trials.values()]
    rates = [growth_rate(history["time"], history[column]) for history in histories]
    return float(np.polyfit(rates, list(trials), 1)[1])
