"""Sphere in a tube.

A sphere has half the diameter of the tube. Its Stokes drag, relative to that in an unbounded
fluid, is compared with the series solution of the problem of Haberman and Sayre, David Taylor
Model Basin Report 1143 (1958).
"""
from math import pi

from lobatto.validation import published


def check(run):
    yield published("Drag factor", "5.9473742", run("sphere")["sphere.fx"] / (3 * pi), 1e-5)
