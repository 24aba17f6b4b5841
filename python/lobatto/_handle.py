"""An object of the C library: its lifetime, its errors, and who may use it."""
from __future__ import annotations

import ctypes
import os
import threading
import weakref
from typing import Any, Callable

from lobatto import _library
from lobatto._errors import Error, InputError, RunError
from lobatto._verdict import Verdict

_process = os.getpid()  # kept, since asking at every call would show in the time of a step


def _note_fork() -> None:
    global _process
    _process = os.getpid()


os.register_at_fork(after_in_child=_note_fork)


def _destroy(function: Callable[[int], None], pointer: int, owner: int,
             may_destroy: Callable[[], bool]) -> None:
    # A forked child must leave its parent's files and locks alone.
    if _process == owner and may_destroy():
        function(pointer)


def error_of(status: int, message: str, verdict: Verdict | None = None) -> Error:
    if status == _library.BAD_INPUT:
        return InputError(message)
    error = RunError(message)
    error.verdict = verdict
    return error


class Handle:
    """`prefix` begins the names of the object's functions, and `noun` names it in messages."""

    def __init__(self, prefix: str, noun: str, may_destroy: Callable[[], bool] = lambda: True):
        self._library, self._prefix, self._noun = _library.load(), prefix, noun
        self._pointer = getattr(self._library, prefix + "create")()
        if not self._pointer:
            raise MemoryError
        self._lock = threading.RLock()
        self._process = self._last_process = _process
        destroy = getattr(self._library, prefix + "destroy")
        self._finalizer = weakref.finalize(self, _destroy, destroy, self._pointer, self._process,
                                           may_destroy)

    @property
    def is_inherited(self) -> bool:
        return _process != self._process

    @property
    def lock(self) -> threading.RLock:
        """Keeps other threads out, also while what a call returned is being copied."""
        if _process != self._last_process:
            if not self._lock.acquire(blocking=False):
                raise InputError(f"this {self._noun} was at work when the process was forked; "
                                 "make a new one in the child")
            self._lock.release()
            self._last_process = _process
        return self._lock

    @property
    def pointer(self) -> int:
        if not self._finalizer.alive:
            raise InputError(f"this {self._noun} has been closed; make a new one")
        return self._pointer

    def ask(self, name: str, *arguments: Any) -> Any:
        """Calls a function of the object, and returns what it does."""
        with self.lock:
            return getattr(self._library, self._prefix + name)(self.pointer, *arguments)

    @property
    def message(self) -> str:
        return _library.decode(self.ask("message"))

    def call(self, name: str, *arguments: Any) -> None:
        """Calls a function that returns a status, and raises unless that is good."""
        with self.lock:
            status = self.ask(name, *arguments)
            if status != _library.OK:
                raise error_of(status, self.message)

    def close(self) -> None:
        with self.lock:
            self._finalizer()


def borrow(call: Callable[..., Any], structure: type[ctypes.Structure], name: str,
           *arguments: Any) -> Any:
    """The structure that a function lends through its last argument."""
    pointer = ctypes.POINTER(structure)()
    call(name, *arguments, ctypes.byref(pointer))
    return pointer.contents
