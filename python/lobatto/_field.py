"""The array that run[NAME] gives."""
from __future__ import annotations

from typing import Any, Callable

import numpy as np


def _anew_if_read_only(name: str) -> Callable[[np.ndarray, Any], Any]:
    def operator(self: np.ndarray, other: Any) -> Any:
        in_place = getattr(np.ndarray, name)
        return in_place(self if self.flags.writeable else np.array(self), other)
    return operator


class Field(np.ndarray):
    """A read-only copy of a field, since a change in it would not reach the solver. `+=` and its
    like give a new array, so that `run[NAME] += 1` does reach it."""

    __iadd__ = _anew_if_read_only("__iadd__")  # type: ignore
    __isub__ = _anew_if_read_only("__isub__")  # type: ignore
    __imul__ = _anew_if_read_only("__imul__")  # type: ignore
    __itruediv__ = _anew_if_read_only("__itruediv__")  # type: ignore

    def __array_wrap__(self, array: Any, *_: Any) -> Any:  # type: ignore
        """What is computed from it is an ordinary array or number."""
        return np.asarray(array)[()]
