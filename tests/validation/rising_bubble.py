"""A rising bubble.

This is case 1 of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009) 1259, solved without
remeshing.
"""
import numpy as np

from lobatto.moving import node_volumes, rising_bubble
from lobatto.results import read_dump
from lobatto.validation import Result, published


def check(run):
    run(rising_bubble(6, 4, -0.004) if run.quick else rising_bubble(8, 4, -0.002))
    dumps = [read_dump(path) for path in sorted(run.folder.glob("case0.f*"))]
    inside = np.hypot(*dumps[0]["X"].mean(axis=-1)) < 0.25
    speeds, heights = np.transpose([
        [np.average(dump[name][1][inside], weights=node_volumes(dump)[inside]) for name in "UX"]
        for dump in dumps])
    yield published("Largest rise velocity", "0.2417", speeds.max(), 5e-3)
    yield published("Height of the centroid at t = 3", "1.0813", heights[-1] + 0.5, 5e-3)
    yield Result("Area at t = 3", np.pi / 16, 2 * node_volumes(dumps[-1])[inside].sum(),
                 5e-3 if run.quick else 1e-3)
