"""Conduction and diffusion, steady and unsteady."""
from math import erf, log, pi, sqrt

import numpy as np

from jobs import meshes
from jobs.family import (ALUMINIUM, CONCRETE, COPPER, PLASTIC, SOLIDS, STEEL, WATER, extremes,
                         family, job)
from jobs.solutions import (bisect, inside, inverted, similarity, sine_response, step_response,
                            wall_slope)
from lobatto.jobs import Reading

HEAT = "equation flow off heat on"
STEADY = HEAT + " unsteady off"
STEFAN_BOLTZMANN = 5.670374e-8


def body(draw, radius):
    """A slab, cylinder or sphere: its dimension, a mesh whose surface is `wall`, that surface's
    area, and the point at a share of the radius."""
    shape = draw.of("slab", "slab", "rod", "disc", "disc", "sphere", "ball")
    cells = draw.of(1, 2, 3)
    if shape in ("slab", "rod"):
        script, model = meshes.rectangle(draw, radius, radius, cells + 1)
        rod = shape == "rod"
        script += "\nboundary name top wall" + "\ndimension axisymmetric" * rod
        return (1 + rod, meshes.Mesh(script, model), radius * (2 * pi * radius)**rod,
                lambda share: f"{radius / 2},{share * radius}")
    if shape == "disc":
        return 2, meshes.disc(draw, radius, cells), 2 * pi * radius, lambda r: f"{r * radius},0"
    if shape == "ball":
        return 3, meshes.octant(draw, radius), pi / 2 * radius**2, lambda r: f"{r * radius},0,0"
    return 3, meshes.half_disc(draw, radius, cells), 4 * pi * radius**2, lambda r: f"{r * radius},0"


@family(8)
def tube_wall(draw):
    """A hot tube whose conductivity rises with temperature, cooled by convection or radiation."""
    solid, inner, hot = draw.of(*SOLIDS), draw(2e-3, 0.1), draw(350, 900)
    outer, growth = inner * draw(1.3, 12), draw.of(0, draw(3e-4, 5e-3))
    h, emission = draw(5, 2000), draw(0.2, 0.95) * STEFAN_BOLTZMANN
    wall, loss = draw.of((f"CONVECTION 293, {h}", lambda t: h * (t - 293)),
                         (f"RADIATION 293, {emission}", lambda t: emission * (t**4 - 293**4)))

    def conducted(t):
        return 2 * pi * solid.conductivity / log(outer / inner) * (
            hot - t + growth / 2 * ((hot - 293)**2 - (t - 293)**2))
    skin = float(bisect(lambda t: conducted(t) - 2 * pi * outer * loss(t), 293., hot))
    return job(f"{STEADY}\nset {solid.thermal}",
               meshes.ring(draw, inner, outer, draw.of(1, 2)), f"""
               {f"material set all CONDUCT=CONDUCT*(1+{growth}*(TEMP-293))" * bool(growth)}
               bc inner TEMP {hot}; bc outer {wall}
               initial TEMP=293
               record inner
               probe skin {outer},0""",
               Reading("inner.heat", -conducted(skin)), Reading("skin.temp", skin, hot - skin))


@family(8)
def fin(draw):
    """Half of a straight fin with an insulated tip, from the series in two dimensions."""
    solid, half, h = draw.of(COPPER, ALUMINIUM, STEEL, PLASTIC), draw(5e-4, 5e-3), draw(10, 5000)
    length, biot, rise = half * draw(4, 100), h * half / solid.conductivity, draw(5, 80)
    starts = pi * np.arange(4000)
    roots = bisect(lambda z: z * np.sin(z) - biot * np.cos(z), starts, starts + pi / 2)
    weights, reach = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots)), roots * length / half
    heat = solid.conductivity * rise * np.sum(weights * np.sin(roots) * np.tanh(reach))
    along = np.sum(weights * (np.exp(-reach / 5) + np.exp(-1.8 * reach)) / (1 + np.exp(-2 * reach)))
    solid_fin = draw.of(True, False, False)
    mesh = (meshes.brick(draw, length, half, half) if solid_fin
            else meshes.rectangle(draw, length, half, draw.of(1, 2)))
    return job(f"{STEADY}\nset {solid.thermal}", mesh, f"""
               bc left TEMP {293 + rise}; bc top CONVECTION 293, {h}; bc rest INSULATED
               record left
               probe along {length / 5},0{",0" * solid_fin}""",
               Reading("left.heat", -heat * half**solid_fin),
               Reading("along.temp", 293 + rise * along, rise))


@family(10)
def hot_spot(draw):
    """A narrow beam heats the middle of a plate that is cooled from below."""
    solid, half = draw.of(*SOLIDS), draw(5e-3, 0.1)
    depth, width = half * draw(0.2, 1), half * draw(0.02, 0.3)
    peak, waves = draw(10, 100) * solid.conductivity / width, np.arange(1, 400) * pi / half
    mean = peak * width * sqrt(pi) / 2 / half
    rise = mean / solid.conductivity * (depth + 2 * np.sum(
        np.exp(-(waves * width)**2 / 4) * np.tanh(waves * depth) / waves))
    return job(f"{STEADY}\nset {solid.thermal}",
               meshes.rectangle(draw, half, depth, draw.of(2, 3, 4)), f"""
               bc top FLUX {peak}*EXP(-(X/{width})**2); bc bottom TEMP 300; bc rest INSULATED
               record bottom
               probe spot 0,{depth}""",
               Reading("bottom.heat", mean * half), Reading("spot.temp", 300 + rise, rise))


@family(16, quick=4)
def quench(draw):
    """A hot body is dropped into a bath."""
    solid, radius, start = draw.of(*SOLIDS), draw(5e-3, 0.3), draw(320, 1100)
    dim, mesh, area, at = body(draw, radius)
    scale, biot = radius**2 / solid.kappa, draw.of(draw(0.1, 50), 1e12)
    end = draw(1e-3, 1) * scale / min(biot, 1)
    share = max(1 - sqrt(end / scale), 0.3)

    def surface(s):
        return (293 - start) / (1 + wall_slope(dim, np.sqrt(s * scale)) / biot)
    within = step_response(lambda s: surface(s) * inside(dim, np.sqrt(s * scale), share))
    wall = "TEMP 293" if biot > 50 else f"CONVECTION 293, {biot * solid.conductivity / radius}"
    return job(f"{HEAT}\nset {solid.thermal} FINTIME={end}", mesh, f"""
               bc wall {wall}; bc rest INSULATED
               initial TEMP={start}
               record wall
               probe within {at(share)}""",
               Reading("within.temp", lambda time: start + within(time), start - 293),
               extremes("T", 293, start),
               Reading("wall.heat", step_response(lambda s: -surface(s) * wall_slope(
                   dim, np.sqrt(s * scale)) * solid.conductivity * area / radius)))


@family(6)
def daily_cycle(draw):
    """The weather warms and cools a concrete wall, or the ground."""
    depth, omega, swing = draw(0.1, 3), 2 * pi / 86400, draw(3, 15)
    scale, share = depth**2 / CONCRETE.kappa, 1 - min(0.1 / depth, 0.5)
    within = sine_response(lambda s: swing * inside(1, np.sqrt(s * scale), share), omega)
    return job(f"{HEAT}\nset {CONCRETE.thermal} FINTIME={86400 * draw(1, 8)}",
               meshes.rectangle(draw, depth / 2, depth, draw.of(2, 3, 5)), f"""
               bc top TEMP 288+{swing}*SIN({omega}*TIME); bc rest INSULATED
               initial TEMP=288
               record top
               probe within {depth / 4},{share * depth}""",
               Reading("within.temp", lambda time: 288 + within(time), 2 * swing),
               Reading("top.heat", sine_response(lambda s: -swing * CONCRETE.conductivity / 2
                                                 * wall_slope(1, np.sqrt(s * scale)), omega)))


@family(6)
def pulse(draw):
    """A heater in a slab is on for a short while, some time after the start."""
    solid, depth = draw.of(*SOLIDS), draw(5e-3, 0.1)
    scale = depth**2 / solid.kappa
    end, rise = draw(0.1, 1) * scale, draw(5, 100)
    peak, width = draw(0.15, 0.35) * end, draw(0.005, 0.04) * end
    kick = inverted(lambda s: rise * (1 - inside(1, np.sqrt(s * scale), 0)) / s)
    power = rise * solid.capacity / width / sqrt(pi)
    lags, weights = np.polynomial.hermite.hermgauss(5)

    def middle(time):
        return 293 + sum(w * kick(time - peak - width * lag) for lag, w in zip(lags, weights)
                         ) / sqrt(pi)
    return job(f"{HEAT}\nset {solid.thermal} FINTIME={end}",
               meshes.rectangle(draw, depth, depth, draw.of(2, 3)), f"""
               force QVOL={power}*EXP(-((TIME-{peak})/{width})**2)
               bc top TEMP 293; bc rest INSULATED
               initial TEMP=293
               probe middle {depth / 2},0""", Reading("middle.temp", middle, rise))


@family(10)
def pellet(draw):
    """A species diffuses into a catalyst and reacts there, steadily or from the start."""
    radius, diffusivity, thiele = draw(5e-4, 5e-3), draw(1e-9, 1e-6), draw(1, 60)
    dim, mesh, area, at = body(draw, radius)
    scale, steady, feed = radius**2 / diffusivity, draw.of(True, False), draw(1e-3, 40)
    rate, share = thiele**2 / scale, max(1 - 1 / thiele, 0.3)

    def answer(transfer):
        if steady:
            return float(transfer(np.array(thiele)))
        return step_response(lambda s: transfer(np.sqrt((s + rate) * scale)))
    return job(f"""equation flow off unsteady {"off" if steady else "on"}; scalars 1
               set RHOCP1=1 CONDUCT1={diffusivity} FINTIME={draw(0.5, 100) / rate}""", mesh, f"""
               material set all {draw.of(f"DECAY={rate}", f"QVOL=-{rate}*PS1")} field=scalar1
               bc wall TEMP {feed} field=scalar1; bc rest INSULATED field=scalar1
               record wall
               probe within {at(share)}""",
               Reading("within.ps1", answer(lambda z: feed * inside(dim, z, share)), feed),
               extremes("S1", 0, feed),
               Reading("wall.ps1", answer(lambda z: -feed * diffusivity * area / radius
                                          * wall_slope(dim, z))))


def wax(width):
    """RHOCP of paraffin, which melts about 301 K: as a statement, and as a function."""
    height = 1.9e8 / width / sqrt(pi)
    return (f"material set all RHOCP=1.7e6+{height}*EXP(-((TEMP-301)/{width})**2)",
            lambda t: 1.7e6 + height * np.exp(-((t - 301) / width)**2))


@family(6, quick=1)
def melting(draw):
    """Wax melts from a hot wall, with its latent heat as a peak of RHOCP."""
    (statement, capacity), hot, end = wax(draw(0.5, 4)), draw(315, 345), draw(300, 7200)
    etas, temperatures, flux = similarity(capacity, 0.2, hot, 293)
    depth, x = 3 * sqrt(end * 0.2 / 1.7e6), np.interp(-305, -temperatures, etas) * sqrt(end / 2)
    return job(f"{HEAT}\nset CONDUCT=0.2 FINTIME={end}", meshes.Mesh(
               f"box 0,{depth}:{draw.of(4, 8, 16, 32)}:{draw.of(1, 1.1)} 0,{depth / 8}"), f"""
               {statement}
               bc left TEMP {hot}; bc rest INSULATED
               initial TEMP=293
               record left
               probe melt {x},0""",
               Reading("melt.temp", lambda time: np.interp(x / np.sqrt(time), etas, temperatures),
                       hot - 293), extremes("T", 293, hot),
               Reading("left.heat", lambda time: -flux * depth / 8 / np.sqrt(time)))


@family(4)
def heat_store(draw):
    """An insulated block of wax is heated evenly, into or through its melting."""
    (statement, capacity), end, size = wax(draw(0.2, 3)), draw(600, 36000), draw(0.01, 0.2)
    temperatures, gain = np.linspace(288, 400, 100001), draw(1e8, 3.5e8)
    enthalpy = np.cumsum(capacity(temperatures)) * (temperatures[1] - 288)
    return job(f"{HEAT}\nset CONDUCT=0.2 QVOL={gain / end} FINTIME={end}",
               meshes.rectangle(draw, size, size, 2), f"""
               {statement}
               bc all INSULATED
               initial TEMP=288
               probe middle {size / 2},{size / 2}""",
               Reading("middle.temp", lambda t: np.interp(gain * t / end, enthalpy, temperatures),
                       np.interp(gain, enthalpy, temperatures) - 288))


def elapsed(values, rates):
    """The times at which an ordinary differential equation reaches the values."""
    return np.r_[0, np.cumsum(np.diff(values) * 2 / (rates[1:] + rates[:-1]))]


@family(4)
def glow(draw):
    """A copper foil, too thin to be uneven, cools by radiation."""
    half, start, emission = draw(1e-4, 5e-4), draw(600, 1300), draw(0.1, 0.9) * STEFAN_BOLTZMANN
    temperatures = 293 + (start - 293) * np.geomspace(1, draw(0.01, 0.5), 4000)
    times = elapsed(temperatures, emission * (293**4 - temperatures**4) / COPPER.capacity / half)
    return job(f"{HEAT}\nset {COPPER.thermal} FINTIME={times[-1]}",
               meshes.rectangle(draw, 20 * half, half, 1), f"""
               bc top RADIATION 293, {emission}; bc rest INSULATED
               initial TEMP={start}
               record top
               probe middle {10 * half},0""",
               Reading("middle.temp", lambda t: np.interp(t, times, temperatures), start - 293),
               Reading("top.heat", lambda t: 20 * half * emission * (
                   np.interp(t, times, temperatures)**4 - 293**4)))


@family(6)
def runaway(draw):
    """A resin cures in an insulated mould, ever faster as its own heat warms it."""
    size, rise = draw(0.01, 0.2), draw(20, 150)
    activation, rate = draw(4000, 9000), draw(1e-4, 1e-2)
    left = np.r_[np.linspace(1, 0.1, 4000, endpoint=False), np.geomspace(0.1, 1e-6, 4000)]
    temperatures = 300 + rise * (1 - left)
    times = elapsed(left, -rate * left * np.exp(activation * (1 / 300 - 1 / temperatures)))
    law = f"{rate}*PS1*EXP({activation}*(1./300-1/TEMP))"
    end = np.interp(-draw(0.05, 0.8), -left, times) * draw.of(1, 1, 3)
    return job(f"""{HEAT}; scalars 1
               set {PLASTIC.thermal} RHOCP1=1 CONDUCT1=1e-10 FINTIME={end}""",
               meshes.rectangle(draw, size, size, 2), f"""
               force QVOL={rise * PLASTIC.capacity}*{law}; force QVOL=-{law} field=scalar1
               bc all INSULATED; bc all INSULATED field=scalar1
               initial TEMP=300 PS1=1
               probe middle {size / 2},{size / 2}""",
               Reading("middle.temp", np.interp(end, times, temperatures), rise),
               Reading("middle.ps1", np.interp(end, times, left), 1))


@family(4)
def thaw(draw):
    """A layer of water grows into ice behind a melting front: Neumann's solution."""
    excess, first, growth = draw(2, 60), draw(5e-4, 5e-3), draw(2, 12)
    stefan = WATER.capacity * excess / 3.33e8
    root = float(bisect(lambda z: z * np.exp(z * z) * erf(z) - stefan / sqrt(pi), 0., 2.))
    start = (first / 2 / root)**2 / WATER.kappa
    return job(f"{HEAT} moving on\nset {WATER.thermal} FINTIME={start * (growth**2 - 1)}",
               meshes.Mesh(f"box 0,{first}:{draw.of(1, 2)},{2 * growth * first} 0,{4 * first}:2"),
               f"""
               material assign 1 X>{first}; material set 1 RHOCP=1.93e6 CONDUCT=2.2
               bc left TEMP {273.15 + excess}; bc X={first} MELTING-FRONT 273.15, 3.33e8
               bc rest INSULATED
               initial TEMP=273.15+{excess}*MAX(1-ERF({root / first}*X)/{erf(root)},0)
               record left
               history {first},0 fields=X""",
               Reading("point1.x", lambda time: first * np.sqrt(1 + time / start)),
               Reading("left.heat", lambda time: -4 * first * WATER.conductivity * excess
                       / erf(root) / np.sqrt(pi * WATER.kappa * (start + time))))
