"""Manufactured problems that both the tests and the validation solve."""
import numpy as np
from sympy import cos, sin

from exact import (Exact, Sample, at_nodes, axisymmetric_curl, curl, distorted_box, statement, x, y,
                   z)
from lobatto.session import Condition, Scalar


def lined_duct(geometry, **settings):
    """A solid lies on y = 1, where the file gives no condition. A scalar stays in the fluid."""
    sample = Sample(geometry)
    dim, axisymmetric, depth = sample.dim, sample.axisymmetric, z * (sample.dim - 2)
    stream = y**2 * (1 - y**2)**2 * (2 + sin(x + depth)) / 3
    inside = cos(x + y**2 - depth)
    surface = inside.subs(y, 1)
    outside = surface + (inside - surface) * 0.3 / 1.5
    dye = cos(x + depth) * (1 - y**2)**2
    flow = (axisymmetric_curl if axisymmetric else curl)(stream)
    sample.exact = exact = Exact((*flow, 0)[:dim], x * y**2, inside)
    sample.mesh += distorted_box((0, 1, 0)[:dim], (1, 1.5, 1)[:dim], (2, 1, 1)[:dim])
    sample.mesh = sample.mesh.shuffled(3)

    session = sample.session(**settings)
    session.groups = lambda *centre: 2 * int(centre[1] > 1)
    session.initial["TEMP"] = f"IF(Y > 1, {statement(outside)}, {statement(inside)})"
    session.thermal = sample.sides(Condition("T", session.initial["TEMP"]))
    session.materials[2] = dict(CONDUCT=1.5, RHOCP=4, QVOL=statement(
        Exact().source(outside, 4, 1.5, axisymmetric=axisymmetric)))
    session.scalars = [Scalar(sample.sides(Condition("T", statement(dye))), 0.2, 2, statement(dye),
                              statement(exact.source(dye, 2, 0.2, True, axisymmetric)),
                              in_solids=False)]

    def errors(dump):
        solid = dump["X"][1].mean(axis=1, keepdims=True) > 1
        expected = {"T": [(inside, outside)], "S1": [(dye, 0)],
                    "U": [(u, 0) for u in exact.velocity]}
        return {name: max(np.abs(values - np.where(solid, at_nodes(there, dump),
                                                   at_nodes(here, dump))).max()
                          for values, (here, there) in zip(dump[name], parts))
                for name, parts in expected.items()}

    return session, errors


def swirling():
    sample = Sample("axisymmetric")
    sample.exact.velocity += (y * cos(x + y**2),)
    return sample
