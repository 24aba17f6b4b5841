"""Exceptions, warnings and notes."""
from __future__ import annotations

import logging
import sys
import warnings
from types import FrameType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lobatto._verdict import Verdict


class Error(Exception):
    """The base of Lobatto's exceptions. The message is the one that the commands print."""


class InputError(Error, ValueError):
    """A fault in a file, a command or an argument: what ends a command with status 2."""


class RunError(Error, RuntimeError):
    """The input was sound, but the work failed: what ends a command with status 1.

    `verdict` tells how far a run got, if it had begun.
    """

    verdict: Verdict | None = None


class DoubtfulWarning(UserWarning):
    """There is a result, but it may be wrong. The message names the place and the remedy."""


class SessionWarning(UserWarning):
    """A warning of pre's, about a session that is being built."""


for _class in (Error, InputError, RunError, DoubtfulWarning, SessionWarning):
    _class.__module__ = "lobatto"  # in tracebacks


def warn(message: str, category: type[Warning]) -> None:
    """Warns at the line of the caller's program, however deep in the package we are."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("lobatto._"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, level)


def note(text: str) -> None:
    """A note casts no doubt. It goes to standard error, unless logging is set up otherwise."""
    logging.getLogger("lobatto").warning("%s", text)
