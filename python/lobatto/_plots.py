"""Drawing with Matplotlib. Each function returns its axes, a new figure's unless given."""
from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import ScalarFormatter
from matplotlib.tri import Triangulation
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from lobatto._errors import InputError
from lobatto._mesh import Mesh, on_faces, resample
from lobatto._triangles import Triangles, element_sides

_REGION_COLOURS = ("#eef3f8", "#e8d9c0", "#d5e8d0", "#e6d5ea", "#f5efc0", "#d0e6e8", "#f2d3d0")
_THINNEST = 20  # a domain that is more slender than this is stretched, or nothing would show


def _axes(ax: Any, in_space: bool = False, size: tuple[float, float] | None = None) -> Any:
    if ax is None:
        import matplotlib.pyplot as plt
        figure = plt.figure(figsize=size, constrained_layout=True)
        return figure.add_subplot(projection="3d" if in_space else None)
    if (ax.name == "3d") != in_space:
        raise InputError(f"this plot needs axes {'with' if in_space else 'without'} "
                         "projection='3d'; give such axes, or none")
    return ax


def _shorten_ticks(ax: Any) -> None:
    """Millimetres in metres have so many digits that their labels would run into each other."""
    if isinstance(ax.xaxis.get_major_formatter(), ScalarFormatter):
        ax.ticklabel_format(axis="x", scilimits=(-2, 6), useMathText=True)


def _plain(text: str) -> str:
    """A name is no TeX, and a legend would leave out one that begins with _."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def _map_axes(ax: Any, xy: np.ndarray, names: str) -> tuple[Any, float]:
    """For a picture that holds xy[point, 2]. Also returns its height over its width."""
    low, high = xy.min(0), xy.max(0)
    true_shape = (high - low)[1] / (high - low)[0]
    stretched = not 1 / _THINNEST <= true_shape <= _THINNEST
    shape = (0.2 if true_shape < 1 else 5) if stretched else true_shape
    size = (7.5, 1.7 + 6.6 * shape) if shape < 0.5 else (2.4 + 4 / shape, 4.8)
    ax = _axes(ax, size=(min(size[0], 8), size[1]))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=names[0],
           ylabel=names[1] + " (not to scale)" * stretched, aspect=shape / true_shape)
    return ax, shape


def _colour_range(values: np.ndarray, style: dict[str, Any]) -> dict[str, Any]:
    """A field that is uniform but for rounding gets one colour."""
    low, high = np.nanmin(values), np.nanmax(values)
    size = max(abs(low), abs(high))
    if high - low > 1e-10 * size or {"norm", "vmin", "vmax"} & set(style):
        return style
    return style | {"vmin": low - 1e-3 * (size or 1), "vmax": high + 1e-3 * (size or 1)}


def _add_colorbar(ax: Any, colours: Any, values: np.ndarray, label: str, shape: float) -> None:
    cut = (np.nanmin(values) < colours.norm.vmin) + 2 * (np.nanmax(values) > colours.norm.vmax)
    style = {"label": label, "extend": ("neither", "min", "max", "both")[cut]}
    if ax.name == "3d":
        bar = ax.figure.colorbar(colours, ax=ax, shrink=0.7, pad=0.12, **style)
    elif shape < 0.5:
        bar = ax.figure.colorbar(colours, ax=ax, location="bottom", shrink=0.7, aspect=35, **style)
    else:
        place = ax.inset_axes([1 + 0.04 * shape, 0, 0.045 * shape, 1])
        bar = ax.figure.colorbar(colours, cax=place, **style)
    if hasattr(bar.formatter, "set_useOffset"):  # kelvin would be labelled from +2.9e2
        bar.formatter.set_useOffset(False)


def draw_field(cover: Triangles, values: np.ndarray, label: str, time: float, contours: Any,
               mesh: bool, ax: Any, style: dict[str, Any]) -> Any:
    ax, shape = _map_axes(ax, cover.xy, cover.axes)
    finite = np.isfinite(values)
    values = np.where(finite, values, values[finite].mean())
    triangulation = Triangulation(*cover.xy.T, cover.triangles, ~finite[cover.triangles].all(1))
    style = {"shading": "gouraud", "rasterized": True} | _colour_range(values, style)
    colours = ax.tripcolor(triangulation, values, **style)
    if contours is not None and np.ptp(values) > 1e-10 * abs(values).max():
        ax.tricontour(triangulation, values, levels=contours, colors="black", linewidths=0.5)
    if mesh:
        ax.add_collection(LineCollection(cover.sides, colors="white", linewidths=0.4), False)
    ax.add_collection(LineCollection(cover.outline, colors="black", linewidths=0.8), False)
    ax.set_title(", ".join(filter(None, [cover.place, f"time {time:g}" if time else ""])))
    if label:
        _add_colorbar(ax, colours, values, label, shape)
    return ax


def _outlines(patches: np.ndarray) -> np.ndarray:
    """From [axis, patch, b, a] to the points round each, [patch, point, axis]."""
    return np.moveaxis(np.concatenate([patches[..., 0, :-1], patches[..., :-1, -1],
                                       patches[..., -1, :0:-1], patches[..., :0:-1, 0]], -1), 0, -1)


def _space_axes(ax: Any, points: np.ndarray) -> Any:
    """For a view of points[axis, ...]."""
    low, high = points.reshape(3, -1).min(1), points.reshape(3, -1).max(1)
    size = np.maximum(high - low, (high - low).max() / _THINNEST)
    ax = _axes(ax, in_space=True)
    for name, middle, length in zip("xyz", (low + high) / 2, size):
        ax.set(**{f"{name}lim": (middle - length / 2, middle + length / 2), f"{name}label": name})
        ax.locator_params(name, nbins=max(2, round(6 * length / size.max())))
    ax.set_box_aspect(size, zoom=0.85)  # which leaves room for the labels
    return ax


def draw_mesh(mesh: Mesh, ax: Any) -> Any:
    points = resample(mesh.points, mesh.dim, 9 if len(mesh) < 2000 else 3)
    boundaries = [(_plain(name), faces, f"C{k}")
                  for k, (name, faces) in enumerate(mesh.boundaries.items())]
    boundaries += [("no name", mesh.unnamed, "0.55")] if len(mesh.unnamed) else []
    if mesh.dim == 3:
        ax = _space_axes(ax, points)
        faces = np.concatenate([faces for _, faces, _ in boundaries])
        colours = [colour for _, faces, colour in boundaries for _ in faces]
        ax.add_collection3d(Poly3DCollection(_outlines(on_faces(points, 3, faces)), linewidths=0.4,
                                             facecolors=colours, edgecolors="black"))
        keys: list[Any] = [Patch(color=colour, label=name) for name, _, colour in boundaries]
    else:
        ax, _ = _map_axes(ax, points.reshape(2, -1).T, "xy")
        groups, which = np.unique(mesh.groups, return_inverse=True)
        fills = np.resize(_REGION_COLOURS, len(groups))
        ax.add_collection(PolyCollection(_outlines(points), facecolors=fills[which]), False)
        ax.add_collection(LineCollection(element_sides(points), colors="0.4", linewidths=0.5),
                          False)
        for _, faces, colour in boundaries:
            lines = np.moveaxis(on_faces(points, 2, faces), 0, -1)
            ax.add_collection(LineCollection(lines, colors=colour, linewidths=2.5, zorder=3,
                                             clip_on=False), False)
        keys = [Line2D([], [], color=colour, lw=2.5, label=name) for name, _, colour in boundaries]
        names = {group: name for name, group in mesh.regions.items()}
        keys += [Patch(facecolor=fill, edgecolor="0.4",
                       label=_plain(names.get(group, f"group {group}")))
                 for group, fill in zip(groups, fills) if len(groups) > 1]
    place = ({"loc": "upper center", "ncol": 4} if mesh.dim == 3 else
             {"loc": "center left", "bbox_to_anchor": (1.02, 0.5)})
    ax.legend(handles=keys, frameon=False, **place)
    return ax


def _label_curves(ax: Any, across: str, names: Sequence[str]) -> Any:
    """Curves of several quantities, also from earlier calls, get a legend in place of a label."""
    labels = set(ax.get_legend_handles_labels()[1])
    alone = len(names) == 1 and ax.get_ylabel() in ("", _plain(names[0]))
    ax.set(xlabel=_plain(across), ylabel=_plain(names[0]) if alone else "")
    ax.grid(True, alpha=0.3)
    _shorten_ticks(ax)
    if len(labels) > 1:
        ax.legend()
    return ax


def draw_curves(table: Mapping[str, np.ndarray], across: str, names: Sequence[str], ax: Any,
                style: dict[str, Any]) -> Any:
    ax = _axes(ax)
    for name in names:
        ax.plot(table[across], table[name], **{"label": _plain(name)} | style)
    return _label_curves(ax, across, names)


def draw_history(history: Mapping[str, np.ndarray], names: Sequence[str], ax: Any,
                 style: dict[str, Any]) -> Any:
    known = [name for name in history if name not in ("time", "probes.time")]
    if not known:
        raise InputError("the run has no history; give its session a probe or an integral")
    for name in names:
        if name not in known:
            raise InputError(f"the history has no column '{name}'; choose from {', '.join(known)}")
    names = names or known
    ax = _axes(ax)
    for name in names:
        listed = name.startswith("probe") and "probes.time" in history and len(
            history["probes.time"]) == len(history[name])
        times = history["probes.time" if listed else "time"]
        ax.plot(times, history[name],
                **{"label": _plain(name), "marker": "o" if len(times) == 1 else ""} | style)
    return _label_curves(ax, "time", names)


def draw_boundary(table: Mapping[str, np.ndarray], dim: int, quantity: str, along: str | None,
                  ax: Any, style: dict[str, Any]) -> Any:
    if dim == 2:
        along = along or max("xy", key=lambda axis: np.ptp(table[axis]))
        fine = {name: resample(table[name], 1, 17) for name in (along, quantity)}
        # A gap after each side, since they come in no order.
        curve = {name: np.pad(values, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
                 for name, values in fine.items()}
        return draw_curves(curve, along, [quantity], ax, style)
    if along:
        raise InputError("along= is for a 2-D mesh; in 3-D, use plot_line for a curve")
    n = int(np.clip(np.sqrt(20000 / len(table["x"])), 3, 13))
    fine_grid = resample(np.stack([table[name] for name in (*"xyz", quantity)]), 2, n)
    corners = np.stack([fine_grid[..., :-1, :-1], fine_grid[..., :-1, 1:], fine_grid[..., 1:, 1:],
                        fine_grid[..., 1:, :-1]], -1).reshape(4, -1, 4)
    values, style = corners[3].mean(1), _colour_range(corners[3], style)
    ax = _space_axes(ax, corners[:3])
    norm = style.pop("norm", None) or Normalize(style.pop("vmin", None), style.pop("vmax", None))
    norm.autoscale_None(corners[3])
    colours = ScalarMappable(norm, style.pop("cmap", None))
    ax.add_collection3d(Poly3DCollection(np.moveaxis(corners[:3], 0, -1), antialiased=False,
                                         facecolors=colours.to_rgba(values), **style))
    _add_colorbar(ax, colours, values, _plain(quantity), 1)
    return ax
