"""Python code that the library calls while it solves.

No exception can pass through the library. So each is caught and kept, the library is asked to
stop, and the exception is raised again when it has returned.
"""
from __future__ import annotations

import _signal  # type: ignore  # the wrappers in signal cost more than a small step does
import ctypes
import inspect
import re
import signal
import threading
from types import FrameType
from typing import Any, Callable, TypeVar

import numpy as np

from lobatto import _library
from lobatto._errors import InputError
from lobatto._points import unmasked

Outcome = TypeVar("Outcome")

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM, signal.SIGHUP, signal.SIGUSR1,
            signal.SIGUSR2)

# The names that a function's parameters may have, and the members that they stand for.
_OF_PLACE = {name: name for name in "x y z time element group".split()} | {"t": "time"}
_NORMAL = {name: name for name in "nx ny nz".split()}
_OF_SOLUTION = {name: name for name in "ux uy uz temp".split()} | {"temperature": "temp"}
_SCALAR = re.compile(r"scalar([1-9][0-9]*)")


class Callbacks:
    """Holds what the library may call, and the first exception since the library was entered."""

    def __init__(self) -> None:
        self._kept: list[Any] = []
        self._pending: BaseException | None = None
        self._handlers: dict[int, Any] = {}  # of signals, while ours stand in for them
        self.in_function = False

    def _keep(self, callback: Any) -> Any:
        self._kept.append(callback)
        return callback

    def clear(self) -> None:
        self._kept.clear()

    def poll(self) -> Any:
        """Entering Python is all that it takes for a signal's handler to run."""
        return self._keep(_library.Poll(
            lambda _: _library.CARRY_ON if self._pending is None else _library.STOP))

    def _run(self, work: Callable[[], Any]) -> bool:
        try:
            try:
                self.in_function = True
                work()
            finally:
                self.in_function = False
        except BaseException as error:
            self._pending = self._pending or error
            return False
        return True

    def log(self, write: Callable[[str], Any]) -> Any:
        def call(_: int, text: bytes) -> None:
            self._run(lambda: write(text.decode("utf-8", "replace")))
        return self._keep(_library.Log(call))

    def values(self, function: ArrayFunction) -> Any:
        def call(_: int, points: Any, values: Any) -> int:
            return 0 if self._run(lambda: function.evaluate(points.contents, values)) else 1
        return self._keep(_library.Values(call))

    def _relay(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except BaseException as error:
            if self._pending is not None and self.in_function:
                raise
            self._pending = self._pending or error

    def guard(self, work: Callable[..., Outcome], *arguments: Any) -> Outcome:
        """Does work that calls the library. What a signal's handler raises, as on Ctrl-C, waits for
        the end of the step, so that the run can go on. A second one breaks into a function."""
        if self.in_function:
            return work(*arguments)
        handlers, relay = self._handlers, self._relay
        try:
            if threading.get_ident() == threading.main_thread().ident:
                for number in _SIGNALS:
                    if callable(handler := _signal.getsignal(number)):
                        handlers[number] = handler
                        _signal.signal(number, relay)
            outcome = work(*arguments)
        finally:
            for each in reversed(handlers):  # Ctrl-C last, lest it break in
                if _signal.getsignal(each) is relay:
                    _signal.signal(each, handlers[each])
            handlers.clear()
        if self._pending is not None:
            try:
                raise self._pending
            finally:
                self._pending = None
        return outcome


class ArrayFunction:
    """A caller's function for a source or a boundary, whose parameters name what it depends on."""

    def __init__(self, function: Callable[..., Any], purpose: str, on_boundary: bool):
        self._function, self._purpose = function, purpose
        members = _OF_PLACE | (_NORMAL if on_boundary else {}) | _OF_SOLUTION
        self._members: dict[str, str] = {}
        for name, parameter in inspect.signature(function).parameters.items():
            known = name in members or bool(_SCALAR.fullmatch(name))
            optional = parameter.default is not parameter.empty
            by_name = parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
            if known and optional:
                raise InputError(f"the function for {purpose} has a default for '{name}', which "
                                 "the solver gives; remove the default, or use another name")
            if not optional and not (known and by_name):
                raise InputError(f"the function for {purpose} has the parameter '{parameter}'; "
                                 f"name its parameters from {', '.join(members)}, scalar1...")
            if known:
                self._members[name] = members.get(name, name)

    @property
    def reads_solution(self) -> bool:
        return any(name not in _OF_PLACE | _NORMAL for name in self._members)

    def _argument(self, points: _library.Points, member: str) -> Any:
        if member == "time":
            return points.time
        if not (scalar := _SCALAR.fullmatch(member)):
            return _library.copy_array(getattr(points, member), points.count)
        if int(scalar[1]) > points.scalar_count:
            raise InputError(f"the function for {self._purpose} asks for {member}, but the session "
                             f"has {points.scalar_count} scalars; remove that parameter")
        scalars = _library.copy_array(points.scalars, points.scalar_count, points.count)
        return scalars[int(scalar[1]) - 1]

    def _components(self, returned: Any, wanted: int) -> Any:
        if wanted == 1 and not isinstance(returned, tuple):
            return [returned]
        listed = isinstance(returned, (tuple, list)) or np.ndim(returned) == 2
        if not listed or len(returned) != wanted:
            raise InputError(f"the function for {self._purpose} must return a tuple of {wanted} "
                             "values, each a number or an array like x")
        return returned

    def evaluate(self, points: _library.Points, destination: Any) -> None:
        returned = self._function(**{name: self._argument(points, member)
                                     for name, member in self._members.items()})
        values = np.empty((points.components, points.count))
        for row, component in zip(values, self._components(returned, points.components)):
            given = unmasked(component)
            if given.dtype.kind not in "biuf" or given.shape not in ((), (1,), row.shape):
                what = "None" if component is None else f"{given.dtype} of shape {given.shape}"
                raise InputError(f"the function for {self._purpose} returned {what}; return a real "
                                 f"number, or an array like x, of shape {row.shape}")
            row[:] = given
        if not np.isfinite(values).all():
            k = int(np.flatnonzero(~np.isfinite(values).all(0))[0])
            raise InputError(f"the function for {self._purpose} has no finite value at "
                             f"({points.x[k]:g}, {points.y[k]:g}, {points.z[k]:g}) at time "
                             f"{points.time:g}; guard it there")
        ctypes.memmove(destination, values.ctypes.data, values.nbytes)
