"""The picture that a notebook shows for an object."""
from __future__ import annotations

import io
from typing import Any, Callable


def picture(draw: Callable[..., Any], in_space: bool = False) -> bytes | None:
    """A PNG of what draw(ax=...) draws, or None without Matplotlib. It leaves pyplot alone."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        return None
    figure = Figure()
    draw(ax=figure.add_subplot(projection="3d" if in_space else None))
    png = io.BytesIO()
    figure.savefig(png, format="png", bbox_inches="tight")
    return png.getvalue()
