"""Meshes to and from meshio, which orders a cell's points as VTK does."""
from __future__ import annotations

from typing import Any, Iterator, Mapping

import numpy as np

from lobatto._errors import InputError, SessionWarning, warn
from lobatto._mesh import Mesh, on_faces, resample
from lobatto._points import real_array

# VTK's number and the dimension of each type.
_TYPES = {"vertex": (1, 0), "line": (3, 1), "line3": (21, 1), "triangle": (5, 2),
          "triangle6": (22, 2), "quad": (9, 2), "quad8": (23, 2), "quad9": (28, 2),
          "tetra": (10, 3), "tetra10": (24, 3), "wedge": (13, 3), "wedge15": (26, 3),
          "wedge18": (32, 3), "hexahedron": (12, 3), "hexahedron20": (25, 3),
          "hexahedron27": (29, 3)}

# By dimension: the linear and the quadratic type, and where each point lies in a grid of three
# points each way, as its digits along r, s and t. The corners come first.
_LAYOUTS = {1: ("line", "line3", "0 2 1"),
            2: ("quad", "quad9", "00 20 22 02 10 21 12 01 11"),
            3: ("hexahedron", "hexahedron27",
                "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 "
                "011 211 101 121 110 112 111")}

# What programs call the array that numbers regions and boundaries.
_TAG_ARRAYS = ("gmsh:physical", "cell_tags", "medit:ref", "ModelFaceID", "CellEntityIds",
               "ModelRegionID", "BoundaryID", "MaterialID")
_GROUPS = "lobatto:groups"  # in the info of a mesh of ours

Block = tuple[int, np.ndarray, "str | None"]  # VTK's type, [cell, point], and the name


def _offsets(dim: int, quadratic: bool) -> list[tuple[int, ...]]:
    """Of a cell's points in an array [..., (t,) s, r]."""
    words = _LAYOUTS[dim][2].split()[:None if quadratic else 2**dim]
    return [tuple(int(digit) for digit in reversed(word)) for word in words]


def _cells(numbers: np.ndarray, dim: int, quadratic: bool) -> np.ndarray:
    return np.stack([np.moveaxis(numbers, 0, -1)[at] for at in _offsets(dim, quadratic)], 1)


def _is_curved(points: np.ndarray, dim: int) -> bool:
    corners = points[(...,) + (slice(None, None, 2),) * dim]
    size = np.ptp(corners.reshape(*corners.shape[:2], -1), 2).max(0)
    bulge = abs(resample(corners, dim, 3) - points).max(0).reshape(len(size), -1).max(1)
    return bool((bulge > 1e-9 * size).any())


def _mean_where_shared(values: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    return np.bincount(numbers.ravel(), values.ravel()) / np.bincount(numbers.ravel())


def _shared_points(points: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    shared = np.zeros((numbers.max() + 1, 3))
    shared[numbers.ravel(), :len(points)] = points.reshape(len(points), -1).T
    return shared


def _renumbered(numbers: np.ndarray) -> np.ndarray:
    return np.unique(numbers, return_inverse=True)[1].reshape(numbers.shape)


def mesh_to_meshio(mesh: Mesh) -> Any:
    import meshio
    dim, points = mesh.dim, resample(mesh.points, mesh.dim, 3)
    quadratic = _is_curved(points, dim)
    # Two neighbours' middles are one point if they lie between the same points of the mesh.
    low, high = (mesh.order - 1) // 2, mesh.order // 2
    numbers = mesh.numbers
    for axis in range(1, dim + 1):
        numbers = np.minimum(*(np.take(numbers, [0, k, -1], axis) for k in (low, high)))
    if not quadratic:  # the middles go unused, so each takes its first corner's place
        take: tuple[Any, ...] = np.ix_(range(len(mesh)), *[[0, 0, 2]] * dim)
        numbers, points = numbers[take], points[(slice(None), *take)]
    numbers = _renumbered(numbers)

    names = {group: name for name, group in mesh.regions.items()}
    groups = list(dict.fromkeys(mesh.groups.tolist()))
    regions = {names.get(group, f"{'solid' if group > 0 else 'group'} {group}"): group
               for group in groups}
    field_data = {name: np.array([tag, dim]) for tag, name in enumerate(regions, 1)}
    tags = [np.select([mesh.groups == group for group in groups], range(1, len(groups) + 1))]
    cells = [(_LAYOUTS[dim][quadratic], _cells(numbers, dim, quadratic))]
    sides = {name + " boundary" * (name in regions): faces
             for name, faces in mesh.boundaries.items()}
    if sides:
        field_data |= {name: np.array([tag, dim - 1])
                       for tag, name in enumerate(sides, len(regions) + 1)}
        tags.append(np.concatenate([np.full(len(faces), field_data[name][0])
                                    for name, faces in sides.items()]))
        on_sides = on_faces(numbers, dim, np.concatenate(list(sides.values())))
        cells.append((_LAYOUTS[dim - 1][quadratic], _cells(on_sides, dim - 1, quadratic)))
    return meshio.Mesh(
        _shared_points(points, numbers), cells, field_data=field_data,
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": [each.copy() for each in tags]},
        info={_GROUPS: regions},
        cell_sets={name: [np.flatnonzero(each == tag) for each in tags]
                   for name, (tag, _) in field_data.items()})


def fields_to_meshio(mesh: Mesh, fields: Mapping[str, np.ndarray]) -> Any:
    import meshio
    numbers, last = _renumbered(mesh.numbers), mesh.order - 1
    corners = [numbers[(slice(None), *(slice(k // 2, k // 2 + last) for k in at))].ravel()
               for at in _offsets(mesh.dim, False)]
    return meshio.Mesh(_shared_points(mesh.points, numbers),
                       [(_LAYOUTS[mesh.dim][0], np.stack(corners, 1))],
                       point_data={name: _mean_where_shared(values, numbers)
                                   for name, values in fields.items()},
                       cell_data={"MaterialID": [np.repeat(mesh.groups, last**mesh.dim)]})


def _tag_names(mesh: Any, array: str, tag: int, dim: int) -> list[str]:
    if array == "cell_tags" and tag in getattr(mesh, "cell_tags", {}):  # MED's families
        return list(mesh.cell_tags[tag])
    named = [name for name, value in mesh.field_data.items()
             if array == "gmsh:physical" and np.ravel(value).tolist() == [tag, dim]]
    return named or ([str(tag)] if tag > 0 else [])


def _groups_of_block(mesh: Any, index: int) -> Iterator[tuple[str, np.ndarray]]:
    """Each name, with the cells of the block that have it."""
    sets = {name: members for name, members in mesh.cell_sets.items()
            if not name.startswith("gmsh:")}
    for name, members in sets.items():
        if index < len(members) and members[index] is not None and len(members[index]):
            yield name, np.asarray(members[index], np.int64)
    array = next((name for name in _TAG_ARRAYS if name in mesh.cell_data), None)
    if array:
        tags = np.ravel(mesh.cell_data[array][index]).astype(np.int64)
        for tag in dict.fromkeys(tags.tolist()):
            for name in _tag_names(mesh, array, tag, _TYPES[mesh.cells[index].type][1]):
                if name not in sets:
                    yield name, np.flatnonzero(tags == tag)


def _warn_of_losses(mesh: Any) -> None:
    if getattr(mesh, "gmsh_periodic", None):
        warn("the mesh's periodic links are not taken; give those boundaries the condition "
             "PERIODIC, or import the .msh file itself", SessionWarning)
    lone = [name for name in mesh.point_sets if name not in mesh.cell_sets]
    if lone:
        warn(f"the point sets {', '.join(lone)} name nothing; make cell sets of the boundary's "
             "faces, or name them with boundary.name", SessionWarning)


def _wedges_in_order(points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """meshio leaves Gmsh's quadratic wedges in Gmsh's order, which only their positions show."""
    if rows.shape[1] < 15 or rows.min() < 0 or rows.max() >= len(points):
        return rows
    reordered = rows[:, [*range(6), 6, 9, 7, 12, 14, 13, 8, 10, 11, *range(15, rows.shape[1])]]

    def miss(cells: np.ndarray) -> float:
        """Of the points that VTK has in the middle of the three upright edges."""
        middles = (points[cells[:, :3]] + points[cells[:, 3:6]]) / 2
        return float(abs(points[cells[:, 12:15]] - middles).sum())

    return min(rows, reordered, key=miss)


def blocks_of_meshio(mesh: Any) -> tuple[np.ndarray, list[Block]]:
    if not all(hasattr(mesh, name) for name in ("points", "cells", "cell_sets")):
        raise TypeError(f"a meshio.Mesh is needed, not {type(mesh).__name__}; for a file, use "
                        "import_")
    given = real_array(mesh.points, "the mesh's points")
    if given.ndim != 2 or given.shape[1] not in (2, 3):
        raise InputError(f"the mesh's points have the shape {given.shape}; give [point, 2 or 3]")
    points = np.zeros((len(given), 3))
    points[:, :given.shape[1]] = given
    blocks: list[Block] = []
    for index, block in enumerate(mesh.cells):
        if block.type not in _TYPES:
            raise InputError(f"cells of the type {block.type} are not supported; use linear or "
                             "quadratic triangles, quadrangles, tetrahedra, wedges or hexahedra")
        if len(block.data) == 0:
            continue
        rows = np.asarray(block.data)
        if rows.ndim != 2 or rows.dtype.kind not in "iu":
            raise InputError(f"the {block.type} cells must be an array of integers [cell, point]")
        if block.type.startswith("wedge"):
            rows = _wedges_in_order(points, rows)
        rows, left = np.ascontiguousarray(rows, np.int64), np.ones(len(rows), bool)
        for name, members in _groups_of_block(mesh, index):
            if members.min() < 0 or members.max() >= len(rows):
                raise InputError(f"the set '{name}' names cells that its block lacks; count the "
                                 "cells of each block from 0")
            blocks.append((_TYPES[block.type][0], np.ascontiguousarray(rows[members]), name))
            left[members] = False
        blocks.append((_TYPES[block.type][0], np.ascontiguousarray(rows[left]), None))
    _warn_of_losses(mesh)
    return points, blocks


def material_groups(mesh: Any) -> dict[str, int]:
    """The group of each region, which tells solids from fluids, if the mesh is one of ours."""
    info = getattr(mesh, "info", None)
    return dict(info.get(_GROUPS, {})) if isinstance(info, dict) else {}
