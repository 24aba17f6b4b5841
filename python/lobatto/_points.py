"""The points of a probe, and the table that comes back."""
from __future__ import annotations

from typing import Any, Literal, Mapping

import numpy as np
from numpy.typing import ArrayLike

from lobatto._errors import InputError

Outside = Literal["raise", "nan"]


def unmasked(values: ArrayLike) -> np.ndarray:
    """What lies under a masked array's mask is no value, and becomes NaN."""
    if hasattr(values, "mask") and np.ma.is_masked(values):
        return np.where(np.ma.getmaskarray(values), np.nan, np.ma.getdata(values))
    return np.asarray(values)


def real_array(values: ArrayLike, what: str) -> np.ndarray:
    try:
        array = unmasked(values)
        if array.dtype.kind in "biufO":
            return np.array(array, float, order="C")
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must be an array of real numbers")


def as_points(points: ArrayLike, dim: int) -> np.ndarray:
    """[..., dim]. In 2-D, a third coordinate that is 0 may be there."""
    array = real_array(points, "the points")
    if array.shape == (0,):
        return array.reshape(0, dim)
    if dim == 2 and array.shape[-1:] == (3,) and not array[..., 2].any():
        return np.ascontiguousarray(array[..., :2])
    if array.shape[-1:] != (dim,):
        raise InputError(f"the points have the shape {array.shape}, but the mesh is {dim}-D; give "
                         f"a list of points such as [{(0.5,) * dim}]")
    return array


def probe_table(points: np.ndarray, values: Mapping[str, np.ndarray], found: np.ndarray,
                outside: Outside) -> dict[str, Any]:
    """The coordinates, and then the values, each shaped as the points are."""
    if outside not in ("raise", "nan"):
        raise InputError(f"outside={outside!r} means nothing; write 'raise' or 'nan'")
    if outside == "raise" and not found.all():
        first = ", ".join(f"{x:g}" for x in points.reshape(-1, points.shape[-1])[~found][0])
        raise InputError(f"the point ({first}) is outside the mesh; choose one in it, or pass "
                         "outside='nan'")
    table = {axis: points[..., k].copy() for k, axis in enumerate("xyz"[:points.shape[-1]])}
    table |= {name: column for name, column in values.items() if name not in table}
    return {name: column.reshape(points.shape[:-1])[()] for name, column in table.items()}
