"""The fields of one moment of a run, with its history and its verdict."""
from __future__ import annotations

import ctypes
import functools
import operator
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterator

import numpy as np
from numpy.typing import ArrayLike

from lobatto import _library
from lobatto._errors import Error, InputError, note
from lobatto._handle import Handle, borrow
from lobatto._library import encode, encode_optional
from lobatto._mesh import Mesh, copy_mesh
from lobatto._points import Outside, as_points, probe_table
from lobatto._verdict import Verdict, read_verdict, warn_of_doubts
from lobatto._words import assignments

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ZERO_IN_SOLIDS = "fluid + abs(pressure)"


class Result:
    """What solve(), open() and Simulation.state() return. It is held in memory, and stays as it is
    whatever becomes of the simulation or the files.

    A `quantity` is anything that post can plot: a field such as "ux" or "temperature", something
    derived such as "vorticity", "shear" or "heatflux", or a formula such as "ux*ddx(temp)".
    """

    dim: int
    axisymmetric: bool
    time: float
    step: int
    columns: tuple[str, ...]  # what probe() gives unless asked for others
    times: np.ndarray  # of all the run's dumps
    verdict: Verdict

    def __init__(self) -> None:
        self._handle = Handle("lobatto_results_", "result")
        self._source: tuple[str, str | None, list[str]] | None = None
        self._history: dict[str, np.ndarray] | Error = {}
        self._stamp = 0
        self.verdict = Verdict()

    def _call(self, function: str, *arguments: Any) -> None:
        with self._handle.lock:
            self._handle.call(function, *arguments)
            notes = _library.decode(self._handle.ask("notes"))
        for line in notes.splitlines():
            note(line)

    def _describe(self) -> None:
        contents = borrow(self._call, _library.Contents, "contents")
        self.dim, self.axisymmetric = contents.dim, bool(contents.axisymmetric)
        self.time, self.step = contents.time, contents.step
        self.columns = _library.decode_all(contents.columns, contents.column_count)
        self.times = _library.copy_array(contents.times, contents.dump_count)
        self._stem, self._dump = _library.decode(contents.stem), contents.dump
        self._shape = (contents.element_count,) + (contents.order,) * contents.dim

    def __repr__(self) -> str:
        return (f"<lobatto.Result: {Path(self._stem).name} at time {self.time:g}, "
                f"{self.verdict.status}; {', '.join(self.columns[self.dim:])}>")

    def __reduce__(self) -> Any:
        raise TypeError("a lobatto.Result cannot be pickled or copied; send the numbers or arrays "
                        "that you need from it, or its verdict")

    # Values ---------------------------------------------------------------------------------------

    def probe(self, points: ArrayLike, *quantities: str,
              outside: Outside = "raise") -> dict[str, Any]:
        """Evaluates the spectral interpolant at points[..., dim].

        Returns the columns of `post --probe` by name; or, if quantities are given, the coordinates
        and those. With outside="nan", a point outside the mesh gets NaN and is no error.
        """
        array = as_points(points, self.dim)
        names = ["element", *(quantities or self.columns[self.dim:])]
        values = np.empty((len(names), array.size // self.dim))
        self._call("probe", len(names), _library.encode_all(names), values.shape[1],
                   array.ctypes.data, values.ctypes.data)
        return probe_table(array, dict(zip(names[1:], values[1:])), ~np.isnan(values[0]), outside)

    def line(self, start: ArrayLike, end: ArrayLike, *quantities: str,
             count: int = 201) -> dict[str, np.ndarray]:
        """Probes along a line, and adds the "distance" from its start. A gap in the mesh is NaN."""
        ends = [as_points(point, self.dim).reshape(self.dim) for point in (start, end)]
        points = np.linspace(ends[0], ends[1], count)
        if np.isnan(self.probe(points, "element", outside="nan")["element"]).all():
            raise InputError("the line lies outside the mesh; choose one that crosses it")
        return {"distance": np.linalg.norm(points - ends[0], axis=1),
                **self.probe(points, *quantities, outside="nan")}

    def __getitem__(self, quantity: str) -> np.ndarray:
        """Its values at the solver's points: [element, s, r], or [element, t, s, r] in 3-D."""
        values = np.empty(self._shape)
        self._call("field", encode(quantity), values.ctypes.data)
        return values

    __iter__ = None  # else Python would try result[0], result[1]...

    def boundary(self, name: str | None, *quantities: str) -> dict[str, np.ndarray]:
        """As probe(), at the solver's points on a named boundary, or with None on all walls.

        Each array is [side, a], or [side, b, a] in 3-D.
        """
        count, values = ctypes.c_size_t(), _library.Doubles()
        table = {}
        with self._handle.lock:
            for quantity in (*self.columns[:self.dim], *(quantities or self.columns[self.dim:])):
                self._call("boundary", encode(quantity), encode_optional(name), ctypes.byref(count),
                           ctypes.byref(values))
                table[quantity] = _library.copy_array(values, count.value, *self._shape[2:])
        return table

    def _sample(self, quantity: str, elements: np.ndarray, r: np.ndarray) -> np.ndarray:
        """At the reference coordinates r[point, dim] of elements[point]."""
        elements, r = np.ascontiguousarray(elements, np.intc), np.ascontiguousarray(r, float)
        values = np.empty(len(elements))
        self._call("sample", encode(quantity), len(values), elements.ctypes.data, r.ctypes.data,
                   values.ctypes.data)
        return values

    def _measure(self, quantity: str, boundary: str | None,
                 region: str | int | None) -> _library.Measures:
        measures = _library.Measures()
        self._call("measure", encode(quantity), encode_optional(boundary),
                   None if region is None else encode(str(region)), ctypes.byref(measures))
        return measures

    def integrate(self, quantity: str, boundary: str | None = None, *,
                  region: str | int | None = None) -> float:
        """Over the whole mesh, a named boundary or object, or a region. About an axis the integral
        goes all the way round. A quantity that exists only on boundaries is taken over all walls
        unless one is named."""
        return float(self._measure(quantity, boundary, region).integral)

    def mean(self, quantity: str, boundary: str | None = None, *,
             region: str | int | None = None) -> float:
        """The integral, over the length, area or volume."""
        measures = self._measure(quantity, boundary, region)
        if measures.size == 0:
            raise InputError(f"'{boundary}' lies on the axis and has no area; use line() there")
        return float(measures.integral / measures.size)

    def minimum(self, quantity: str, boundary: str | None = None, *,
                region: str | int | None = None) -> float:
        """The least value at the solver's points."""
        return float(self._measure(quantity, boundary, region).minimum)

    def maximum(self, quantity: str, boundary: str | None = None, *,
                region: str | int | None = None) -> float:
        """The greatest value at the solver's points."""
        return float(self._measure(quantity, boundary, region).maximum)

    # The run --------------------------------------------------------------------------------------

    @property
    def history(self) -> dict[str, np.ndarray]:
        """The columns of NAME.his by name, such as "time", "wake.ux" and "cylinder.fx"."""
        if isinstance(self._history, Error):
            raise self._history
        return self._history

    def _read_history(self) -> None:
        """Now, since a later run replaces the file. A damaged one need not keep the fields shut."""
        try:
            first, second = (
                _library.copy_history(borrow(self._call, _library.History, "history", table))
                for table in range(2))
        except Error as error:
            self._history = error.with_traceback(None)
            return
        if first and second and not np.array_equal(first["time"], second["time"]):
            first["probes.time"] = first.pop("time")
        self._history = second | first

    def dump(self, index: int) -> Result:
        """The same run at times[index]. Indices count from 0, or back from the end."""
        if not -len(self.times) <= operator.index(index) < len(self.times):
            raise IndexError(f"the run has {len(self.times)} dumps, so none has the index {index}")
        index %= len(self.times)
        if self._source is None or index == self._dump:
            return self
        other = _open_files(*self._source)
        if other._stamp != self._stamp or not np.array_equal(other.times, self.times, True):
            raise InputError(f"{self._stem}: has been solved again since this result was made; "
                             "open it again, or give each run a name of its own")
        other._call("load", index)
        other._describe()
        other.verdict, other._history = self.verdict, self._history
        return other

    def dumps(self) -> Iterator[Result]:
        """Each dump in turn."""
        return map(self.dump, range(len(self.times)))

    @functools.cached_property
    def mesh(self) -> Mesh:
        with self._handle.lock:
            return copy_mesh(borrow(self._call, _library.Mesh, "mesh"))

    def to_meshio(self, *quantities: str) -> Any:
        """A meshio.Mesh of linear cells between the solver's points, with the stored fields or the
        given quantities as point data. Where elements share a point, it takes their mean."""
        from lobatto._exchange import fields_to_meshio
        return fields_to_meshio(self.mesh, {name: self[name]
                                            for name in quantities or self.columns[self.dim:]})

    # Plots ----------------------------------------------------------------------------------------

    def _usual_quantity(self) -> str:
        names = self.columns[self.dim:]
        return "temperature" if "temperature" in names else "speed" if "ux" in names else names[0]

    def _uses_pressure(self, quantity: str) -> bool:
        """Solids hold 0 in its place, which would take over the scale of a plot."""
        return "pressure" in self.columns and bool(re.search(r"(?i)\b(p|pressure)\b", quantity))

    def plot(self, quantity: str | None = None, *, x: float | None = None, y: float | None = None,
             z: float | None = None, contours: int | ArrayLike | None = None, mesh: bool = False,
             colorbar: bool | str = True, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws a quantity in colour. In 3-D, one of x, y and z places the slice; with none it is
        the middle in z. `contours` is a number of lines, or their levels. `colorbar` may be the
        bar's label. `style` goes to Matplotlib's tripcolor: cmap, vmin, vmax and so on."""
        from lobatto._plots import draw_field
        from lobatto._triangles import triangulate
        quantity = quantity or self._usual_quantity()
        triangles = triangulate(self.mesh, {"x": x, "y": y, "z": z})
        values = self._sample(quantity, triangles.elements, triangles.r)
        if np.isnan(values).all():
            self[quantity]  # refuses one that exists only on boundaries
            raise InputError(f"{quantity} has no finite value there; check the formula")
        if self._uses_pressure(quantity):
            values[self._sample(_ZERO_IN_SOLIDS, triangles.elements, triangles.r) == 0] = np.nan
            if np.isnan(values).all():
                raise InputError(f"the plane {triangles.place} lies in a solid, which has no "
                                 "pressure; place the slice in the fluid with x=, y= or z=")
        label = quantity if colorbar is True else colorbar or ""
        return draw_field(triangles, values, label, self.time, contours, mesh, ax, style)

    def plot_line(self, start: ArrayLike, end: ArrayLike, *quantities: str,
                  ax: Axes | None = None, **style: Any) -> Axes:
        """Draws profiles: against the coordinate if only one changes, else against the distance."""
        from lobatto._plots import draw_curves
        quantities = quantities or (self._usual_quantity(),)
        table = self.line(start, end, *quantities, count=801)
        for name in filter(self._uses_pressure, quantities):
            solid = self.line(start, end, _ZERO_IN_SOLIDS, count=801)[_ZERO_IN_SOLIDS] == 0
            table[name][solid] = np.nan
        changing = [axis for axis in "xyz"[:self.dim] if table[axis][0] != table[axis][-1]]
        return draw_curves(table, changing[0] if len(changing) == 1 else "distance", quantities,
                           ax, style)

    def plot_boundary(self, name: str | None, quantity: str, *, along: str | None = None,
                      ax: Axes | None = None, **style: Any) -> Axes:
        """Draws a quantity on a boundary. In 2-D it is a curve against the quantity `along`, or the
        coordinate in which the boundary is longest. In 3-D it colours the surface."""
        from lobatto._plots import draw_boundary
        return draw_boundary(self.boundary(name, quantity, *filter(None, [along])), self.dim,
                             quantity, along, ax, style)

    def plot_history(self, *columns: str, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws columns of the history against time; all of them unless some are named."""
        from lobatto._plots import draw_history
        return draw_history(self.history, columns, ax, style)

    def _repr_png_(self) -> bytes | None:
        from lobatto._notebook import picture
        return picture(self.plot)


def _open_files(name: str, mesh: str | None, settings: list[str]) -> Result:
    result = Result()
    result._source = (name, mesh, settings)
    result._call("open", encode(name), encode_optional(mesh))
    for setting in settings:
        result._call("set", encode(setting))
    result._describe()
    record = Path(result._stem + ".used")
    result._stamp = record.stat().st_mtime_ns if record.exists() else 0
    return result


def stored_result(name: str, verdict: Verdict) -> Result:
    result = _open_files(name, None, [])
    result.verdict = verdict
    result._read_history()
    return result


def captured_result(simulation: int, verdict: Verdict, history: dict[str, np.ndarray]) -> Result:
    result = Result()
    result._call("capture", simulation)
    result._describe()
    result.verdict, result._history = verdict, history
    return result


def open(name: str | os.PathLike[str], /, *, mesh: str | os.PathLike[str] | None = None,
         **settings: Any) -> Result:
    """Reads the last dump of the session NAME, or a field file, as `post NAME` does.

    `mesh` and `settings` are post's --mesh and --set, for files that come with no session. If the
    run was doubtful or did not reach its end, this raises a DoubtfulWarning.
    """
    result = _open_files(os.path.abspath(name), None if mesh is None else os.path.abspath(mesh),
                         assignments(settings))
    result.verdict = read_verdict(Path(result._stem + ".json"))
    result._read_history()
    warn_of_doubts(result.verdict)
    return result
