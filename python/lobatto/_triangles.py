"""Covers a 2-D mesh, or a plane through a 3-D one, with triangles that follow curved elements."""
from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Mapping

import numpy as np

from lobatto._errors import InputError
from lobatto._mesh import Mesh, on_faces, resample

_CORNERS_WANTED = 40000  # about as many as a figure can show


@dataclass
class Triangles:
    elements: np.ndarray  # [corner]
    r: np.ndarray  # [corner, dim], the reference coordinates there
    xy: np.ndarray  # [corner, 2], in the picture's plane
    triangles: np.ndarray  # [triangle, 3] corners
    sides: np.ndarray  # [line, point, 2], of all elements
    outline: np.ndarray  # the same, of the boundaries
    axes: str  # such as "xz"
    place: str = ""  # such as "y = 0.5"


def _side_count(order: int, elements: int, most: int) -> int:
    return int(np.clip(np.sqrt(_CORNERS_WANTED / elements), min(order, 4), most))


def _outer_faces(mesh: Mesh) -> np.ndarray:
    return np.concatenate([mesh.unnamed, *mesh.boundaries.values()])


def _reference_grid(dim: int, count: int) -> np.ndarray:
    """[point, dim], with r fastest."""
    return np.linspace(-1, 1, count)[np.indices((count,) * dim).reshape(dim, -1)[::-1].T]


def element_sides(points: np.ndarray) -> np.ndarray:
    """From 2-D points[axis, element, s, r] to [line, point, 2]."""
    lines = np.concatenate([points[..., 0], points[..., -1], points[..., 0, :], points[..., -1, :]],
                           1)
    return np.moveaxis(lines, 0, -1)


def _cover(mesh: Mesh) -> Triangles:
    count, n = len(mesh), _side_count(mesh.order, len(mesh), 8 * mesh.order)
    points = resample(mesh.points, 2, n)
    first = np.arange(count * n * n).reshape(count, n, n)[:, :-1, :-1].reshape(-1, 1, 1)
    return Triangles(elements=np.repeat(np.arange(count), n * n),
                     r=np.tile(_reference_grid(2, n), (count, 1)), xy=points.reshape(2, -1).T,
                     triangles=(first + np.array([[0, 1, n + 1], [0, n + 1, n]])).reshape(-1, 3),
                     sides=element_sides(points),
                     outline=np.moveaxis(on_faces(points, 2, _outer_faces(mesh)), 0, -1), axes="xy")


def _cut_edges(height: np.ndarray, n: int) -> np.ndarray:
    """Marching tetrahedra on height[element, t, s, r]. Returns [triangle, corner, 2]: the indices
    of the two points, below and above 0, between which each corner lies."""
    above = height > 0
    share = sum(above[:, k:n - 1 + k, j:n - 1 + j, i:n - 1 + i].astype(np.int8)
                for k, j, i in itertools.product((0, 1), repeat=3))
    cubes = np.ravel_multi_index(np.nonzero((share > 0) & (share < 8)), height.shape)
    # Each tetrahedron is a path from a cube's first corner to its last, so neighbours' faces agree.
    paths = np.array([np.cumsum([0, *steps]) for steps in itertools.permutations((1, n, n * n))])
    corners = (cubes[:, None, None] + paths).reshape(-1, 4)
    corners = np.take_along_axis(corners, np.argsort(above.ravel()[corners], 1, "stable"), 1)
    below = 4 - above.ravel()[corners].sum(1)
    patterns = [(1, [[0, 1], [0, 2], [0, 3]]), (3, [[0, 3], [1, 3], [2, 3]]),
                (2, [[0, 2], [0, 3], [1, 3]]), (2, [[0, 2], [1, 3], [1, 2]])]
    return np.concatenate([corners[below == count][:, edges] for count, edges in patterns])


def _slice(mesh: Mesh, axis: int, position: float) -> Triangles:
    along = mesh.points[axis].reshape(len(mesh), -1)
    low, high = along.min(), along.max()
    nudge = 3e-7 * (high - low)  # the plane may lie along elements' faces
    if not low - 3 * nudge <= position <= high + 3 * nudge:
        raise InputError(f"the plane {'xyz'[axis]} = {position:g} misses the mesh; choose one from "
                         f"{low:g} to {high:g}")
    level = np.clip(position + nudge, low + nudge, high - nudge)
    margin = 0.05 * np.ptp(along, 1)  # a curved side may bulge between its points
    near = np.flatnonzero((along.min(1) - margin <= level) & (level <= along.max(1) + margin))
    n = _side_count(mesh.order, 4 * max(len(near), 1), 3 * mesh.order)
    points = resample(mesh.points[:, near], 3, n)
    height = points[axis] - level
    cut = _cut_edges(height, n)
    if len(cut) == 0:
        raise InputError(f"the plane {'xyz'[axis]} = {position:g} meets no element; choose another")
    keys, triangles = np.unique(cut[..., 0] * height.size + cut[..., 1], return_inverse=True)
    first, second = np.divmod(keys, height.size)
    share = (height.flat[first] / (height.flat[first] - height.flat[second]))[:, None]
    kept = [k for k in range(3) if k != axis]
    flat, grid = points[kept].reshape(2, -1).T, _reference_grid(3, n)
    xy = flat[first] + share * (flat[second] - flat[first])
    r = grid[first % n**3] + share * (grid[second % n**3] - grid[first % n**3])
    elements, triangles = near[first // n**3], triangles.reshape(-1, 3)

    edges = triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    on_side = np.stack([r == -1, r == 1], -1).reshape(-1, 6)[edges].all(1)
    outer = np.zeros((len(mesh), 6), bool)
    outer[tuple(_outer_faces(mesh).T)] = True
    return Triangles(elements, r, xy, triangles, sides=xy[edges[on_side.any(1)]],
                     outline=xy[edges[(on_side & outer[elements[edges[:, 0]]]).any(1)]],
                     axes="xyz".replace("xyz"[axis], ""), place=f"{'xyz'[axis]} = {position:g}")


def triangulate(mesh: Mesh, plane: Mapping[str, float | None]) -> Triangles:
    """`plane` has a position for at most one of x, y and z."""
    given = [(axis, position) for axis, position in plane.items() if position is not None]
    if given and mesh.dim == 2:
        raise InputError(f"the mesh is 2-D, so {given[0][0]}= places no slice; for a profile, use "
                         "plot_line")
    if len(given) > 1:
        raise InputError("a slice has one of x=, y= and z=; draw each in a plot of its own")
    if mesh.dim == 2:
        return _cover(mesh)
    middle = float(mesh.points[2].min() + mesh.points[2].max()) / 2
    axis, position = given[0] if given else ("z", round(middle, 12))
    return _slice(mesh, "xyz".index(axis), position)
