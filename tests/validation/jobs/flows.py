"""Steady flows."""
from math import atan, exp, log, pi, sqrt

import numpy as np

from jobs import meshes
from jobs.family import FLUIDS, GLYCOL, OIL, WATER, difference, family, job
from lobatto.jobs import Reading

STEADY = "equation unsteady off advection on"


def driven(draw, inlet, outlet, flow, drop):
    """By a flow rate or by a pressure, which may be given on top of the atmosphere's."""
    ambient = draw.of(0, 0, 101325)
    return draw.of(f"inflow {inlet} FLOW={flow}", f"bc {inlet} OUTFLOW/N {ambient + drop!r}") + \
        f"\nbc {outlet} OUTFLOW/N {ambient}"


@family(10)
def channel(draw):
    """Poiseuille flow between plates or in a pipe about its axis."""
    fluid, height, pipe = draw.of(*FLUIDS), draw(2e-4, 0.02), draw.of(True, False)
    length, speed = height * draw(3, 100), draw(1, 800) * fluid.nu / height
    drop = (8 if pipe else 12) * fluid.viscosity * speed * length / height**2
    area = pi * height**2 if pipe else height
    return job(f"{'dimension axisymmetric' * pipe}\n{STEADY}\nset {fluid.viscous}",
               meshes.rectangle(draw, length, height, draw.of(1, 2, 3)), f"""
               {driven(draw, "left", "right", speed * area, drop)}
               bc {"top" if pipe else "top,bottom"} WALL
               record right top
               probe a 0,{height / 2}; probe b {length},{height / 2}""",
               Reading("right.flow", speed * area), difference("a.pressure", "b.pressure", drop),
               Reading("top.fx", drop * area / (2 - pipe)))


@family(6, quick=1)
def pipe(draw):
    """Poiseuille flow in 3-D."""
    fluid, radius = draw.of(*FLUIDS), draw(5e-4, 0.02)
    length, speed = radius * draw(2, 15), draw(1, 100) * fluid.nu / radius
    drop, flow = 8 * fluid.viscosity * speed * length / radius**2, pi * radius**2 * speed
    return job(f"{STEADY}\nset {fluid.viscous}", meshes.tube(draw, radius, length), f"""
               {driven(draw, "floor", "ceiling", flow, drop)}
               bc wall WALL
               record ceiling wall
               probe a 0,0,0; probe b 0,0,{length}""",
               Reading("ceiling.flow", flow), difference("a.pressure", "b.pressure", drop),
               Reading("wall.fz", drop * pi * radius**2), Reading("b.uz", 2 * speed))


@family(6, quick=1)
def duct(draw):
    """Developed flow in a rectangular duct, from its Fourier series."""
    fluid, height = draw.of(*FLUIDS), draw(2e-4, 0.01)
    width, length = height * draw(1, 8), height * draw(3, 20)
    flow, odd = draw(1, 100) * fluid.nu * width, np.arange(1, 200, 2)
    ends = 192 / pi**5 * height / width * np.sum(np.tanh(odd * pi * width / height / 2) / odd**5)
    drop = 12 * fluid.viscosity * flow * length / (width * height**3 * (1 - float(ends)))
    middle = f"{height / 2},{width / 2}"
    return job(f"{STEADY}\nset {fluid.viscous}", meshes.brick(draw, length, height, width), f"""
               {driven(draw, "left", "right", flow, drop)}
               bc rest WALL
               record right
               probe a 0,{middle}; probe b {length},{middle}""",
               Reading("right.flow", flow), difference("a.pressure", "b.pressure", drop))


@family(8)
def entrance(draw):
    """A flat inflow into a channel or pipe that is long enough for the flow to develop."""
    fluid, height, pipe = draw.of(*FLUIDS), draw(5e-4, 0.02), draw.of(True, False)
    reynolds = draw(2, 150)
    length, speed = height * (8 + 0.6 * reynolds), reynolds * fluid.nu / height
    slope, y = (8 if pipe else 12) * fluid.viscosity * speed / height**2, 0 if pipe else height / 2
    return job(f"{'dimension axisymmetric' * pipe}\n{STEADY}\nset {fluid.viscous}",
               meshes.rectangle(draw, length, height, draw.of(2, 3, 4, 6)), f"""
               {draw.of(f"bc left VELOCITY {speed},0",
                        f"inflow left FLOW={speed * height * (pi * height)**pipe} PROFILE=flat")}
               bc right OUTFLOW
               bc {"top" if pipe else "top,bottom"} WALL
               record right
               probe a {0.7 * length},{y}; probe b {0.95 * length},{y}""",
               Reading("right.flow", speed * height * (pi * height)**pipe),
               Reading("b.ux", speed * (2 if pipe else 1.5)),
               difference("a.pressure", "b.pressure", slope * length / 4))


@family(10)
def couette(draw):
    """A liquid between a turning, insulated cylinder and a cooled one, heated by its friction."""
    fluid, inner = draw.of(OIL, OIL, GLYCOL, WATER), draw(5e-3, 0.1)
    outer = inner * draw(1.15, 2)
    rate, swirl = draw(3, 150) * fluid.nu / inner / (outer - inner), draw.of(True, False, False)
    b = rate / (inner**-2 - outer**-2)
    torque = 4 * pi * fluid.viscosity * b
    if friction := fluid != WATER and draw.of(True, False):
        source, heat = "-4*VISCOS*SI2", torque * rate
        rise = fluid.viscosity * b**2 / fluid.conductivity * (
            outer**-2 - inner**-2 + 2 * log(outer / inner) / inner**2)
    else:
        source = draw(1, 30) * fluid.conductivity / (outer - inner)**2
        heat = source * pi * (outer**2 - inner**2)
        rise = source / fluid.conductivity * ((outer**2 - inner**2) / 4
                                              - inner**2 / 2 * log(outer / inner))
    cells, depth = draw.of(1, 2, 2 + friction), 2 * (outer - inner) if swirl else 1
    if swirl:
        mesh, fixed = meshes.rectangle(draw, depth, outer - inner, cells + 1, inner), "top"
        walls = f"bc bottom VELOCITY 0,0,{rate}*Y; bc left,right SYMMETRY"
    else:
        mesh, fixed = meshes.ring(draw, inner, outer, cells), "outer"
        walls = f"bc inner VELOCITY -{rate}*Y,{rate}*X"
    return job(f"{'dimension axisymmetric; set IFSWIRL=T' * swirl}\n{STEADY} heat on\nset {fluid}",
               mesh, f"""
               {walls}
               bc {fixed} WALL; bc {fixed} TEMP 300; bc rest INSULATED
               material set all QVOL={source}
               record {fixed}
               probe rotor {f"{depth / 2},{inner}" if swirl else f"{inner},0"}""",
               Reading(f"{fixed}.torque", torque * depth), Reading(f"{fixed}.heat", heat * depth),
               Reading("rotor.temp", 300 + rise, rise))


@family(8)
def suction(draw):
    """Flow drawn through a turning porous cylinder, with a boundary layer on it."""
    fluid, inner = draw.of(*FLUIDS), draw(2e-3, 0.05)
    outer, reynolds = inner * draw(1.5, 3), draw(2.5, 60)
    sink, power = reynolds * fluid.nu, 2 - reynolds
    rate = draw(0.3, 3) * sink / inner**2
    b = rate * inner**2 / (inner**power - outer**power)  # r v = b (r^power - outer^power)
    r = inner * (1 + 1 / reynolds)
    return job(f"{STEADY}\nset {fluid.viscous}", meshes.ring(draw, inner, outer, draw.of(1, 2, 3)),
               f"""
               bc inner VELOCITY -{sink}*X/R**2-{rate}*Y, -{sink}*Y/R**2+{rate}*X
               bc outer VELOCITY -{sink}*X/R**2, -{sink}*Y/R**2
               record inner
               probe layer {r},0""",
               Reading("inner.torque", 2 * pi * fluid.viscosity * (
                   b * power * inner**power - 2 * rate * inner**2)),
               Reading("layer.uy", b * (r**power - outer**power) / r, rate * inner))


@family(6)
def wake(draw):
    """Kovasznay's flow behind a grid."""
    fluid, pitch, reynolds = draw.of(*FLUIDS), draw(1e-3, 0.05), draw(10, 80)
    speed, decay = reynolds * fluid.nu / pitch, reynolds / 2 - sqrt(reynolds**2 / 4 + 4 * pi**2)
    fading, phase = f"EXP({decay / pitch}*X)", f"{2 * pi / pitch}*Y"
    return job(f"{STEADY}\nset {fluid.viscous}",
               meshes.rectangle(draw, 1.5 * pitch, 2 * pitch, draw.of(2, 3, 4, 6)), f"""
               bc all VELOCITY {speed}*(1-{fading}*COS({phase})), \
                   {speed * decay / 2 / pi}*{fading}*SIN({phase})
               probe a {0.3 * pitch},{pitch}; probe b {1.2 * pitch},{pitch}""",
               Reading("a.ux", speed * (1 - exp(0.3 * decay)), 2 * speed),
               difference("b.pressure", "a.pressure",
                          fluid.density * speed**2 / 2 * (exp(0.6 * decay) - exp(2.4 * decay)),
                          fluid.density * speed**2 / 2))


@family(6)
def lid(draw):
    """The driven cavity at Re 1000, against the extrema of Botella and Peyret."""
    fluid, side = draw.of(*FLUIDS), draw(0.01, 0.5)
    speed = 1000 * fluid.nu / side
    return job(f"{STEADY}\nset {fluid.viscous}",
               meshes.rectangle(draw, side, side, draw.of(4, 6, 8, 12)), f"""
               bc top VELOCITY {speed},0; bc rest WALL
               probe a {side / 2},{0.1717 * side}; probe b {0.1578 * side},{side / 2}
               probe c {0.9092 * side},{side / 2}""",
               *(Reading(name, share * speed, speed) for name, share in
                 {"a.ux": -0.3885698, "b.uy": 0.3769447, "c.uy": -0.5270771}.items()))


@family(8)
def cylinder(draw):
    """Schäfer and Turek's cylinder in a channel at Re 20, against the values of Nabh."""
    fluid, unit = draw.of(*FLUIDS), draw(0.01, 1)
    speed, near = 200 * fluid.nu / unit, draw(0.03, 0.08)
    mesh = meshes.from_gmsh(
        'SetFactory("OpenCASCADE"); Point(1) = {0, 0, 0}; Point(2) = {2.2, 0, 0};\n'
        "Point(3) = {2.2, 0.41, 0}; Point(4) = {0, 0.41, 0}; Line(1) = {1, 2}; Line(2) = {2, 3};\n"
        "Line(3) = {3, 4}; Line(4) = {4, 1}; Circle(5) = {0.2, 0.2, 0, 0.05};\n"
        "Curve Loop(1) = {1:4}; Curve Loop(2) = {5}; Plane Surface(1) = {1, 2};\n"
        f"MeshSize{{5}} = {near};", 4 * near,
        dict(right=2, left=4, cylinder=5), quadrangles=draw.of(True, False),
        then=f"scale {unit},{unit}", finest=near)
    head = fluid.density * speed**2
    return job(f"{STEADY}\nset {fluid.viscous}", mesh, f"""
               inflow left FLOW={0.41 * unit * speed}
               bc right OUTFLOW; bc rest WALL
               record cylinder
               probe front {0.14999 * unit},{0.2 * unit}; probe back {0.25 * unit},{0.2 * unit}
               """,
               Reading("cylinder.fx", 5.57953523 * head * 0.05 * unit),
               difference("front.pressure", "back.pressure", 0.11752017 / 0.04 * head))


@family(4)
def sphere(draw):
    """A sphere that settles slowly down a tube of twice its diameter (Haberman and Sayre)."""
    fluid, radius = draw.of(OIL, GLYCOL, WATER), draw(1e-4, 3e-3)
    speed = 0.01 * fluid.nu / radius
    mesh = meshes.from_gmsh(
        "Point(1) = {-10, 0, 0}; Point(2) = {-1, 0, 0}; Point(3) = {0, 0, 0};\n"
        "Point(4) = {0, 1, 0}; Point(5) = {1, 0, 0}; Point(6) = {10, 0, 0};\n"
        "Point(7) = {10, 2, 0}; Point(8) = {-10, 2, 0}; Line(1) = {1, 2}; Circle(2) = {2, 3, 4};\n"
        "Circle(3) = {4, 3, 5}; Line(4) = {5, 6}; Line(5) = {6, 7}; Line(6) = {7, 8};\n"
        "Line(7) = {8, 1}; Curve Loop(1) = {1:7}; Plane Surface(1) = {1};", draw(0.5, 1.5),
        dict(sphere="2, 3", tube="5:7"), then=f"scale {radius},{radius}")
    return job(f"dimension axisymmetric\n{STEADY}\nset {fluid.viscous}", mesh, f"""
               bc sphere WALL; bc tube VELOCITY {speed},0
               record sphere""",
               Reading("sphere.fx", 5.9473742 * 6 * pi * fluid.viscosity * radius * speed))


@family(6)
def porous_channel(draw):
    """Brinkman's flow through a channel filled with foam."""
    fluid, height = draw.of(*FLUIDS), draw(2e-3, 0.05)
    length, thin = height * draw(2, 10), draw(2, 100)
    drag, speed = fluid.viscosity * (2 * thin / height)**2, draw(1, 50) * fluid.nu / height
    return job(f"{STEADY}\nset {fluid.viscous}",
               meshes.rectangle(draw, length, height, draw.of(2, 3, 4)), f"""
               material set all DRAG={drag}
               bc left OUTFLOW/N {drag * speed * length}; bc right OUTFLOW/N; bc rest WALL
               record right top""",
               Reading("right.flow", speed * height * (1 - np.tanh(thin) / thin)),
               Reading("top.fx", drag * speed * length * height / 2 * np.tanh(thin) / thin))


@family(6)
def bend(draw):
    """Dean's developed flow round a curved channel."""
    fluid, inner = draw.of(*FLUIDS), draw(2e-3, 0.05)
    outer = inner * draw(1.1, 2)
    push = draw(10, 1000) * fluid.nu / (outer - inner)**3 * inner**2
    b = log(outer / inner) / (inner**-2 - outer**-2)
    flow = push * (b / inner**2 * (outer**2 - inner**2) / 2 - b * log(outer / inner)
                   - outer**2 / 2 * log(outer / inner) + (outer**2 - inner**2) / 4)
    rate, middle = f"{push}*({b / inner**2}-{b}/R**2-LOG(R/{inner}))", (inner + outer) / 2
    return job(f"{STEADY}\nset {fluid.viscous}", meshes.Mesh(
               f"annulus {inner},{outer}:{draw.of(1, 2, 3)} 0,300:{draw.of(5, 10, 20)}"), f"""
               bc start VELOCITY 0,X*{rate}; bc end OUTFLOW/N; bc rest WALL
               record end
               probe a {middle * 0.6},{middle * 0.8}; probe b {-middle * 0.6},{middle * 0.8}""",
               Reading("end.flow", flow),
               difference("a.pressure", "b.pressure", 4 * fluid.viscosity * push * atan(0.75)))


@family(6)
def paste(draw):
    """A pressure drives a shear-thinning liquid, of Carreau's law, through a pipe."""
    radius, viscosity, time, power = draw(1e-3, 0.01), draw(0.5, 50), draw(0.1, 3), draw(0.3, 0.8)
    length, rates = radius * draw(4, 30), np.geomspace(1e-7, 1, 4000) * draw(3, 300) / time
    stresses = viscosity * rates * (1 + (time * rates)**2)**((power - 1) / 2)
    moments = rates * stresses**2  # Rabinowitsch's integral
    flow = pi * (radius / stresses[-1])**3 * (moments[1:] + moments[:-1]) / 2 @ np.diff(stresses)
    return job(f"dimension axisymmetric\n{STEADY}\nset DENSITY=1000 VISCOS={viscosity}",
               meshes.rectangle(draw, length, radius, draw.of(1, 2, 3)), f"""
               material set all VISCOS=VISCOS*(1-4*SI2*{time}**2)**({(power - 1) / 2})
               bc left OUTFLOW/N {2 * stresses[-1] * length / radius}; bc right OUTFLOW/N
               bc top WALL
               record right""", Reading("right.flow", flow))
