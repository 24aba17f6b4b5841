"""Meshes made of mapped blocks.

An element is a grid of three points each way, indexed [i, j(, k)] along r, s(, t): its corners and
the points half-way between them. A change of frame is then a transposition of that grid. Circles
and spheres belong to the mesh, and curve every side whose corners lie on them.
"""
from __future__ import annotations

import itertools
import random
from dataclasses import dataclass, replace
from typing import Callable, Iterator, Sequence

import numpy as np

Numbers = Sequence[float] | np.ndarray
Mapping = Callable[..., Sequence[np.ndarray]]

# The manual's numbering, from 0: each corner's place in the grid, and the corners of each side.
CORNERS = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4),
         (0, 4), (1, 5), (2, 6), (3, 7)]
FACES = [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (0, 1, 2, 3), (4, 5, 6, 7)]


@dataclass(frozen=True)
class Curve:
    """A row of the curved-side table; element and side count from 0."""

    element: int
    side: int
    letter: str
    numbers: tuple[float, ...]


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray  # [element, i, j(, k), coordinate]
    circles: tuple[float, ...] = ()  # radii about the z axis
    spheres: tuple[float, ...] = ()  # radii about the origin

    @property
    def dim(self) -> int:
        return self.points.shape[-1]

    def __len__(self) -> int:
        return len(self.points)

    def __add__(self, other: Mesh) -> Mesh:
        """Both meshes as one; sides that coincide are joined."""
        return Mesh(np.concatenate([self.points, other.points]),
                    self.circles + other.circles, self.spheres + other.spheres)

    def mapped(self, mapping: Mapping, curved: bool = False) -> Mesh:
        """Moves the corners by mapping(x, y(, z)), and with `curved` the mid-side points too."""
        points = np.stack(np.broadcast_arrays(*mapping(*np.moveaxis(self.points, -1, 0))), axis=-1)
        if not curved:
            for axis in range(1, self.dim + 1):
                layers = np.moveaxis(points, axis, 0)
                layers[1] = (layers[0] + layers[2]) / 2
        return Mesh(points)

    def without(self, unwanted: Callable[..., bool]) -> Mesh:
        """Drops the elements for whose centre unwanted(x, y(, z)) holds."""
        keep = [not unwanted(*centre) for centre in self.corners().mean(axis=1)]
        return replace(self, points=self.points[keep])

    def with_frames(self, choices: Sequence[int]) -> Mesh:
        """Turns each element's (r, s, t) to the chosen one of its 4 or 24 right-handed frames."""
        frames = list(right_handed_frames(self.dim))
        if self.circles:  # the format has circles only in the r-s plane
            frames = [(axes, flips) for axes, flips in frames if axes[2:] in ((), (2,))]
        turned = []
        for grid, choice in zip(self.points, choices, strict=True):
            axes, flips = frames[choice % len(frames)]
            turned.append(np.flip(grid.transpose(*axes, self.dim), flips))
        return replace(self, points=np.array(turned))

    def with_random_frames(self, seed: int) -> Mesh:
        generator = random.Random(seed)
        return self.with_frames([generator.randrange(24) for _ in self.points])

    def shuffled(self, seed: int) -> Mesh:
        """Numbers the elements at random."""
        order = random.Random(seed).sample(range(len(self)), len(self))
        return replace(self, points=self.points[order])

    def corners(self) -> np.ndarray:
        """[element, corner, coordinate], in the manual's order."""
        by_place = np.moveaxis(self.points, 0, -2)
        return np.stack([by_place[at[:self.dim]] for at in CORNERS[:2**self.dim]], axis=1)

    def face_centres(self) -> np.ndarray:
        """[element, face, coordinate]: the mean of each face's corners."""
        return self.corners()[:, EDGES[:4] if self.dim == 2 else FACES].mean(axis=2)

    def matching_faces(self, motion: Numbers | Mapping) -> dict[tuple[int, int], tuple[int, int]]:
        """Maps (element, face) to the other face to which a shift or a mapping takes it."""
        centres = self.face_centres()
        images = (np.stack(motion(*np.moveaxis(centres, -1, 0)), axis=-1) if callable(motion)
                  else centres + motion)
        # An irrational cell keeps round coordinates clear of the borders between cells.
        cell = np.ptp(self.points.reshape(-1, self.dim), axis=0).max() * np.pi * 1e-9
        faces = [(e, f) for e in range(len(self)) for f in range(2 * self.dim)]
        in_cell: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for face in faces:
            in_cell.setdefault(tuple(np.rint(centres[face] / cell)), []).append(face)
        return {face: other for face in faces
                for other in in_cell.get(tuple(np.rint(images[face] / cell)), [])
                if other != face}

    def curves(self) -> Iterator[Curve]:
        for element, corners in enumerate(self.corners()):
            for edge in range(4 if self.dim == 2 else 12):
                yield from self._edge_curve(element, edge, corners[list(EDGES[edge])])
            for face in range(6 if self.spheres else 0):
                if radius := common_radius(corners[list(FACES[face])], self.spheres):
                    yield Curve(element, face, "s", (0, 0, 0, radius))

    def _edge_curve(self, element: int, edge: int, ends: np.ndarray) -> Iterator[Curve]:
        place = np.mean([CORNERS[corner] for corner in EDGES[edge]], axis=0).astype(int)
        middle = self.points[(element, *place[:self.dim])]
        if edge < 8 and (radius := common_radius(ends[:, :2], self.circles)):
            centre_is_left = np.linalg.det(ends[:, :2]) > 0
            yield Curve(element, edge, "C", (radius if centre_is_left else -radius,))
        elif np.linalg.norm(middle - ends.mean(axis=0)) > 1e-10 * np.linalg.norm(ends[1] - ends[0]):
            yield Curve(element, edge, "m", tuple(middle))


def common_radius(points: np.ndarray, radii: Sequence[float]) -> float:
    """The one of `radii` at which all the points lie from the origin, or 0."""
    distances = np.linalg.norm(points, axis=1)
    return next((r for r in radii if np.abs(distances - r).max() < 1e-10 * r), 0)


def right_handed_frames(dim: int) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Each rotation of a square or cube, as an order of its axes and the axes then reversed."""
    for axes in itertools.permutations(range(dim)):
        for signs in itertools.product((1, -1), repeat=dim):
            if np.linalg.det(np.eye(dim)[list(axes)]) * np.prod(signs) > 0:
                yield axes, tuple(axis for axis in range(dim) if signs[axis] < 0)


def turn(angle: float, centre: complex = 0) -> Mapping:
    """Anticlockwise about a line along z."""
    def move(x: np.ndarray, y: np.ndarray, *z: np.ndarray) -> Sequence[np.ndarray]:
        image = centre + (x + 1j * y - centre) * np.exp(1j * angle)
        return image.real, image.imag, *z
    return move


def box(*breaks: Numbers) -> Mesh:
    """A block with these element boundaries in x, y(, z), numbered with x fastest."""
    spans = [[(a, (a + b) / 2, b) for a, b in zip(line[:-1], line[1:])] for line in breaks]
    grids = [np.stack(np.meshgrid(*reversed(cell), indexing="ij"), axis=-1)
             for cell in itertools.product(*reversed(spans))]
    return Mesh(np.array(grids, dtype=float))


def annulus(radii: Numbers, angles: Numbers, *heights: Numbers) -> Mesh:
    """Rings with circular sides, cut at these angles in radians; in 3-D if given breaks in z."""
    mesh = box(radii, angles, *heights).mapped(lambda r, a, *z: (r * np.cos(a), r * np.sin(a), *z))
    return replace(mesh, circles=tuple(radii))


def o_grid(radius: float, half_width: float, across: int, layers: Numbers) -> Mesh:
    """Fills the space between a circle and the square round it.

    Each side of the square has `across` equal elements. The `layers` run from 0 on the circle to
    1 on the square.
    """
    def quarter(turn: complex) -> Mesh:
        def place(layer: np.ndarray, along: np.ndarray) -> Sequence[np.ndarray]:
            on_circle = radius * np.exp(1j * along * np.pi / 4)
            point = turn * ((1 - layer) * on_circle + layer * half_width * (1 + 1j * along))
            return point.real, point.imag
        return box(layers, np.linspace(-1, 1, across + 1)).mapped(place)

    return replace(quarter(1) + quarter(1j) + quarter(-1) + quarter(-1j), circles=(radius,))


def spherical_shell(radii: Numbers, across: int) -> Mesh:
    """Concentric layers of six blocks, each `across` elements square."""
    def block(axis: int, sign: int) -> Mesh:
        def place(a: np.ndarray, b: np.ndarray, r: np.ndarray) -> Sequence[np.ndarray]:
            ray = np.stack([np.tan(a), sign * np.tan(b), np.full_like(a, sign)])
            return list(np.roll(ray * r / np.linalg.norm(ray, axis=0), axis, axis=0))
        angles = np.linspace(-np.pi / 4, np.pi / 4, across + 1)
        return box(angles, angles, radii).mapped(place)

    first, *others = (block(axis, sign) for axis in range(3) for sign in (1, -1))
    return replace(sum(others, first), spheres=tuple(radii))
