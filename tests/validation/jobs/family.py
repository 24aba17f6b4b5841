"""What the families of jobs are written with."""
import math
import random
from collections import namedtuple

from lobatto.jobs import Job, Reading

FAMILIES = {}
GRAVITY = 9.81


def family(count, quick=2):
    """`make validate` draws `count` jobs, and `make test` the first `quick` of them."""
    def register(function):
        FAMILIES[function.__name__] = function, count, quick
        return function
    return register


class Draw:
    """Only random() is used, whose sequence Python promises to keep."""

    def __init__(self, seed):
        self.random = random.Random(seed).random

    def __call__(self, low, high):
        """Even in the logarithm, to three digits."""
        return float(f"{low * (high / low)**self.random():.3g}")

    def of(self, *choices):
        return choices[math.floor(len(choices) * self.random())]


class Material(namedtuple("Material", "density viscosity capacity conductivity expansion tension",
                          defaults=(0, 0))):
    """`capacity` is per volume."""

    @property
    def nu(self):
        return self.viscosity / self.density

    @property
    def kappa(self):
        return self.conductivity / self.capacity

    @property
    def thermal(self):
        return f"RHOCP={self.capacity} CONDUCT={self.conductivity}"

    @property
    def viscous(self):
        return f"DENSITY={self.density} VISCOS={self.viscosity}"

    def __str__(self):
        return f"{self.viscous} {self.thermal}"


WATER = Material(998, 1e-3, 4.174e6, 0.6, 2.1e-4, 0.072)
AIR = Material(1.2, 1.8e-5, 1206, 1.8e-5 * 1005 / 0.71, 1 / 293)
OIL = Material(870, 0.1, 1.7e6, 0.14, 7e-4, 0.03)
GLYCOL = Material(1113, 0.02, 2.7e6, 0.25, 5.7e-4, 0.048)
MERCURY = Material(13534, 1.53e-3, 1.89e6, 8.3, 1.8e-4, 0.485)
FLUIDS = WATER, WATER, AIR, OIL, GLYCOL, MERCURY
COPPER, ALUMINIUM, STEEL, CONCRETE, GLASS, PLASTIC = SOLIDS = [
    Material(0, 0, capacity, conductivity) for capacity, conductivity in
    [(3.45e6, 400), (2.42e6, 205), (3.9e6, 16), (2e6, 1.4), (2.1e6, 1.05), (1.7e6, 0.2)]]


def job(equations, mesh, body, *readings):
    """Integrals are asked for on the boundaries that `body` lists after the word `record`."""
    lines = []
    for line in f"new\n{equations}\n{mesh.script}\n{body}\ncheck".splitlines():
        word, *names = line.split() or [""]
        if word == "record":
            lines += [f"object add {name} {name}; integral {name}" for name in names]
        elif word:
            lines.append(line.strip())
    return Job("\n".join(lines) + "\n", list(readings), mesh.model)


def difference(first, second, exact, scale=0):
    return Reading(f"{first} - {second}", exact, scale,
                   lambda outcome: outcome.history[first] - outcome.history[second])


def bulk(name, exact, scale, capacity=1, carried="heat_carried"):
    """The mean of a field over a boundary, weighted by the flow."""
    return Reading(f"bulk value at {name}", exact, scale, lambda outcome: outcome.history[
        f"{name}.{carried}"] / outcome.history[f"{name}.flow"] / capacity)


def extremes(field, low, high):
    """How far a field of the last dump lies beyond bounds that the true one keeps to."""
    return Reading("extremes", 0, high - low, lambda outcome: max(
        low - outcome.dump[field].min(), outcome.dump[field].max() - high, 0))
