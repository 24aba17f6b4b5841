"""Solving a session, at once or step by step."""
from __future__ import annotations

import ctypes
import json
import math
import os
import sys
from typing import Any, Callable, Iterator, TextIO, Union

import numpy as np
from numpy.typing import ArrayLike

from lobatto import _library
from lobatto._builder import Builder
from lobatto._callbacks import ArrayFunction, Callbacks
from lobatto._errors import InputError
from lobatto._field import Field
from lobatto._handle import Handle, borrow, error_of
from lobatto._library import encode, encode_optional
from lobatto._points import Outside, as_points, probe_table, real_array
from lobatto._result import Result, captured_result, stored_result
from lobatto._verdict import Verdict, warn_of_doubts
from lobatto._words import assignments

Source = Union[str, "os.PathLike[str]", Builder]
Log = Union[bool, TextIO, Callable[[str], Any]]


def _mpi_is_running() -> bool:
    mpi = sys.modules["mpi4py.MPI"]
    return bool(mpi.Is_initialized() and not mpi.Is_finalized())


def _check_communicator(comm: Any) -> None:
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Intracomm) or not _mpi_is_running() or not comm:
        raise InputError("comm must be an intracommunicator of mpi4py that holds this rank, such "
                         "as MPI.COMM_WORLD, and MPI must be running")


def _print(text: str) -> None:
    print(text, end="", flush=True)


class Simulation:
    """A session that is being solved: the name of one on disk, or a Builder.

        with lobatto.Simulation("room", FINTIME=3600) as run:
            for time in run.steps():
                run.set(POWER=500 if run.measure("sensor.temp") < 293 else 0)
            result = run.solve()

    settings  parameters, switches and constants, as for `nek --set`
    files     whether to write the files that nek writes. Unless given, a session on disk does, and
              a builder does not
    log       True to print what nek prints; or a file, or a function, to receive it
    comm      a communicator of mpi4py. All its ranks must then make the same calls
    """

    def __init__(self, session: Source, /, *, files: bool | None = None, log: Log = False,
                 comm: Any = None, **settings: Any):
        if comm is not None:
            _check_communicator(comm)
        if log and not (log is True or callable(log) or hasattr(log, "write")):
            raise TypeError(f"log={log!r} cannot be used; give True, an open file or a function")
        built = isinstance(session, Builder)
        self._files = not built if files is None else bool(files)
        self._on_ranks = comm is not None
        self._callbacks = Callbacks()
        self._has_functions = False
        self._has_warned = False  # of the present state
        self._handle = Handle("lobatto_", "simulation",
                              _mpi_is_running if self._on_ranks else lambda: True)
        try:
            self._handle.ask("on_poll", self._callbacks.poll(), None)
            if log:
                write = _print if log is True else log if callable(log) else log.write
                self._handle.ask("on_log", self._callbacks.log(write), None)
            if comm is not None:
                self._call("use_fortran_communicator", comm.py2f())
            self._open(session)
            self._call("configure", _library.WRITE_FILES, self._files)
            self.set(**settings)
        except BaseException:
            self.close()
            raise

    def _open(self, session: Source) -> None:
        # The path is absolute, since the program may change its folder between steps.
        if not isinstance(session, Builder):
            self._name = os.path.abspath(session).removesuffix(".par")
            self._call("open", encode(os.path.abspath(session)))
            return
        if self._files and session.name is None:
            raise InputError("files=True needs a name for the files; write lobatto.Builder(NAME), "
                             "or save the session first")
        self._name = os.path.abspath(session.name or "untitled")
        self._call("open_text", encode(self._name), encode(session.text))

    def _check_process(self) -> None:
        if self._handle.is_inherited:
            raise InputError("a simulation cannot be used in a forked process, since its parent "
                             "holds its files and ranks; make a new one in the child")
        if self._on_ranks and not _mpi_is_running():
            raise InputError("MPI has been finalised; finish with the simulation before that")

    def _call(self, function: str, *arguments: Any) -> None:
        self._check_process()
        with self._handle.lock:
            failure = self._callbacks.guard(self._attempt, function, arguments)
        if failure:
            raise error_of(*failure)

    def _attempt(self, function: str, arguments: Any) -> tuple[int, str, Verdict | None] | None:
        status = self._handle.ask(function, *arguments)
        if status in (_library.OK, _library.DOUBTFUL):
            return None
        message, text = self._handle.message, ctypes.c_char_p()
        # On every rank, though some may have an exception of their own to raise.
        judged = (status != _library.BAD_INPUT
                  and self._handle.ask("summary", ctypes.byref(text)) == _library.OK)
        return status, message, Verdict(json.loads(text.value or b"{}")) if judged else None

    def _number(self, function: str, *arguments: Any) -> float:
        value = ctypes.c_double()
        self._call(function, *arguments, ctypes.byref(value))
        return value.value

    def close(self) -> None:
        """Frees the simulation and lets go of its files. Results that it gave stay valid."""
        with self._handle.lock:
            if self._callbacks.in_function:
                raise InputError("this simulation is at work; close it after the step")
            self._handle.close()
            self._callbacks.clear()

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *exception: Any) -> None:
        self.close()

    def __reduce__(self) -> Any:
        raise TypeError("a lobatto.Simulation cannot be pickled or copied; send the session's name "
                        "or its Builder, or use save() and resume()")

    # Settings and functions -----------------------------------------------------------------------

    def set(self, /, **settings: Any) -> None:
        """Changes parameters, switches and constants. Between steps this costs a new set-up, so a
        value that changes at every step is better given by on_source or on_boundary."""
        words = assignments(settings)
        if words:
            self._call("set_all", len(words), _library.encode_all(words))

    def evaluate(self, expression: str) -> float:
        """The value of an expression of parameters and constants, such as "DENSITY/VISCOS"."""
        return self._number("evaluate", encode(expression))

    def on_source(self, field: str, function: Callable[..., Any]) -> None:
        """Takes the source of "temperature" or "scalar1", per volume, or the force per mass on
        "velocity", from a function. Give it before the first step.

        The function names what it needs as its parameters: x, y, z, time (or t), element, group,
        and of the solution ux, uy, uz, temp and scalar1... All but the time are arrays. It returns
        a number or an array like them, or a tuple of those with one for each component.
        """
        wrapped = ArrayFunction(function, f"the source of {field}", on_boundary=False)
        self._call("on_source", encode(field), wrapped.reads_solution,
                   self._callbacks.values(wrapped), None)
        self._has_functions = True

    def on_boundary(self, boundary: str, field: str, function: Callable[..., Any],
                    kind: str | None = None) -> None:
        """Takes the values of a boundary's condition from a function like that of on_source, which
        may also ask for the outward normal nx, ny, nz. `kind` is a word of pre's bc, such as
        "FLUX", in place of the kind that the boundary has."""
        wrapped = ArrayFunction(function, f"the {field} on '{boundary}'", on_boundary=True)
        self._call("on_boundary", encode(boundary), encode(field), encode_optional(kind),
                   wrapped.reads_solution, self._callbacks.values(wrapped), None)
        self._has_functions = True

    # Solving --------------------------------------------------------------------------------------

    @property
    def time(self) -> float:
        return float(self._handle.ask("time"))

    @property
    def step_count(self) -> int:
        return int(self._handle.ask("step_count"))

    @property
    def finished(self) -> bool:
        """Whether the session's end is reached: FINTIME, NSTEPS, TOLSTEADY or the steady state."""
        return bool(self._handle.ask("is_finished"))

    def _go_on(self, function: str, *arguments: Any) -> None:
        """A run that reaches its end is judged there, so that no doubt goes untold."""
        self._has_warned = self._has_warned and self.finished
        self._call(function, *arguments)
        if self.finished:
            self.finish()

    def _warn_once(self, verdict: Verdict) -> None:
        if not self._has_warned:
            self._has_warned = True
            warn_of_doubts(verdict)

    def step(self) -> None:
        """Takes one time step, or solves a steady problem."""
        self._go_on("step")

    def steps(self) -> Iterator[float]:
        """Takes the steps that are left, and yields the time after each."""
        self._call("start")
        while not self.finished:
            self.step()
            yield self.time

    def advance(self, time: float) -> None:
        """Takes steps up to `time`, or to the session's end if that comes first."""
        if math.isnan(time):
            raise InputError("the time to advance to is NaN; check what computed it")
        self._go_on("advance", float(time))

    def finish(self) -> Verdict:
        """Ends the run where it stands, writes its last results, and warns of any doubt. More
        steps may follow. At the session's end this is done by itself."""
        self._call("finish")
        verdict = self.verdict
        self._warn_once(verdict)
        return verdict

    def solve(self, each_step: Callable[[Simulation], Any] | None = None) -> Result:
        """Takes the steps that are left, and finishes. `each_step` is called with the simulation
        after each; if it returns True, the run ends there."""
        steady = bool(self._handle.ask("is_steady"))
        if each_step is None or self.finished:
            self._has_warned = self._has_warned and self.finished
            if steady and self._has_functions:  # it is solved anew
                self._has_warned = False
            self._call("solve")
        else:
            for _ in self.steps():
                answer = each_step(self)
                if isinstance(answer, (bool, np.bool_)) and answer:
                    break
            self._call("solve" if self.finished and not steady else "finish")
        stored = self._files and not self._on_ranks
        result = stored_result(self._name, self.verdict) if stored else self.state()
        self._warn_once(result.verdict)
        return result

    def save(self, path: str | os.PathLike[str] | None = None) -> None:
        """Writes a checkpoint; with no path the session's own, for `nek --continue`."""
        self._call("save", None if path is None else encode(os.path.abspath(path)))

    def resume(self, path: str | os.PathLike[str] | None = None) -> None:
        """Goes on from a checkpoint; with no path, as `nek --continue` does."""
        self._call("resume", None if path is None else encode(os.path.abspath(path)))

    # The present state ----------------------------------------------------------------------------

    def _layout(self) -> Any:
        return borrow(self._call, _library.Layout, "layout")

    def _field_shape(self) -> tuple[int, ...]:
        layout = self._layout()
        return (layout.element_count,) + (layout.order,) * layout.dim

    @property
    def fields(self) -> tuple[str, ...]:
        """The names of the fields, such as "ux", "pressure" and "temperature"."""
        with self._handle.lock:
            layout = self._layout()
            return _library.decode_all(layout.fields, layout.field_count)

    @property
    def elements(self) -> np.ndarray:
        """The numbers in the session, from 1, of the elements that this rank has."""
        with self._handle.lock:
            layout = self._layout()
            return _library.copy_array(layout.elements, layout.element_count)

    def __getitem__(self, name: str) -> np.ndarray:
        """A copy of a field on this rank: [element, s, r], or [element, t, s, r] in 3-D. "x", "y"
        and "z" are the positions, and "weight" the quadrature weights. It is read-only, since a
        change in it would not reach the solver: assign to run[name] for that."""
        with self._handle.lock:
            values = np.empty(self._field_shape())
            self._call("read_field", encode(name), values.ctypes.data)
        values.flags.writeable = False
        return values.view(Field)

    __iter__ = None  # else Python would try run[0], run[1]...

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """Replaces a field. Before the first step this is its initial value."""
        with self._handle.lock:
            shape, given = self._field_shape(), real_array(values, f"the field {name}")
            if given.shape not in ((), shape):
                raise InputError(f"the field {name} has the shape {shape}, not {given.shape}; give "
                                 "a number, or an array like run['x']")
            whole = np.ascontiguousarray(np.broadcast_to(given, shape))
            self._call("write_field", encode(name), whole.ctypes.data)

    def gradient(self, name: str) -> np.ndarray:
        """The derivatives of a field, [axis, element, ...]."""
        with self._handle.lock:
            shape = self._field_shape()
            values = np.empty((len(shape) - 1, *shape))
            self._call("read_gradient", encode(name), values.ctypes.data)
        return values

    def probe(self, points: ArrayLike, *, outside: Outside = "raise") -> dict[str, Any]:
        """All fields at points[..., dim], as Result.probe gives them."""
        with self._handle.lock:
            layout = self._layout()
            names = _library.decode_all(layout.fields, layout.field_count)
            array = as_points(points, layout.dim)
            values = np.empty((array.size // layout.dim, len(names)))
            self._call("probe", len(values), array.ctypes.data, values.ctypes.data)
        return probe_table(array, dict(zip(names, values.T.copy())), ~np.isnan(values).all(1),
                           outside)

    def integrate(self, formula: str, boundary: str | None = None) -> float:
        """The integral of a formula, written as in a statement, over the mesh or a boundary. For
        post's quantities, such as "heatflux", use state().integrate."""
        return self._number("integrate", encode(formula), encode_optional(boundary))

    def measure(self, column: str) -> float:
        """The present value of a column of the history, such as "wake.ux" or "cylinder.fx"."""
        return self._number("measure", encode(column))

    @property
    def history(self) -> dict[str, np.ndarray]:
        """The columns that have been recorded so far, by name."""
        with self._handle.lock:
            return _library.copy_history(borrow(self._call, _library.History, "history"))

    @property
    def verdict(self) -> Verdict:
        """The run's summary as it stands."""
        text = ctypes.c_char_p()
        with self._handle.lock:
            self._call("summary", ctypes.byref(text))
            return Verdict(json.loads(text.value or b"{}"))

    def state(self) -> Result:
        """A copy of the present state, for post's quantities and for plots. On a communicator,
        every rank gets the whole of it."""
        self._check_process()
        with self._handle.lock:
            verdict, history = self.verdict, self.history
            return self._callbacks.guard(captured_result, self._handle.pointer, verdict, history)


def solve(session: Source, /, *, each_step: Callable[[Simulation], Any] | None = None,
          files: bool | None = None, log: Log = False, comm: Any = None, **settings: Any) -> Result:
    """Solves a session as `nek NAME --set KEY=VALUE...` does, and returns its last state.

    Bad input raises InputError, a run that fails RunError, and a doubtful result DoubtfulWarning.
    Simulation describes the arguments.
    """
    with Simulation(session, files=files, log=log, comm=comm, **settings) as simulation:
        return simulation.solve(each_step)
