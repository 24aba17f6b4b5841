"""Finds and loads liblobatto, and declares what lobatto.h does."""
from __future__ import annotations

import ctypes
import functools
import os
from ctypes import (CFUNCTYPE, POINTER, Structure, c_char_p, c_double, c_int, c_int64, c_long,
                    c_size_t, c_void_p)
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from lobatto._errors import Error, InputError

API_MAJOR, API_MINOR = 1, 0
FILE_NAME = f"liblobatto.so.{API_MAJOR}"

OK, FAILED, BAD_INPUT, STOPPED, DOUBTFUL = range(5)
WRITE_FILES = 0
CARRY_ON, STOP = 0, 2

Doubles, Integers, Strings = POINTER(c_double), POINTER(c_int), POINTER(c_char_p)


def _members(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class Points(Structure):
    _fields_ = _members((c_int, "count components"), (c_double, "time"),
                        (Integers, "element group"), (Doubles, "x y z nx ny nz ux uy uz temp"),
                        (c_int, "scalar_count"), (Doubles, "scalars"))


class Layout(Structure):
    _fields_ = _members((c_int, "dim axisymmetric order element_count total_elements"),
                        (c_size_t, "node_count"), (Integers, "elements groups solid"),
                        (c_int, "field_count"), (Strings, "fields"))


class History(Structure):
    _fields_ = _members((c_int, "column_count"), (Strings, "columns"), (c_size_t, "row_count"),
                        (Doubles, "values"))


class Mesh(Structure):
    _fields_ = _members((c_int, "dim order element_count"), (Doubles, "positions"),
                        (POINTER(c_int64), "numbers"), (Integers, "groups"),
                        (c_int, "region_count"), (Strings, "regions"), (Integers, "region_groups"),
                        (c_int, "boundary_count"), (Strings, "boundaries"),
                        (c_int, "face_count"), (Integers, "faces"))


class Cells(Structure):
    _fields_ = _members((c_int, "type points_per_cell"), (c_size_t, "count"), (c_void_p, "points"),
                        (c_char_p, "name"))


class Contents(Structure):
    _fields_ = _members((c_int, "dim axisymmetric order element_count"), (c_double, "time"),
                        (c_long, "step"), (c_char_p, "stem"), (c_int, "dump dump_count"),
                        (Doubles, "times"), (c_int, "column_count"), (Strings, "columns"))


class Measures(Structure):
    _fields_ = _members((c_double, "minimum maximum integral size"))


Values = CFUNCTYPE(c_int, c_void_p, POINTER(Points), Doubles)
Log = CFUNCTYPE(None, c_void_p, c_char_p)
Poll = CFUNCTYPE(c_int, c_void_p)

# The result and the arguments of each function: a pointer, a string, an int, a size_t, a double or
# nothing. A test compares these, and the structures, with the header.
_TYPES = {"p": c_void_p, "s": c_char_p, "i": c_int, "z": c_size_t, "d": c_double, "-": None}
SIGNATURES = dict(word.split(":") for word in """
    version:s api_version:i processor_fault:s
    create:p destroy:-p message:sp use_fortran_communicator:ipi open:ips
    open_text:ipss configure:ipii set_all:ipip evaluate:ipsp on_source:ipsipp on_boundary:ipsssipp
    on_log:-ppp on_poll:-ppp start:ip check:ip step:ip advance:ipd finish:ip solve:ip
    is_finished:ip is_steady:ip time:dp step_count:ip summary:ipp save:ips resume:ips layout:ipp
    read_field:ipsp read_gradient:ipsp write_field:ipsp write_field_file:ips probe:ipzpp
    integrate:ipssp measure:ipsp history:ipp
    builder_create:p builder_destroy:-p builder_message:sp builder_output:sp builder_run:ips
    builder_run_words:ipip builder_describe:ipippp builder_import:ipizpip builder_text:ipp
    builder_take_text:ipss builder_name:sp builder_mesh:ipip
    results_create:p results_destroy:-p results_message:sp results_notes:sp results_open:ipss
    results_capture:ipp results_load:ipi results_set:ips results_contents:ipp results_mesh:ipp
    results_field:ipsp results_boundary:ipsspp results_probe:ipipzpp results_sample:ipszppp
    results_measure:ipsssp results_history:ipip
""".split())


def find() -> str:
    """The library that belongs with this copy of the package, or else the system's."""
    if os.environ.get("LOBATTO_LIBRARY"):
        return os.environ["LOBATTO_LIBRARY"]
    here = Path(__file__).resolve().parent
    in_wheel, in_checkout, in_prefix = here, here / "../../lib", here / "../../../../lib"
    installed = here.parts[-4:-1] == ("share", "lobatto", "python")
    for folder in (in_wheel, in_prefix if installed else in_checkout):
        if (folder / FILE_NAME).is_file():
            return str((folder / FILE_NAME).resolve())
    return FILE_NAME


@functools.lru_cache(maxsize=None)
def load() -> ctypes.CDLL:
    path = find()
    try:
        library = ctypes.CDLL(path)
        found = library.lobatto_api_version()
        if found // 100 != API_MAJOR or found % 100 < API_MINOR:
            raise OSError(f"{path} is of another release")
        for name, signature in SIGNATURES.items():
            function = getattr(library, "lobatto_" + name)
            function.restype, *function.argtypes = [_TYPES[letter] for letter in signature]
    except (OSError, AttributeError) as error:
        raise Error(f"Lobatto's library cannot be loaded ({error}); run make in the checkout, "
                    "install Lobatto, or give the library's path in LOBATTO_LIBRARY") from None
    if fault := library.lobatto_processor_fault():
        raise Error(decode(fault))
    return library


def version() -> str:
    """The release of the library, such as "0.1.0"."""
    return decode(load().lobatto_version())


def encode(text: str | os.PathLike[str]) -> bytes:
    if not isinstance(text, (str, os.PathLike)):
        raise TypeError(f"{text!r} is of type {type(text).__name__}, where text is needed")
    raw = os.fspath(text).encode("utf-8", "surrogateescape")
    if b"\0" in raw:
        raise InputError(f"{text!r} has a NUL character in it; leave that out")
    return raw


def encode_optional(text: str | os.PathLike[str] | None) -> bytes | None:
    return None if text is None else encode(text)


def encode_all(texts: Sequence[str]) -> ctypes.Array[c_char_p]:
    return (c_char_p * len(texts))(*map(encode, texts))


def decode(raw: bytes | None) -> str:
    return (raw or b"").decode("utf-8", "surrogateescape")


def decode_all(strings: Any, count: int) -> tuple[str, ...]:
    return tuple(decode(strings[k]) for k in range(count))


def copy_array(pointer: Any, *shape: int) -> np.ndarray:
    """An array of our own, so that it outlasts the library's."""
    array = np.empty(shape, np.dtype(pointer._type_))
    if array.size:
        ctypes.memmove(array.ctypes.data, pointer, array.nbytes)
    return array


def copy_history(history: History) -> dict[str, np.ndarray]:
    rows = copy_array(history.values, history.row_count, history.column_count)
    return dict(zip(decode_all(history.columns, history.column_count), rows.T.copy()))
