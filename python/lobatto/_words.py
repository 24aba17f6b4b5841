"""Python's values as the words of commands and settings."""
from __future__ import annotations

import math
import numbers
import os
from typing import Any, Iterable, Mapping

import numpy as np

from lobatto._errors import InputError


def word(value: Any, switch: tuple[str, str] = ("off", "on"), separators: str = ",:") -> str:
    """A list is joined by commas, and a list within it by colons: [0, (1, 4)] gives 0,1:4."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (bool, np.bool_)):
        return switch[bool(value)]
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        if not math.isfinite(value):
            raise InputError(f"{value} is not a finite number; check what computed it")
        return repr(float(value))
    if callable(value):
        raise TypeError("a session cannot hold a Python function; give a number or a formula here, "
                        "and the function to Simulation.on_boundary or Simulation.on_source")
    if isinstance(value, Iterable) and not isinstance(value, (bytes, Mapping)) and separators:
        return separators[0].join(word(item, switch, separators[1:]) for item in value)
    raise TypeError(f"{value!r} cannot be part of a command; give text, a number, True or False, "
                    "or a list of those")


def assignments(settings: Mapping[str, Any]) -> list[str]:
    """Each as KEY=VALUE."""
    return [f"{key}={word(value, ('F', 'T'))}" for key, value in settings.items()]


def at(*point: Any) -> str:
    """Chooses the element, side or corner nearest to a point: at(0.5, 1) is pre's @0.5,1."""
    return "@" + word(point[0] if len(point) == 1 else point)
