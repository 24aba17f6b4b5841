"""Flows that start, stop and oscillate."""
from math import hypot, pi, sqrt

import numpy as np

from jobs import meshes
from jobs.family import AIR, FLUIDS, GRAVITY, WATER, Material, family, job
from jobs.solutions import bessel_i, inside, sine_response, step_response, wall_slope
from lobatto.jobs import Reading

BLOOD = Material(1060, 3.5e-3, 3.8e6, 0.5)
UNSTEADY = "equation advection on"


@family(12, quick=3)
def start_up(draw):
    """A pressure drop along a pipe or channel is switched on, or begins to oscillate."""
    fluid, half = draw.of(BLOOD, *FLUIDS), draw(5e-4, 0.015)
    shape = draw.of("channel", "channel", "axisymmetric", "axisymmetric", "3-D")
    dim, scale, length = 1 if shape == "channel" else 2, half**2 / fluid.nu, half * draw(4, 10)
    if draw.of(True, False):
        end = draw(0.02, 1) * scale
        signal, response, rise = "1", step_response, min(end, scale / 2 / dim)
    else:
        omega = draw(2, 25)**2 / scale
        end, rise = 2 * pi / omega * draw(1.5, 4), 1 / omega
        signal, response = f"SIN({omega}*TIME)", lambda transfer: sine_response(transfer, omega)
    push = draw(1, 10) * length / end / rise
    if shape == "3-D":
        mesh, ends = meshes.Mesh(f"pipe {half} 2 1; extrude 0,{length}:2"), ("floor", "ceiling")
        rest, axial = f"bc rest WALL; probe middle 0,0,{length / 2}", "uz"
    else:
        mesh, ends = meshes.rectangle(draw, length, half, draw.of(1, 2, 3)), ("left", "right")
        rest = f"bc top WALL; probe middle {length / 2},0" + "; bc bottom SYMMETRY" * (dim == 1)
        axial = "ux"
    area = half * (pi * half)**(dim - 1)
    return job(f"""{"dimension axisymmetric" * (shape == "axisymmetric")}
               {UNSTEADY}; set {fluid.viscous} FINTIME={end}""", mesh, f"""
               bc {ends[0]} OUTFLOW/N {fluid.density * push * length}*{signal}
               bc {ends[1]} OUTFLOW/N; {rest}
               record {ends[1]}""",
               Reading(f"{ends[1]}.flow", response(lambda s: push * area / s * (
                   1 - dim * wall_slope(dim, np.sqrt(s * scale)) / (s * scale)))),
               Reading(f"middle.{axial}",
                       response(lambda s: push / s * (1 - inside(dim, np.sqrt(s * scale), 0)))))


@family(8)
def shaken_plate(draw):
    """Stokes's problems: a plate starts to slide, or to shake, beside a layer of fluid."""
    fluid, depth = draw.of(*FLUIDS), draw(1e-3, 0.05)
    scale, thin = depth**2 / fluid.nu, draw(1.5, 40)
    if draw.of(True, False):
        end, signal, response = scale / thin**2, "1", step_response
    else:
        omega = thin**2 / scale
        end = 2 * pi / omega * draw(1.5, 4)
        signal, response = f"SIN({omega}*TIME)", lambda transfer: sine_response(transfer, omega)
    speed, share = draw(0.3, 5) * depth / end, 1 - 1 / thin
    return job(f"{UNSTEADY}\nset {fluid.viscous} FINTIME={end}",
               meshes.rectangle(draw, depth, depth, draw.of(2, 3, 4)), f"""
               bc left,right PERIODIC; bc top VELOCITY {speed}*{signal},0; bc bottom SYMMETRY
               record top
               probe near {depth / 2},{share * depth}""",
               Reading("near.ux", response(lambda s: speed * inside(1, np.sqrt(s * scale), share)),
                       speed),
               Reading("top.fx", response(
                   lambda s: -speed * fluid.viscosity * wall_slope(1, np.sqrt(s * scale)))))


@family(6)
def spin_up(draw):
    """A long cup begins to turn."""
    fluid, radius, thin = draw.of(*FLUIDS), draw(5e-3, 0.05), draw(3, 25)
    scale = radius**2 / fluid.nu
    end, share = scale / thin**2, 1 - 1 / thin
    rate = draw(1, 15) / end

    def swirl(s):
        z = np.sqrt(s * scale)
        return rate * radius * bessel_i(1, z * share) / bessel_i(1, z) * np.exp(z * (share - 1))

    def torque(s):
        z = np.sqrt(s * scale)
        return -2 * pi * fluid.viscosity * radius**2 * rate * z * bessel_i(2, z) / bessel_i(1, z)
    return job(f"{UNSTEADY}\nset {fluid.viscous} FINTIME={end}",
               meshes.disc(draw, radius, draw.of(1, 2, 3)), f"""
               bc wall VELOCITY -{rate}*Y,{rate}*X
               record wall
               probe near {share * radius},0""",
               Reading("near.uy", step_response(swirl), rate * radius),
               Reading("wall.torque", step_response(torque)))


@family(6)
def eddies(draw):
    """Taylor's array of vortices decays as a stream carries it along."""
    fluid, side = draw.of(*FLUIDS), draw(5e-3, 0.2)
    speed, wave = draw(20, 2000) * fluid.nu / side, pi / side
    stream, fading = draw(0.5, 3) * speed, 2 * fluid.nu * wave**2
    end = min(draw(1, 6) * side / speed, 1 / fading)
    return job(f"{UNSTEADY}\nset {fluid.viscous} FINTIME={end}",
               meshes.rectangle(draw, 2 * side, side, draw.of(1, 2, 3)), f"""
               bc left,right PERIODIC; bc rest SYMMETRY
               initial UX={stream}+{speed}*SIN({wave}*X)*COS({wave}*Y)
               initial UY=-{speed}*COS({wave}*X)*SIN({wave}*Y)
               probe middle {side},{side / 2}""",
               Reading("middle.uy", lambda t: speed * np.cos(wave * stream * t)
                       * np.exp(-fading * t), speed))


@family(8)
def internal_wave(draw):
    """A small standing wave in a stratified room or tank with slippery walls."""
    fluid, height, span = *draw.of((AIR, draw(0.5, 3)), (WATER, draw(0.2, 2))), draw(1, 15)
    length, lift = height * draw(1, 3), draw(1e-4, 3e-3)
    kx, ky, betag = pi / length, pi / height, GRAVITY * fluid.expansion
    square = kx**2 + ky**2
    push, fading = betag * span * kx**2 / square, (fluid.nu + fluid.kappa) * square / 2
    omega = sqrt(push / height - ((fluid.nu - fluid.kappa) * square)**2 / 4)
    peak = lift * push / omega
    return job(f"""{UNSTEADY} heat on
               set {fluid} BETAG={betag} FINTIME={2 * pi / omega * draw(1.5, 6)}
               {draw.of("", "set TREF=293")}""",
               meshes.rectangle(draw, length, height, draw.of(2, 3, 4)), f"""
               bc all SYMMETRY; bc bottom TEMP 293; bc top TEMP {293 + span}
               initial TEMP=293+{span}*(Y/{height}+{lift}*COS({kx}*X)*SIN({ky}*Y))
               probe side {length / 6},{height / 2}""",
               Reading("side.uy", lambda t: sqrt(0.75) * peak * np.sin(omega * t)
                       * np.exp(-fading * t), peak))


@family(6)
def ekman(draw):
    """In a turning frame, a current over a floor swings round and forms an Ekman layer."""
    fluid, rate, thin = draw.of(WATER, AIR), draw(0.1, 10), draw(2, 30)
    depth = thin * sqrt(fluid.nu / rate)
    speed, scale, y = draw(0.01, 1) * depth * rate, depth**2 / fluid.nu, depth / thin
    waves = (np.arange(2000) + 0.5) * pi

    def current(height):
        def at(time):
            modes = np.exp(-np.multiply.outer(time, waves**2) / scale)
            return speed * modes @ (2 / waves * np.sin(waves * height / depth)) * np.cos(
                2 * rate * time)
        return at
    end = pi / rate * min(draw(1, 6), thin**2 / 5)
    return job(f"{UNSTEADY}\nset {fluid.viscous} FINTIME={end}",
               meshes.Mesh(f"box 0,{depth}:2 0,{depth}:2 0,{depth}:{draw.of(2, 3, 4)}:"
                           f"{draw.of(1, 2)}"), f"""
               bc left,right PERIODIC; bc bottom,top PERIODIC; bc floor WALL; bc ceiling SYMMETRY
               force FFX={2 * rate}*UY FFY=-{2 * rate}*UX
               initial UX={speed}
               probe low 0,0,{y}; probe high 0,0,{depth}""",
               Reading("low.ux", current(y), speed), Reading("high.ux", current(depth), speed))


@family(4)
def inertial_wave(draw):
    """A small standing wave about the axis of a tank that turns; its walls are slippery."""
    radius, rate, root = draw(0.05, 0.5), draw(0.5, 10), 3.8317059702
    length, speed = radius * draw(1, 3), draw(1e-4, 1e-3) * rate * radius
    kx, kr = pi / length, root / radius
    omega, fading = 2 * rate * kx / hypot(kx, kr), WATER.nu * (kx**2 + kr**2)
    return job(f"""dimension axisymmetric
               {UNSTEADY}
               set {WATER.viscous} IFSWIRL=T FINTIME={2 * pi / omega * draw(1.5, 5)}""",
               meshes.rectangle(draw, length, radius, draw.of(2, 3, 4)), f"""
               bc left,right,top SYMMETRY
               force FFY={2 * rate}*UZ FFZ=-{2 * rate}*UY
               initial UZ={speed}*BESJ1({kr}*Y)*COS({kx}*X)
               probe axis {length / 2},0""",
               Reading("axis.ux", lambda t: -speed * kr / hypot(kx, kr) * np.sin(omega * t)
                       * np.exp(-fading * t), speed * kr / hypot(kx, kr)))
