"""Solutions that take more than a line. None shares anything with the solver."""
import numpy as np
from numpy.polynomial import legendre


def bessel_i(order, z):
    """I(z) exp(-z), for complex z with a positive real part, from its integral."""
    angles = (np.arange(400) + 0.5) * np.pi / 400
    return np.mean(np.exp(np.multiply.outer(z, np.cos(angles) - 1)) * np.cos(order * angles), -1)


def inside(dim, z, r):
    """f(r), where the Laplacian of f is z^2 f in a slab, cylinder or sphere, and f(1) = 1."""
    def shape(w):
        if dim == 2:
            return bessel_i(0, w)
        return 1 + np.exp(-2 * w) if dim == 1 else -np.expm1(-2 * w) / w
    r = max(r, 1e-9)
    return shape(z * r) / shape(z) * np.exp(z * (r - 1))


def wall_slope(dim, z):
    """f'(1) of the same."""
    if dim == 2:
        return z * bessel_i(1, z) / bessel_i(0, z)
    tanh = -np.expm1(-2 * z) / (1 + np.exp(-2 * z))
    return z * tanh if dim == 1 else z / tanh - 1


def inverted(transform):
    """A function of time from its Laplace transform, on Talbot's contour (Abate and Valko)."""
    count = 20
    angles = np.arange(count) * np.pi / count + 1e-9
    cot = 1 / np.tan(angles)
    path, weights = angles * (cot + 1j), 1 + 1j * (angles + (angles * cot - 1) * cot)
    weights[0] = 0.5

    def function(time):
        reach = 0.4 * count / np.asarray(time)
        values = transform(np.multiply.outer(reach, path))
        return reach / count * (np.exp(0.4 * count * path) * weights * values).real.sum(-1)
    return function


def step_response(transfer):
    return inverted(lambda s: transfer(s) / s)


def sine_response(transfer, omega):
    """To sin(omega t) from t = 0. The poles at +-i omega lie outside Talbot's contour."""
    gain = transfer(np.array(1j * omega))
    transient = inverted(lambda s: (omega * (transfer(s) - gain.real) - s * gain.imag)
                         / (s**2 + omega**2))
    return lambda time: (gain * np.exp(1j * omega * time)).imag + transient(time)


def bisect(function, low, high):
    """The roots between arrays of bounds."""
    sign = np.sign(function(low))
    for _ in range(55):
        middle = (low + high) / 2
        same = np.sign(function(middle)) == sign
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return low


class Duct:
    """Pe u(y) dT/dx = div(k grad T), in a duct whose fluid lies in 0 < y < 1 and has k = 1.

    y = 0 is a plane of symmetry or the axis. A solid of conductivity `ratio` may reach from 1 to
    `outer`. There k dT/dy = flux + biot (1 - T). The fluid enters at T = 0 with Danckwerts's
    condition, and the other ends are insulated. The solution is exact along x, as a sum of modes,
    and across it has Galerkin's method on elements of degree 8 that shrink towards the wall.
    """

    DEGREE = 8

    def __init__(self, speed, length, pipe, flux=0, biot=0, outer=1, ratio=1):
        mass, stiffness, self.flow = self.matrices(speed, pipe, outer, ratio)
        size, self.length = len(mass), length
        stiffness[-1, -1] += biot * outer**pipe
        load = np.eye(size)[-1] * (flux + biot) * outer**pipe
        # mass T'' - flow T' - stiffness T + load = 0, of which offset + rise x is one solution
        self.rise = 0 if biot else load.sum() / self.flow.sum()
        self.offset = np.linalg.lstsq(stiffness, load - self.rise * self.flow.sum(1), None)[0]
        rates, modes = np.linalg.eig(np.block([
            [0 * mass, np.eye(size)], [np.linalg.solve(mass, np.hstack([stiffness, self.flow]))]]))
        self.rates, self.modes = rates, modes[:size] / np.abs(modes[:size]).max(0)
        inlet = (mass @ (self.modes * rates) - self.flow @ self.modes) * self.waves(0)
        rows = np.vstack([np.linalg.solve(mass, inlet), self.modes * rates * self.waves(length)])
        self.weights = np.linalg.solve(rows, np.r_[
            np.linalg.solve(mass, self.flow @ self.offset) - self.rise, np.full(size, -self.rise)])

    def matrices(self, speed, pipe, outer, ratio):
        breaks = [0, 0.5, 0.85, 0.97, 1, outer][:5 + (outer > 1)]
        nodes = -np.cos(np.linspace(0, np.pi, self.DEGREE + 1))
        basis = np.linalg.inv(legendre.legvander(nodes, self.DEGREE))
        points, weights = legendre.leggauss(self.DEGREE + 3)
        values, slopes = (legendre.legval(points, legendre.legder(basis, m)) for m in (0, 1))
        result = np.zeros((3, *[self.DEGREE * (len(breaks) - 1) + 1] * 2))
        for k, (low, high) in enumerate(zip(breaks, breaks[1:])):
            half = (high - low) / 2
            y = low + half * (points + 1)
            measure = weights * half * y**pipe
            conductivity, carried = (1, speed(y)) if low < 1 else (ratio, 0)
            part = slice(k * self.DEGREE, (k + 1) * self.DEGREE + 1)
            result[:, part, part] += [conductivity * values * measure @ values.T,
                                      conductivity * slopes * measure @ slopes.T / half**2,
                                      values * carried * measure @ values.T]
        return result

    def waves(self, x):
        return np.exp(self.rates * (x - self.length * (self.rates.real > 0)))

    def section(self, x):
        """T at the nodes: the first is in the middle, and the last on the outer wall."""
        return (self.modes @ (self.weights * self.waves(x))).real + self.offset + self.rise * x

    def bulk(self, x):
        return float((self.flow @ self.section(x)).sum() / self.flow.sum())


def similarity(capacity, conductivity, wall, far):
    """Conduction into a half-space whose capacity depends on T, as a function of x/sqrt(t).

    Returns arrays of that and of T, and the wall's flux times sqrt(t). With q = -k T', the equation
    is dq/dT = c eta/2; it is integrated in T, shooting for q = 0 at the far temperature.
    """
    shares = np.linspace(0, 1, 1500)
    temperatures = wall + (far - wall) * (1 - (1 - shares)**2)
    middles, drops = (temperatures[1:] + temperatures[:-1]) / 2, -np.diff(temperatures)
    low, high = 0, 3 * np.sqrt(conductivity * (capacity(middles) * drops).sum() * (wall - far))
    for _ in range(4):
        fluxes = np.linspace(low, high, 41)[1:]
        q, eta, etas = fluxes, 0 * fluxes, [0 * fluxes]
        for c, drop in zip(capacity(middles), drops):
            advance = conductivity * drop / np.maximum(q - c * eta * drop / 4, 1e-30)
            q, eta = q - c * (eta + advance / 2) * drop / 2, eta + advance
            etas.append(eta)
        first = np.argmax(q > 0)
        low, high = fluxes[first] - (fluxes[1] - fluxes[0]), fluxes[first]
    return np.array(etas)[:, first], temperatures, high
