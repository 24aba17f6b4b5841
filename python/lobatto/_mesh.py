"""A mesh and its names, as arrays."""
from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial import legendre

from lobatto import _library

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@functools.lru_cache(maxsize=None)
def _gll_vandermonde(order: int) -> np.ndarray:
    inner = legendre.Legendre.basis(order - 1).deriv().roots()
    return legendre.legvander(np.concatenate([[-1], inner, [1]]), order - 1)


def resample(values: np.ndarray, dim: int, count: int) -> np.ndarray:
    """From the GLL points along the last `dim` axes to `count` even ones, exactly."""
    order = values.shape[-1]
    matrix = legendre.legvander(np.linspace(-1, 1, count), order - 1) @ np.linalg.inv(
        _gll_vandermonde(order))
    for _ in range(dim):
        values = np.moveaxis(values @ matrix.T, -1, -dim)
    return values


def on_faces(values: np.ndarray, dim: int, faces: np.ndarray) -> np.ndarray:
    """From values[..., element, (t,) s, r] to [..., face, (b,) a], for faces[face, 2]."""
    sides = [np.take(values, -(side % 2), -1 - side // 2) for side in range(2 * dim)]
    return np.stack(sides, -dim)[(..., faces[:, 0], faces[:, 1]) + (slice(None),) * (dim - 1)]


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """Quadrangles or hexahedra, each with a grid of Gauss-Lobatto-Legendre points.

    points      [axis, element, s, r] or [axis, element, t, s, r]
    numbers     [element, ...], the same where elements share a point
    groups      [element], the material group
    regions     the group of each name
    boundaries  for each name, [face, 2]: an element's index and its side. Sides 0 to 5 are the
                ends of r, then of s, then of t
    unnamed     the other sides on the outside, likewise
    """

    points: np.ndarray
    numbers: np.ndarray
    groups: np.ndarray
    regions: dict[str, int]
    boundaries: dict[str, np.ndarray]
    unnamed: np.ndarray

    @property
    def dim(self) -> int:
        return len(self.points)

    @property
    def order(self) -> int:
        """The number of points along an element's edge."""
        return self.points.shape[-1]

    def __len__(self) -> int:
        return len(self.groups)

    def __repr__(self) -> str:
        return (f"<lobatto.Mesh: {len(self)} elements in {self.dim}-D; boundaries "
                f"{list(self.boundaries)}; regions {list(self.regions)}>")

    def to_meshio(self) -> Any:
        """A meshio.Mesh with the names as cell sets and as Gmsh's physical groups.

        If any side is curved the cells are quadratic, so an arc becomes the parabola through its
        ends and its middle.
        """
        from lobatto._exchange import mesh_to_meshio
        return mesh_to_meshio(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the elements, with a colour for each boundary and region."""
        from lobatto._plots import draw_mesh
        return draw_mesh(self, ax)

    def _repr_png_(self) -> bytes | None:
        from lobatto._notebook import picture
        return picture(self.plot, self.dim == 3)


def copy_mesh(mesh: _library.Mesh) -> Mesh:
    grid = (mesh.order,) * mesh.dim
    positions = _library.copy_array(mesh.positions, mesh.element_count, mesh.dim, *grid)
    faces = _library.copy_array(mesh.faces, mesh.face_count, 3)
    names = _library.decode_all(mesh.boundaries, mesh.boundary_count)
    return Mesh(points=positions.swapaxes(0, 1),
                numbers=_library.copy_array(mesh.numbers, mesh.element_count, *grid),
                groups=_library.copy_array(mesh.groups, mesh.element_count),
                regions=dict(zip(_library.decode_all(mesh.regions, mesh.region_count),
                                 mesh.region_groups[:mesh.region_count])),
                boundaries={name: faces[faces[:, 2] == k, :2] for k, name in enumerate(names)},
                unnamed=faces[faces[:, 2] < 0, :2])
