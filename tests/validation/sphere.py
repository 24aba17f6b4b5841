"""Sphere in a tube.

The Stokes drag over that in unbounded fluid, for a sphere of half the tube's diameter, against the
series solution of the problem of Haberman and Sayre, David Taylor Model Basin Report 1143 (1958).
"""
from math import pi

from lobatto.validation import published


def check(run):
    yield published("Drag factor", "5.9473742", run("sphere")["sphere.fx"] / (3 * pi), 1e-5)
