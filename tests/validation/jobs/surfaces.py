"""Free surfaces."""
from math import pi, sqrt, tanh

import numpy as np

from jobs import meshes
from jobs.family import AIR, GLYCOL, GRAVITY, MERCURY, OIL, WATER, difference, family, job
from lobatto.jobs import Reading
from lobatto.moving import node_volumes

MOVING = "equation advection on moving on"


def volume(exact, axisymmetric=False):
    return Reading("volume", exact,
                   found=lambda outcome: node_volumes(outcome.dump, axisymmetric).sum())


@family(6, quick=1)
def still_drop(draw):
    """A weightless drop stays at rest, with Laplace's pressure."""
    fluid, radius, round_drop = draw.of(WATER, MERCURY, GLYCOL), draw(2e-4, 3e-3), draw.of(1, 0)
    end = draw(3, 20) * sqrt(fluid.density * radius**3 / fluid.tension)
    return job(f"{MOVING}\nset {fluid.viscous} FINTIME={end}",
               (meshes.half_disc if round_drop else meshes.disc)(draw, radius, draw.of(1, 2)), f"""
               bc wall FREE-SURFACE SIGMA={fluid.tension}
               probe centre 0,0""",
               Reading("centre.pressure", (1 + round_drop) * fluid.tension / radius),
               volume(pi * radius**2 * (4 / 3 * radius)**round_drop, round_drop))


@family(3, quick=1)
def still_bubble(draw):
    """So does a bubble of air in a closed box of liquid."""
    fluid, radius = draw.of(WATER, GLYCOL), draw(2e-4, 2e-3)
    end = draw(2, 8) * sqrt(fluid.density * radius**3 / fluid.tension)
    return job(f"{MOVING}\nset {fluid.viscous} FINTIME={end}", meshes.Mesh(f"""
               pipe {radius} 2 1; material assign -1 all; material set -1 {AIR.viscous}
               ogrid {radius} {radius * draw(2, 4)} 2 {draw.of(1, 2)}"""), f"""
               bc R={radius} FLUID-LAYER {fluid.tension}; bc rest WALL
               probe centre 0,0; probe far {1.8 * radius},0""",
               difference("centre.pressure", "far.pressure", fluid.tension / radius))


@family(5, quick=1)
def ringing_drop(draw):
    """A round drop rings in Rayleigh's second mode, with Lamb's damping."""
    fluid, radius = draw.of(WATER, MERCURY), draw(1e-3, 4e-3)
    omega = sqrt(8 * fluid.tension / fluid.density / radius**3)
    strain, fading = 2e-3 * omega, 5 * fluid.nu / radius**2
    return job(f"{MOVING}\nset {fluid.viscous} FINTIME={2 * pi / omega * draw(1, 3)}", meshes.Mesh(
               f"pipe {radius} {draw.of(2, 4)} {draw.of(1, 2)}; element delete Y<0\n"
               "dimension axisymmetric"), f"""
               bc wall FREE-SURFACE SIGMA={fluid.tension}
               initial UX={strain}*X UY=-{strain / 2}*Y
               history {radius},0 fields=X""",
               Reading("point1.x", lambda t: radius * (1 + 2e-3 * np.sin(omega * t)
                                                       * np.exp(-fading * t)), 4e-3 * radius),
               volume(4 / 3 * pi * radius**3, True))


@family(8)
def sloshing(draw):
    """A low wave in a tank of water with slippery walls."""
    length, mode, tension = draw(0.2, 3), draw.of(1, 1, 3), draw.of(0, WATER.tension)
    depth, wave = length * draw(0.2, 0.6), mode * pi / length
    omega = sqrt((GRAVITY + tension / WATER.density * wave**2) * wave * tanh(wave * depth))
    height = draw(0.002, 0.01) * min(depth, 1 / wave)
    speed = height * omega / float(np.sinh(wave * depth))
    return job(f"{MOVING}\nset {WATER.viscous} FINTIME={2 * pi / omega * draw(2, 20)}",
               meshes.rectangle(draw, length, depth, draw.of(2, 3)), f"""
               bc top FREE-SURFACE SIGMA={tension}; bc rest SYMMETRY
               force FFY=-{GRAVITY}
               initial UX=-{speed}*SIN({wave}*X)*COSH({wave}*Y)
               initial UY={speed}*COS({wave}*X)*SINH({wave}*Y)
               history 0,{depth} fields=X; history {length},{depth} fields=X""",
               difference("point1.y", "point2.y", lambda t: 2 * height * np.sin(omega * t)
                          * np.exp(-2 * WATER.nu * wave**2 * t), 4 * height),
               volume(length * depth))


@family(5, quick=1)
def film(draw):
    """A liquid leaves a slot and runs down a wall, where it takes Nusselt's thickness."""
    fluid, reynolds = draw.of(OIL, GLYCOL), draw(0.3, 3)
    flow = reynolds * fluid.nu
    thickness = (3 * fluid.nu * flow / GRAVITY)**(1 / 3)
    slot, length = thickness * draw(0.85, 1.3), thickness * draw(30, 50)
    return job(f"{MOVING}\nset {fluid.viscous} FINTIME={1.5 * length * thickness / flow}",
               meshes.Mesh(f"box 0,{length}:{draw.of(5, 8)}:{draw.of(1, 1.3)} "
                           f"0,{slot}:{draw.of(1, 2)}"), f"""
               bc left VELOCITY {1.5 * flow / slot}*(2*Y/{slot}-(Y/{slot})**2),0
               bc right OUTFLOW/N; bc bottom WALL; bc top FREE-SURFACE SIGMA={fluid.tension}
               force FFX={GRAVITY}
               record right""",
               Reading("right.flow", flow), Reading("right.area", thickness))
